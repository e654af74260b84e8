"""Variants of one model, to be run as the cases of one study."""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from seismorisk.engines._client import Surveyed
from seismorisk.errors import InputError
from seismorisk.structures._load import ModelLike, load_model
from seismorisk.structures._model import Model
from seismorisk.structures._user_model import Script, UserModel
from seismorisk.uncertainty._checks import warn

MAX_CASES = 100_000


@dataclass(frozen=True)
class Sweep(Mapping[str, Model | UserModel]):
    """Case name to model. It also knows the values that make each case."""

    models: Mapping[str, Model | UserModel]
    varied: Mapping[str, Mapping[str, Any]]

    def __getitem__(self, name: str) -> Model | UserModel:
        return self.models[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.models)

    def __len__(self) -> int:
        return len(self.models)


def sweep(model: ModelLike, /, **values: Iterable[Any]) -> Mapping[str, Model | UserModel]:
    """Every combination of the given builder arguments, as cases for any `run_` function.

    ``sweep("smf4", fy=["50 ksi", "55 ksi"], damping_ratio=[0.02, 0.05])`` has four cases, named
    like ``"fy=50 ksi, damping_ratio=0.02"``. The study's table has a column for each argument.
    """
    lists = {}
    for key, given in values.items():
        lists[key] = (
            list(given) if isinstance(given, Iterable) and not isinstance(given, str) else []
        )
        if not lists[key]:
            raise InputError(f"sweep: give {key} a list of values, such as {key}=[{given!r}, ...]")
    combinations = list(itertools.islice(itertools.product(*lists.values()), MAX_CASES + 1))
    if not lists or len(combinations) > MAX_CASES:
        raise InputError(f"sweep: give arguments to vary, for up to {MAX_CASES:,} cases in all")
    base, varied = load_model(model), {}
    for combination in combinations:
        changes = dict(zip(lists, combination, strict=True))
        name = ", ".join(f"{key}={_shown(value)}" for key, value in changes.items())
        if name in varied:
            raise InputError(f"sweep: {name} is given twice. Remove one.")
        varied[name] = changes
    return Sweep({name: base.with_parameters(**c) for name, c in varied.items()}, varied)


def warn_of_twins(cases: Mapping[str, Surveyed]) -> None:
    """A script's variable may be hidden by another of its name, or may only scale its record."""
    first: dict[str, str] = {}
    for name, known in cases.items():
        script = isinstance(known.model, UserModel) and isinstance(known.model._function, Script)
        if script and (twin := first.setdefault(known.survey.identity["digest"], name)) != name:
            warn(f"the cases {twin} and {name} build the same model. Check what the script varies")
            return


def _shown(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(getattr(value, "name", value))
