"""One case's model under each sample, and the checks that come before any run."""

import contextlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seismorisk.campaigns._arguments import arguments_of
from seismorisk.campaigns._binding import (
    CAPACITY,
    NoSuchNameError,
    NoSuchTableError,
    bind,
    of_the_model,
)
from seismorisk.engines._client import Surveyed
from seismorisk.errors import InputError
from seismorisk.structures._model import Model
from seismorisk.structures._user_model import Script, UserModel
from seismorisk.uncertainty._checks import warn
from seismorisk.uncertainty._samples import Described, Samples

AnyModel = Model | UserModel
_Survey = Callable[[AnyModel], Surveyed]
_TRUNCATE = "Truncate the variable, as in .truncated(low=0), or use a distribution with limits."


def with_required(model: AnyModel, variables: Sequence[Described]) -> AnyModel:
    """A function's argument that has only a variable takes its mean in the nominal model."""
    if isinstance(model, Model):
        return model
    missing = arguments_of(model).required - model.parameters.keys()
    means = [(v, _mean(v)) for v in variables if v.name in missing]
    return model.with_parameters(**bind(dict.fromkeys(missing), means))


def check_signs(samples: Samples, first: int = 0) -> None:
    """A user's function would take a negative mass or damping, and give a result."""
    for variable in samples._variables:
        if not variable.keeps_sign and not variable.name.startswith(CAPACITY):
            continue
        values = samples[variable.name].reshape(len(samples), -1)
        wrong = np.argwhere(values * np.sign(variable.mean) < 0)
        if wrong.size:
            side = "low" if variable.mean > 0 else "high"
            raise InputError(
                f"variable {variable.name} drew {values[tuple(wrong[0])]:.4g} in sample "
                f"{first + wrong[0][0]}, although its mean is {variable.mean:.4g}. Truncate it: "
                f"{variable.label}.truncated({side}=0). If both signs are possible, give it a "
                "mean and std, not a cov."
            )


@dataclass(frozen=True)
class Variants:
    case: str
    model: AnyModel
    nominal: Mapping[str, Any]
    """The arguments that variables change, as they are without them."""
    applied: tuple[str, ...]
    guessed: frozenset[str]
    """Names that only a function's ``**keywords`` took."""

    def changes(self, samples: Samples, row: int, only: str | None = None) -> dict[str, Any]:
        names = self.applied if only is None else (only,)
        drawn = [(v, value) for v, value in samples._drawn(row) if v.name in names]
        return bind(self.nominal, drawn)

    def build(self, samples: Samples, row: int, number: int, survey: _Survey) -> Surveyed:
        """`number` is the sample's in the whole study."""
        try:
            return survey(self.model.with_parameters(**self.changes(samples, row)))
        except InputError as error:
            for name in self.applied:
                self._alone(samples, row, number, name, survey)
            raise InputError(
                f"sample {number} of {self.case} cannot be built, with "
                f"{self.changes(samples, row)}: {error}\nTruncate the variables that allow this."
            ) from None

    def idle(self, samples: Samples, survey: _Survey) -> Iterator[str]:
        """The variables whose least and greatest draws build the same model."""
        for variable in (v for v in samples._variables if v.name in self.applied):
            values = samples[variable.name].reshape(len(samples), -1)
            rows = int(values.min(axis=1).argmin()), int(values.max(axis=1).argmax())
            low, high = (self._alone(samples, row, row, variable.name, survey) for row in rows)
            if low == high and not np.array_equal(values[rows[0]], values[rows[1]]):
                yield variable.name

    def _alone(self, samples: Samples, row: int, number: int, name: str, survey: _Survey) -> object:
        """What is built with this one variable applied."""
        try:
            return self._built(self.changes(samples, row, name), survey)
        except InputError as error:
            cause = str(error)
        variable, value = next(d for d in samples._drawn(row) if d[0].name == name)
        with contextlib.suppress(InputError):
            self._built(bind(self.nominal, [(variable, _mean(variable))]), survey)
            cause = f"{cause}\n{_TRUNCATE}"
        shown = ", ".join(f"{entry:.4g}" for entry in np.atleast_1d(value))
        raise InputError(
            f"variable {name} drew {'a factor of ' * variable.factor}{shown} in sample {number}, "
            f"which model {self.case} cannot take: {cause}"
        )

    def _built(self, changes: Mapping[str, Any], survey: _Survey) -> object:
        model = self.model.with_parameters(**changes)
        return model._structure if isinstance(model, Model) else survey(model).survey.identity


def bind_cases(
    given: Mapping[str, AnyModel], surveyed: Sequence[AnyModel], variables: Sequence[Described]
) -> list[Variants]:
    """A variable must have a place in some case. One without that place goes without it."""
    own = [variable for variable in variables if of_the_model(variable.name)]
    missing: dict[str, dict[str, NoSuchNameError]] = {variable.name: {} for variable in own}
    found = []
    for (case, model), ready in zip(given.items(), surveyed, strict=True):
        nominal, guessed = model.parameters, set()
        if isinstance(model, UserModel):
            assert isinstance(ready, UserModel)
            arguments = arguments_of(ready if isinstance(model._function, Script) else model)
            nominal = arguments.defaults | nominal
            if arguments.open_ended:
                guessed = {v.name for v in own if "." not in v.name} - nominal.keys()
                nominal |= dict.fromkeys(sorted(guessed))
        touched: set[str] = set()
        for variable in own:
            try:
                drawn = [(variable, _mean(variable))]
                touched |= bind(nominal, drawn, one_for_all=isinstance(model, Model)).keys()
            except NoSuchNameError as error:
                missing[variable.name][case] = error
        applied = tuple(name for name, cases in missing.items() if case not in cases)
        kept = {name: value for name, value in nominal.items() if name in touched}
        found.append(Variants(case, ready, kept, applied, frozenset(guessed)))
    for errors in missing.values():
        unknown = {c: e for c, e in errors.items() if not isinstance(e, NoSuchTableError)}
        if len(errors) == len(given):
            raise InputError(str(next(iter((unknown or errors).values()))))
        for case, cause in unknown.items():
            warn(f"case {case} goes without {cause}")
    return found


def check_cases(cases: Sequence[Variants], samples: Samples, survey: _Survey) -> None:
    """Build each variable's extremes, so that a bad draw does not stop a study midway."""
    idle = {own.case: list(own.idle(samples, survey)) for own in cases}
    for own in cases:
        for name in idle[own.case]:
            used = any(name in c.applied and name not in idle[c.case] for c in cases)
            if name in own.guessed and not used:
                raise InputError(
                    f"variable {name}: the function of {own.case} takes any name, and this one "
                    "changes nothing in the model. Check its spelling."
                )
            warn(f"variable {name} changes nothing in model {own.case}")
        if isinstance(own.model, Model) and own.applied and _follows(own.model.parameters):
            warn(
                f"model {own.case}: its tuned mass is tuned afresh to every sample. To keep the "
                "nominal tuning, add it with design_tmd"
            )


def _mean(variable: Described) -> Any:
    return [variable.mean] * variable.size if variable.size else variable.mean


def _follows(parameters: Mapping[str, Any]) -> bool:
    """Whether a tuned mass takes its frequency from whichever frame it is built on."""
    tables = parameters.get("tmd") or []
    return any(
        not any(table.get(key) for key in ("tuned_to", "stiffness", "period"))
        for table in (tables if isinstance(tables, list) else [tables])
    )
