"""What a check of a model finds, and how a study tells its user."""

import logging
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

from seismorisk.errors import SeismoriskWarning

if TYPE_CHECKING:
    import pandas as pd

_log = logging.getLogger("seismorisk")
_MOST_TOLD = 10


@dataclass(frozen=True, kw_only=True)
class ModelCheck:
    """How a model was understood. Make one with `check_model`, and draw it with `plot_modes`."""

    periods: tuple[float, ...]
    """Seconds, under gravity loads, longest first."""
    mass_ratios: tuple[float, ...]
    """Each mode's effective mass in the direction of shaking, over the total."""
    damping_ratios: tuple[float, ...]
    """What each mode really gets, from Rayleigh damping, modal damping and dashpots together."""
    floors: tuple[int, ...]
    """Node tags, base first. A building on isolators has its base above them."""
    story_heights_m: tuple[float, ...]
    isolation_levels: tuple[tuple[int, int], ...]
    """The node below and the node above each."""
    floor_masses: tuple[float, ...]
    """In the model's units, base first, with the mass of elements."""
    floor_loads: tuple[float, ...]
    """Gravity loads in the model's units, base first."""
    g: float
    length_unit: str | None
    """None where a function's `g` is that of no usual unit."""
    direction: int
    handler: str
    """The constraint handler that analyses use."""
    warnings: tuple[str, ...]
    """What is probably a slip."""
    inferred: tuple[str, ...] = ()
    """Which of ``"floors"`` and ``"length_unit"`` were inferred, and not given."""
    left_out: tuple[str, ...] = ()
    """The parts of a script that are not used."""
    fast_unsupported: tuple[str, ...] = ()
    """What the fast engine cannot run. It runs only built-in frames, for which this is empty."""
    _picture: Mapping[str, Any] = field(repr=False, compare=False)

    def to_frame(self) -> "pd.DataFrame":
        """One row for each mode."""
        import pandas as pd

        columns = {
            "period": self.periods,
            "mass_ratio": self.mass_ratios,
            "damping_ratio": self.damping_ratios,
        }
        return pd.DataFrame(columns, index=pd.RangeIndex(1, len(self.periods) + 1, name="mode"))

    def __str__(self) -> str:
        def source(name: str) -> str:
            return " (inferred)" if name in self.inferred else ""

        heights = ", ".join(f"{height:.3g}" for height in self.story_heights_m)
        unit = (
            f"The length unit is {self.length_unit}{source('length_unit')}, so g is {self.g:.5g}."
        )
        sentences = [
            f"The floors{source('floors')} are the nodes {', '.join(map(str, self.floors))}, from "
            f"the base up. The stories are {heights} m high.",
            *(
                f"An isolation level lies between nodes {a} and {b}."
                for a, b in self.isolation_levels
            ),
            unit if self.length_unit else f"g is {self.g:.5g}.",
            f"It is shaken in direction {self.direction}.",
        ]
        if self.left_out:
            sentences.append(f"Left out of the script: {'; '.join(self.left_out)}.")
        return " ".join(sentences)


def check_from_data(data: Mapping[str, Any]) -> ModelCheck:
    def frozen(value: Any) -> Any:
        return tuple(map(frozen, value)) if isinstance(value, list | tuple) else value

    values = {f.name: frozen(data[f.name]) for f in fields(ModelCheck) if f.name in data}
    return ModelCheck(**values, _picture=data["picture"])


def tell(checks: Mapping[str, Mapping[str, Any]], *, dynamic: bool = True) -> None:
    """Log what was inferred of each model, and warn of its slips. Like cases are told once."""
    inferred: dict[str, str] = {}
    slips: dict[str, str] = {}
    for name, data in checks.items():
        if data.get("inferred"):
            inferred.setdefault(str(check_from_data(data)), name)
        for text in data.get("warnings", ()):
            if dynamic or "damping" not in text.lower():
                slips.setdefault(text, name)
    for text, name in list(inferred.items())[:_MOST_TOLD]:
        _log.info("Model %s: %s", name, text)
    for text, name in list(slips.items())[:_MOST_TOLD]:
        warnings.warn(f"model {name}: {text}", SeismoriskWarning, stacklevel=4)
