"""A hazard given as a table of annual rates."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seismorisk.errors import AnalysisError, InputError
from seismorisk.fragility._checks import positive_vector, require, vector
from seismorisk.fragility._curve import Fragility
from seismorisk.motions._arguments import Floats
from seismorisk.motions._intensity import IntensityMeasure
from seismorisk.risk._hazard import Hazard
from seismorisk.risk._integration import LogLine, integrate
from seismorisk.risk._power_law import PowerLawHazard
from seismorisk.risk._result import Risk
from seismorisk.risk._smooth import smoothed
from seismorisk.uncertainty._checks import warn

_LARGE_SHARE, _LARGE_ERROR = 0.05, 0.03
# The flat start of a computed curve can rise by rounding.
ROUNDING = 1e-4


@dataclass(frozen=True, init=False, repr=False)
class HazardCurve(Hazard):
    """Annual rates at tabulated intensities, joined by straight lines in log-log.

    The first and last segments are continued beyond the table. A `SeismoriskWarning` says when
    more than 5% of an annual rate comes from beyond either end, or when the levels are so far
    apart that it may be more than 3% off.

    Parameters
    ----------
    levels : array_like
        Intensities, in the unit of `im` (g for accelerations) and in any order.
    rates : array_like
        Annual rates of exceeding them: not probabilities, which `read_hazard` converts.
        Zeros at the highest levels are left out.
    im : IntensityMeasure, optional
    name : str, optional
    """

    levels: tuple[float, ...]
    rates: tuple[float, ...]

    def __init__(
        self,
        levels: ArrayLike,
        rates: ArrayLike,
        *,
        im: IntensityMeasure | None = None,
        name: str = "",
    ) -> None:
        super().__init__(im=im, name=name)
        x, y = _falling_table(levels, rates)
        object.__setattr__(self, "levels", tuple(x.tolist()))
        object.__setattr__(self, "rates", tuple(y.tolist()))

    def fit_power_law(self, *, return_periods: Sequence[float] = (475, 2475)) -> PowerLawHazard:
        """The least-squares line in log-log through the curve at two or more `return_periods`."""
        years = np.unique(positive_vector(return_periods, "return_periods"))
        if years.size < 2 or 1 / years[0] > self.rates[0] or 1 / years[-1] < self.rates[-1]:
            raise InputError(
                "a power law needs two or more return periods inside the table, which runs from "
                f"{1 / self.rates[0]:.4g} to {1 / self.rates[-1]:.4g} years"
            )
        levels = [self.intensity(return_period=period) for period in years]
        slope, intercept = np.polyfit(np.log(levels), -np.log(years), 1)
        return PowerLawHazard(np.exp(intercept), -slope, im=self.im)

    def _line(self) -> LogLine:
        x, y = np.log(self.levels), np.log(self.rates)
        # Rounding can repeat the last rate, and a level tail would never end.
        higher = np.flatnonzero(y > y[-1])[-1]
        k_above = (y[higher] - y[-1]) / (x[-1] - x[higher])
        return LogLine(x, y, (y[0] - y[1]) / (x[1] - x[0]), k_above)

    def _risk(self, fragility: Fragility, lowest: float | None = None) -> Risk:
        below, inside, above = integrate(fragility, self._line(), lowest)
        total = below + inside + above
        if not total:
            return Risk(annual_rate=0.0, share_above=1.0)
        self._warn_of_gaps(fragility, lowest, (below, inside, above))
        return Risk(annual_rate=total, share_below=below / total, share_above=above / total)

    def _warn_of_gaps(
        self, fragility: Fragility, lowest: float | None, parts: tuple[float, float, float]
    ) -> None:
        """`parts` are the annual rate from below, inside and above the table."""
        line, total = self._line(), sum(parts)
        try:
            smooth = integrate(fragility, smoothed(line), lowest, between=(line.x[0], line.x[-1]))
        except AnalysisError:  # a level start can hide a rate that has no bound
            smooth = (math.inf, *parts[1:])
        below, inside, above = ((new - old) / total for new, old in zip(smooth, parts, strict=True))
        subject = f"the annual rate of {fragility.name or 'the limit state'}"
        for part, change, side, level in (
            (parts[0], below, "below", self.levels[0]),
            (parts[2], above, "above", self.levels[-1]),
        ):
            if part > _LARGE_SHARE * total:
                warn(
                    f"{part / total:.0%} of {subject} comes from intensities {side} {level:.4g}, "
                    f"where the hazard table ends and is extrapolated. {_likely(change)}: use a "
                    "table that reaches further"
                )
            elif side == "below" and change > _LARGE_ERROR:
                warn(
                    f"the hazard table starts at {level:.4g}, too high for {subject}, and its "
                    f"first rates are nearly equal. {_likely(change)}: use one that starts lower"
                )
        if abs(inside) > _LARGE_ERROR:
            warn(
                f"the hazard table is too coarse for {subject}, since the curve bends between its "
                f"levels. {_likely(inside)}: use a table with more levels"
            )

    def _description(self) -> str:
        measure = "" if self.im is None else f" in {self.im.label}"
        span = f"{self.levels[0]:.4g} to {self.levels[-1]:.4g}"
        return f"table{measure}, {len(self.levels)} levels from {span}"

    def _parameters(self) -> dict[str, Any]:
        return {"kind": "table", "levels": list(self.levels), "rates": list(self.rates)}

    def __repr__(self) -> str:
        return f"<HazardCurve {self.name + ': ' if self.name else ''}{self._description()}>"


def _likely(change: float) -> str:
    """`change` is from the rate that is given to that of a smooth curve, as a share."""
    error = 1 / (1 + change) - 1 if change > -1 else math.inf
    if abs(error) < 0.01:
        return "If the curve keeps its shape there, the error is under 1%"
    size = f"{1 + error:.2g} times" if 1 < error < math.inf else f"{abs(error):.0%}"
    side = "high" if error > 0 else "low"
    return f"A smooth curve suggests that the rate is about {size} too {side}"


def _falling_table(levels: ArrayLike, rates: ArrayLike) -> tuple[Floats, Floats]:
    x = positive_vector(levels, "levels")
    y = vector(rates, "rates", x.size)
    require(np.isfinite(y) & (y >= 0), y, "rates", "a finite number of zero or more")
    order = np.argsort(x)
    x, y = x[order], y[order]
    for i in np.flatnonzero(np.diff(np.log(x)) == 0):
        raise InputError(f"the intensity {x[i]:g} appears twice: give one curve, each level once")
    lowest = np.minimum.accumulate(y)
    for i in np.flatnonzero(y > lowest * (1 + ROUNDING)):
        raise InputError(
            f"the annual rate rises from {y[i - 1]:g} at intensity {x[i - 1]:g} to {y[i]:g} at "
            f"{x[i]:g}, but a rate of exceedance can only fall: correct the value, and check that "
            "the numbers are not return periods or rates of occurrence"
        )
    x, y = x[y > 0], lowest[y > 0]
    if np.unique(np.log(y)).size < 2:
        raise InputError("a hazard curve needs at least two different rates above zero: add levels")
    return x, y
