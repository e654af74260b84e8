"""A fragility curve from a cloud of (intensity, demand) points, with collapses."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from seismorisk.errors import AnalysisError
from seismorisk.fragility._checks import flags, positive_vector, require, vector
from seismorisk.fragility._curve import Fragility, LognormalFragility
from seismorisk.fragility._fit_stripes import fit_stripes
from seismorisk.fragility._likelihood import SAME, median_and_beta
from seismorisk.fragility._samples import Cloud, Stripes, record_numbers
from seismorisk.motions._arguments import Floats, positive
from seismorisk.uncertainty._checks import warn

if TYPE_CHECKING:
    from seismorisk.motions._intensity import IntensityMeasure

_SMALL_EFFECT = 0.05  # of the median


@dataclass(frozen=True, kw_only=True)
class CloudFragility(Fragility):
    """``P = P(collapse) + (1 - P(collapse)) P(demand > limit | no collapse)``.

    The total probability of Jalayer et al. (2017, Earthquake Engineering and Structural Dynamics
    46(15)). Their collapse model is logistic. This one is lognormal, because a logistic tail can
    make the annual rate on a power-law hazard infinite.

    Attributes
    ----------
    standing : LognormalFragility
        The probability of passing the limit, given no collapse.
    collapse : LognormalFragility
        The probability of collapse.
    """

    standing: LognormalFragility
    collapse: LognormalFragility

    def __post_init__(self) -> None:
        # At the lower of the two medians P is at least a half; one beta below both, at most 0.3.
        parts = (self.standing, self.collapse)
        low = min(math.log(part.median) - part.beta for part in parts)
        high = min(math.log(part.median) + part.beta for part in parts)
        log_median = brentq(lambda x: self.probability(math.exp(x)) - 0.5, low, high)
        object.__setattr__(self, "median", math.exp(log_median))
        object.__setattr__(self, "distribution", "cloud")

    @property
    def parameters(self) -> dict[str, float]:
        parts = {"standing": self.standing, "collapse": self.collapse}
        return {f"{n}_{key}": v for n, part in parts.items() for key, v in part.parameters.items()}

    def _probability(self, levels: Floats) -> Floats:
        collapse = self.collapse._probability(levels)
        return collapse + (1 - collapse) * self.standing._probability(levels)


def fit_cloud(
    levels: ArrayLike,
    demands: ArrayLike,
    *,
    limit: float,
    collapsed: ArrayLike | None = None,
    records: ArrayLike | None = None,
    name: str = "",
    im: IntensityMeasure | None = None,
) -> Fragility:
    """Fit a curve to one demand a record by regression in log-log.

    With ``ln D = a + b ln x`` and a residual standard deviation s (divisor n - 2), the median is
    ``exp((ln limit - a) / b)`` and beta is ``s / b`` (Cornell et al. 2002, Journal of Structural
    Engineering 128(4)).

    Parameters
    ----------
    levels : array_like
        The intensity of each run.
    demands : array_like
        Its peak response. Ignored where the run collapsed, so it may be NaN there.
    limit : float
        The demand that marks the limit state.
    collapsed : array_like of bool, optional
        True where the run collapsed.
    records : array_like, optional
        Each run's recording, if any was run twice. A confidence band allows for that.
    name : str, optional
    im : IntensityMeasure, optional

    Returns
    -------
    Fragility
        A `LognormalFragility` if no run collapsed, and otherwise a `CloudFragility`.

    Raises
    ------
    AnalysisError
        If the regression or the model of collapse has no finite fit. If the collapses all lie
        above the other runs, a limit well below them still has a curve, with a warning.
    """
    x = positive_vector(levels, "levels")
    demand = vector(demands, "demands", x.size)
    fell = flags(collapsed, "collapsed", x.size)
    rule = "a finite number above zero, unless that run is marked in collapsed"
    require(fell | (np.isfinite(demand) & (demand > 0)), demand, "demands", rule)
    log_limit = math.log(positive(limit, "the limit"))
    mean, beta = _regress(np.log(x[~fell]), np.log(demand[~fell]) - log_limit)
    standing = LognormalFragility(*median_and_beta(mean, beta), name=name, im=im)
    excess = np.log(np.where(fell, limit, demand)) - log_limit
    sample = Cloud(x, excess, fell, record_numbers(records, x.size))
    if not fell.any():
        return replace(standing, _sample=sample)
    try:
        collapse = fit_stripes(x, 1, fell, records=sample.numbers, name="collapse", im=im)
    except AnalysisError as error:
        cause = (
            f"{fell.sum()} of {x.size} runs collapsed and cannot be left out, but the "
            f"probability of collapse has no fit: {error}"
        )
        return _below_separated_collapses(standing, sample, cause)
    assert isinstance(collapse._sample, Stripes)
    sample = replace(sample, collapses=collapse._sample)
    return CloudFragility(standing=standing, collapse=collapse, name=name, im=im, _sample=sample)


def _below_separated_collapses(standing: LognormalFragility, cloud: Cloud, cause: str) -> Fragility:
    """A limit that is reached well before any collapse hardly depends on the collapse curve."""
    last, first = cloud.levels[~cloud.collapsed].max(), cloud.levels[cloud.collapsed].min()
    name, im = standing.name, standing.im
    collapse = LognormalFragility(math.sqrt(last * first), standing.beta, name="collapse", im=im)
    curve = CloudFragility(standing=standing, collapse=collapse, name=name, im=im, _sample=cloud)
    effect = 1 - curve.median / standing.median
    if math.log(last / first) > SAME or effect > _SMALL_EFFECT:
        raise AnalysisError(cause)
    warn(
        f"{name or 'the limit state'}: no run collapsed below {first:.4g} and none stood above "
        f"{last:.4g}, so the probability of collapse has no fit. It is given a median of "
        f"{collapse.median:.4g} and the beta of the other runs, which lowers this curve's median "
        f"by {effect:.1%}"
    )
    return curve


def _regress(x: Floats, y: Floats) -> tuple[float, float]:
    """Where the least-squares line reaches y = 0, and the scatter about it measured along x."""
    if x.size < 3:
        raise AnalysisError(f"too few runs without collapse ({x.size}): a cloud needs three")
    if np.ptp(x) < SAME:
        raise AnalysisError("the intensities are all equal: a cloud needs a range of them")
    slope, intercept = map(float, np.polyfit(x, y, 1))
    if slope < SAME:
        raise AnalysisError(
            "the demand falls with intensity, or stays level: check the order of the arguments, "
            "and cover a wider range of intensities"
        )
    scatter = float(np.std(y - intercept - slope * x, ddof=2))
    if scatter < SAME:
        raise AnalysisError("the demands lie exactly on a line and give no dispersion: add records")
    return -intercept / slope, scatter / slope
