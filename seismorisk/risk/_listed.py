"""A curve as a file lists it, and its conversion to annual rates in our units."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from seismorisk._files._headings import UNITS
from seismorisk.errors import InputError
from seismorisk.motions._arguments import Floats
from seismorisk.motions._intensity import IntensityMeasure
from seismorisk.risk._curve import ROUNDING, HazardCurve
from seismorisk.risk._measures import as_measure
from seismorisk.uncertainty._checks import warn

Quantity = Literal["rate", "probability", "return_period"]

_IMPOSSIBLE_G = 100
# A rise is harmless if it is this small, or if it is moderate and in shaking that does no damage.
_SMALL_RISE, _MODERATE_RISE = 1.02, 2.0
_FREQUENT, _WEAK = 0.1, 0.05  # an annual rate, and a share of the 475-year intensity


@dataclass(frozen=True, kw_only=True)
class Listed:
    """What a file says of one curve. Empty text or None means that it does not say."""

    place: str
    numbers: Callable[[], tuple[Floats, Floats]]
    """Levels and values, parsed on demand because a file may list thousands of sites."""
    site: str = ""
    site_name: str = ""
    statistic: str = ""
    imt: str = ""
    unit: str = ""
    velocity_unit: str = ""
    """The format's unit for PGV, where `unit` is not given."""
    quantity: Quantity | None = None
    years: float | None = None
    level_factor: float = 1.0
    value_factor: float = 1.0
    """What the file says that its numbers are to be multiplied by."""
    maximum_direction: bool = False

    @property
    def im(self) -> IntensityMeasure | None:
        """None also for a measure that seismorisk does not have."""
        try:
            return as_measure(self.imt)
        except InputError:
            return None

    def curve(
        self, im: IntensityMeasure | None, quantity: Quantity | None, years: float | None, name: str
    ) -> HazardCurve:
        """The curve, with the caller's word for whatever the file leaves open."""
        levels, values = self.numbers()
        levels, values = levels * self.level_factor, values * self.value_factor
        try:
            rates = self._rates(levels, values, quantity, years)
            # A probability of one has lost its rate, and zero intensity has no logarithm.
            lost = (levels == 0) | np.isposinf(rates)
            for level in levels[lost & (levels > levels[~lost].min(initial=np.inf))]:
                raise InputError(
                    f"the probability is 1 at intensity {level:g} but less at a lower one: "
                    "correct it, or put % in the heading if these are percentages"
                )
            levels, rates = levels[~lost], self._without_harmless_rises(levels[~lost], rates[~lost])
            return HazardCurve(self._convert(levels, im), rates, im=im, name=name)
        except InputError as error:
            raise InputError(f"{self.place}: {error}") from None

    def _without_harmless_rises(self, levels: Floats, rates: Floats) -> Floats:
        """Any other rise is left for `HazardCurve` to refuse."""
        order = np.argsort(levels)
        x, y = levels[order], rates[order]
        lowest = np.minimum.accumulate(y)
        risen, rare = y > lowest * (1 + ROUNDING), x[y < 1 / 475]
        if not (risen.any() and rare.size) or (np.diff(y) > 0).sum() > max(1, x.size / 5):
            return rates
        weak = (lowest >= _FREQUENT) | (x <= _WEAK * rare[0])
        if (y > lowest * np.where(weak, _MODERATE_RISE, _SMALL_RISE)).any():
            return rates
        warn(
            f"{self.place}: the annual rate rises by up to "
            f"{(y[risen] / lowest[risen]).max() - 1:.1%}, last at intensity {x[risen][-1]:g}, "
            "though a rate of exceedance can only fall. It is held level there, which changes only "
            "the part of a result that comes from that intensity"
        )
        return lowest[np.argsort(order)]

    def _convert(self, levels: Floats, im: IntensityMeasure | None) -> Floats:
        ours = "g" if im is None else im.unit
        unit = self.unit or ("g" if ours == "g" else self.velocity_unit)
        if not unit or UNITS[unit][0] != ours:
            raise InputError(
                f"the levels are in {unit or 'no stated unit'}, which does not convert to {ours}: "
                "head them with their measure and unit, such as 'PGV (cm/s)' or 'Sa(1.0) (g)'"
            )
        if not self.unit and ours == "g" and levels.max(initial=0) > _IMPOSSIBLE_G:
            raise InputError(
                f"levels up to {levels.max():g} cannot be in g: head them with their unit, "
                "such as 'Sa (cm/s2)'"
            )
        return levels * UNITS[unit][1]

    def _rates(
        self, levels: Floats, values: Floats, quantity: Quantity | None, years: float | None
    ) -> Floats:
        for what, stated, given in (
            ("quantity", self.quantity, quantity),
            ("years", self.years, years),
        ):
            if stated and given and stated != given:
                raise InputError(
                    f"the file gives {what} as {stated}, not {given}: "
                    f"leave out {what}= (--hazard-{what})"
                )
        quantity, years = self.quantity or quantity, self.years or years
        if quantity is None:
            raise InputError(
                "nothing says whether the values are rates, probabilities or return periods: head "
                "the columns 'im_g' and 'annual_rate', 'probability_in_50_years' or "
                "'return_period', or give quantity= (--hazard-quantity)"
            )
        valid, rule = {
            "rate": (values >= 0, "zero or more"),
            "probability": ((values >= 0) & (values <= 1), "from 0 to 1 (or head it with %)"),
            "return_period": (values > 0, "above zero"),
        }[quantity]
        for i in np.flatnonzero(~valid):
            raise InputError(
                f"the {quantity.replace('_', ' ')} at intensity {levels[i]:g} is {values[i]:g}: "
                f"it must be {rule}"
            )
        if quantity == "probability":
            if years is None:
                raise InputError(
                    "nothing says how many years the probabilities refer to: head the column "
                    "such as 'probability_in_50_years', or give years= (--hazard-years)"
                )
            with np.errstate(divide="ignore"):
                return -np.log1p(-values) / years
        if years not in (None, 1):
            raise InputError(
                f"a span of {years:g} years applies to probabilities, but the values are given "
                f"as a {quantity.replace('_', ' ')}: leave out the span, or call them probabilities"
            )
        return values if quantity == "rate" else 1 / values


def paired_numbers(xs: list[Any], ys: list[Any], place: str) -> tuple[Floats, Floats]:
    """The levels and values that a JSON or XML file gives as two lists."""
    try:
        levels, values = np.array([xs, ys], dtype=float)
        if levels.ndim == 1 and np.isfinite([levels, values]).all():
            return levels, values
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(
        f"{place}: its {len(xs)} levels and {len(ys)} values are not pairs of numbers; "
        "download the file again"
    )
