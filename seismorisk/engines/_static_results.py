"""What modal and pushover analyses give back, and how every engine makes it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from seismorisk import units
from seismorisk.engines._response import Floats, Outcome, numbered
from seismorisk.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

SURVEYED_MODES = 12


@dataclass(frozen=True, kw_only=True)
class Modes:
    """Elastic modes, longest period first."""

    periods: tuple[float, ...]
    """Seconds, without gravity loads."""
    periods_loaded: tuple[float, ...]
    """Seconds, under gravity loads, and so with P-delta. The other fields describe these modes."""
    mass_ratios: tuple[float, ...]
    """Each mode's effective mass in the direction of shaking, over the total."""
    shapes: tuple[tuple[float, ...], ...]
    """Floor displacements from the base up, scaled so that the largest is 1 in size."""

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        columns = {
            "period": self.periods,
            "period_loaded": self.periods_loaded,
            "mass_ratio": self.mass_ratios,
        }
        return pd.DataFrame(columns, index=pd.RangeIndex(1, len(self.periods) + 1, name="mode"))


@dataclass(frozen=True, kw_only=True, eq=False)
class Pushover:
    """A capacity curve, one row per step. It ends early if `outcome` is `not_converged`."""

    outcome: Outcome
    roof_drift: Floats
    base_shear: Floats
    """The applied lateral force, in newtons or in the force unit of the user's model."""
    drift: Floats
    """Story drift ratios."""
    weight: float
    """Seismic weight, in the unit of `base_shear`."""

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        curve = {"roof_drift": self.roof_drift, "base_shear": self.base_shear}
        return pd.DataFrame(curve | numbered("drift", self.drift.T))


@dataclass(frozen=True, kw_only=True)
class Survey:
    """What one trial build tells about a model, before any record is run."""

    periods: tuple[float, ...]
    """Of the loaded modes that the shaking excites, to five figures so that hashes are stable."""
    weight: float
    story_heights: tuple[float, ...]
    """Metres."""
    engine: Mapping[str, Any]
    identity: Mapping[str, Any] = field(default_factory=dict)
    sketch: Mapping[str, Any] = field(default_factory=dict)
    check: Mapping[str, Any] = field(default_factory=dict)
    """For a user's model, the fields of its `ModelCheck` as plain data."""

    def check_engine(self, found: Mapping[str, Any]) -> None:
        if found != self.engine:
            raise InputError(
                f"a worker has {dict(found)}, but the study began with {dict(self.engine)}. "
                "Install the same versions of Python, seismorisk and OpenSeesPy on every machine."
            )


@dataclass(frozen=True)
class Eigen:
    periods: Floats
    mass_ratios: Floats
    shapes: Floats
    mass: float

    @property
    def excited(self) -> NDArray[np.intp]:
        """Indices of the modes that matter in the direction of shaking, the sway mode first."""
        first = np.argmax(self.mass_ratios >= 0.2 * self.mass_ratios.max())
        return np.array(
            [first, *(first + 1 + np.flatnonzero(self.mass_ratios[first + 1 :] > 0.005))]
        )


def unit_shapes(shapes: Floats) -> Floats:
    """Each line scaled so that its largest value is 1 in size, and the roof's is not negative."""
    scale = np.abs(shapes).max(axis=1) * np.where(shapes[:, -1] < 0, -1, 1)
    return np.asarray(shapes / np.where(scale == 0, 1, scale)[:, None] + 0.0)


def survey_of(
    modes: Eigen, heights: Floats, g: float, engine: Mapping[str, Any], sketch: Mapping[str, Any]
) -> Survey:
    """The stories' `heights` and `g` are in the model's unit of length."""
    heights = heights * units.g / g
    return Survey(
        periods=tuple(float(f"{period:.5g}") for period in modes.periods[modes.excited]),
        weight=float(f"{modes.mass * g:.6g}"),
        story_heights=tuple(round(height, 6) for height in heights.tolist()),
        engine=engine,
        sketch=sketch,
    )


def modes_of(loaded: Eigen, bare: Eigen) -> Modes:
    found = min(len(loaded.periods), len(bare.periods))
    return Modes(
        periods=tuple(bare.periods[:found].tolist()),
        periods_loaded=tuple(loaded.periods[:found].tolist()),
        mass_ratios=tuple(loaded.mass_ratios[:found].tolist()),
        shapes=tuple(map(tuple, loaded.shapes[:found].tolist())),
    )


def push_shape(pattern: str, modes: Eigen, levels: Floats) -> Floats:
    shapes: dict[str, Floats] = {
        "first-mode": modes.shapes[modes.excited[0]],
        "triangular": levels - levels[0],
        "uniform": np.ones(len(levels)),
    }
    return shapes[pattern]


def capacity_curve(
    table: Floats, levels: Floats, outcome: Outcome, weight: float, isolated: Sequence[int] = ()
) -> Pushover:
    """Each line of `table` has the lateral load, then the floors' displacements."""
    table = table - table[0]
    stories = [place for place in range(len(levels) - 1) if place not in isolated]
    return Pushover(
        outcome=outcome,
        roof_drift=(table[:, -1] - table[:, 1]) / (levels[-1] - levels[0]),
        base_shear=table[:, 0],
        drift=np.diff(table[:, 1:])[:, stories] / np.diff(levels)[stories],
        weight=weight,
    )
