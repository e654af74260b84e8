"""What every seismic hazard can do, whether it is a formula or a table."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike

from seismorisk.errors import InputError
from seismorisk.fragility._checks import intensities, positive_vector
from seismorisk.fragility._curve import Fragility
from seismorisk.fragility._pivots import Lognormals
from seismorisk.motions._arguments import Floats, positive
from seismorisk.motions._intensity import IntensityMeasure
from seismorisk.risk._integration import LogLine, integrate, integrate_lognormals, integrate_many
from seismorisk.risk._measures import as_measure, compatible, warn_if_unchecked
from seismorisk.risk._result import Risk

if TYPE_CHECKING:
    import pandas as pd

    from seismorisk.fragility._band import Band


@dataclass(frozen=True, kw_only=True)
class Hazard(ABC):
    """The mean annual rate at which each intensity is exceeded at a site.

    Attributes
    ----------
    im : IntensityMeasure or None
        The intensity measure, where it is known. A fragility in another one is refused.
    name : str
        Replaces the automatic `label`.
    """

    im: IntensityMeasure | None = None
    name: str = ""

    def __post_init__(self) -> None:
        if self.im is not None:
            object.__setattr__(self, "im", as_measure(self.im))

    @property
    def label(self) -> str:
        """A short description for reports."""
        return self.name or self._description()

    @overload
    def rate(self, im: float) -> float: ...
    @overload
    def rate(self, im: ArrayLike) -> Floats: ...
    def rate(self, im: ArrayLike) -> float | Floats:
        """Annual rate of exceeding one intensity, or each of an array."""
        levels = intensities(im)
        with np.errstate(divide="ignore", over="ignore"):
            rates = np.exp(self._line()(np.log(levels)))
        return rates if levels.ndim else float(rates)

    def intensity(self, *, return_period: float) -> float:
        """The intensity whose annual rate is ``1 / return_period`` (years)."""
        line, y = self._line(), -math.log(positive(return_period, "the return period"))
        x = float(np.interp(-y, -line.y, line.x))
        if y < line.y[-1]:
            x += (line.y[-1] - y) / line.k_above
        elif y > line.y[0]:
            if not line.k_below:
                raise InputError(
                    f"no shaking in this hazard recurs every {return_period:g} years: "
                    f"its shortest return period is {math.exp(-line.y[0]):.4g} years"
                )
            x -= (y - line.y[0]) / line.k_below
        return float(np.exp(x))

    def annual_rate(self, fragility: Fragility) -> float:
        """Mean annual rate of reaching the limit state. `risk` gives more detail."""
        self._require_same_measure(fragility)
        return self._risk(fragility).annual_rate

    def risk(self, fragility: Fragility, *, above: float | None = None) -> Risk:
        """The integral of ``P(x) |d rate(x)|`` over the intensities x, with its details.

        With `above`, weaker shaking is taken to do no harm. A curve whose probability is not zero
        at zero intensity has no rate without it.
        """
        self._require_same_measure(fragility)
        return self._risk(fragility, None if above is None else positive(above, "above"))

    def disaggregate(
        self, fragility: Fragility, edges: ArrayLike | None = None, *, above: float | None = None
    ) -> "pd.DataFrame":
        """Which intensities the annual rate comes from.

        There is a row for each range between `edges`, and one beyond each end, with its `low`,
        `high`, `annual_rate`, `share` and `cumulative` share. By default the edges run from a
        tenth of the median to ten times it.
        """
        import pandas as pd

        total = self.risk(fragility, above=above).annual_rate
        given = fragility.median * np.geomspace(0.1, 10, 41) if edges is None else edges
        inner = np.unique(positive_vector(given, "edges"))
        inner = inner[inner > (above or 0)]
        tails = [sum(integrate(fragility, self._line(), edge)) for edge in inner]
        rates = np.maximum(-np.diff([total, *tails, 0.0]), 0)
        shares = rates / (total or math.nan)
        ends = {"low": [above or 0.0, *inner], "high": [*inner, math.inf]}
        return pd.DataFrame(ends).assign(
            annual_rate=rates, share=shares, cumulative=shares.cumsum()
        )

    def _rates(self, band: "Band", above: float | None) -> Floats:
        self.risk(band.curve, above=above)  # a curve that has no rate has no interval either
        if isinstance(band._draws, Lognormals):
            return integrate_lognormals(*band._draws, self._line(), above)
        return integrate_many(band._draws, band.curve.median, self._line(), above)

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON values, which `hazard_from_dict` reads back."""
        im = None if self.im is None else self.im.to_dict()
        return {**self._parameters(), "im": im, "name": self.name}

    def _require_same_measure(self, fragility: Fragility) -> None:
        if not isinstance(fragility, Fragility):
            raise InputError(
                f"expected one fragility curve, not a {type(fragility).__name__}: "
                "for a set of curves, call curves.annual_rate(hazard)"
            )
        if self.im is None or fragility.im is None:
            return
        if not compatible(self.im, fragility.im):
            raise InputError(
                f"the hazard ({self.label}) is in {self.im.label} but the fragility is in "
                f"{fragility.im.label}: use a hazard in {fragility.im.label}"
            )
        warn_if_unchecked(self.im, fragility.im)

    @abstractmethod
    def _line(self) -> LogLine: ...

    @abstractmethod
    def _risk(self, fragility: Fragility, lowest: float | None = None) -> Risk: ...

    @abstractmethod
    def _description(self) -> str: ...

    @abstractmethod
    def _parameters(self) -> dict[str, Any]: ...
