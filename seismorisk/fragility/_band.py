"""Confidence bands: the spread of the curves that may be the true one.

A lognormal's curves come from `_pivots`. Another family's shape has no such theory, so it is
fitted again to resamples of the recordings.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from seismorisk.errors import AnalysisError, InputError
from seismorisk.fragility._batch import lognormal_fits
from seismorisk.fragility._checks import intensities, whole
from seismorisk.fragility._curve import Fragility, LognormalFragility
from seismorisk.fragility._family_curve import FamilyFragility
from seismorisk.fragility._fit_cloud import CloudFragility
from seismorisk.fragility._pivots import Lognormals, lattice, of_outcomes, of_regression
from seismorisk.fragility._samples import Cloud, Stripes, in_parts
from seismorisk.motions._arguments import Floats, positive
from seismorisk.uncertainty._checks import warn, whole_seed

if TYPE_CHECKING:
    from collections.abc import Iterator

    import pandas as pd

    from seismorisk.fragility._samples import Capacities, Sample

_FEWEST_RECORDS, _FEWEST_RECORDINGS = 5, 3


class Interval(NamedTuple):
    """The ends of a confidence interval."""

    low: float
    high: float


class Draws(Protocol):
    """Curves that may be the true one."""

    @property
    def medians(self) -> Floats: ...

    def __call__(self, levels: Floats) -> Floats:
        """Probabilities, one row a curve."""


class SupportsRates(Protocol):
    def _rates(self, band: Band, above: float | None) -> Floats: ...


@dataclass(frozen=True, kw_only=True, eq=False)
class Band:
    """How far a fitted curve may be from the one that endless records would give.

    `Fragility.band` makes one. Each interval holds by itself, at one intensity at a time.

    Attributes
    ----------
    curve : Fragility
    confidence : float
    unfitted_share : float
        The share of resamples that had no fit, and so are not in the band. For a cloud, the
        share of possible regression lines that do not rise.
    """

    curve: Fragility
    confidence: float
    unfitted_share: float
    _draws: Draws = field(repr=False)

    @property
    def median(self) -> Interval:
        return self._interval(self._draws.medians)

    @property
    def beta(self) -> Interval | None:
        """Of the total dispersion; None unless the curve is lognormal."""
        return self._interval(self._draws.betas) if isinstance(self._draws, Lognormals) else None

    def probability(self, im: ArrayLike) -> tuple[Floats, Floats]:
        """The lower and the upper edge of the band, at one intensity or at each of an array."""
        levels = intensities(im)
        low, high = self._ends(self._draws(levels.ravel()))
        return low.reshape(levels.shape)[()], high.reshape(levels.shape)[()]

    def annual_rate(self, hazard: SupportsRates, *, above: float | None = None) -> Interval:
        """The hazard is taken as exact. The upper end is infinite if the records set no bound."""
        return self._interval(hazard._rates(self, above))

    def probability_in(
        self, years: float, hazard: SupportsRates, *, above: float | None = None
    ) -> Interval:
        """Of reaching the limit state at least once in `years`."""
        span = positive(years, "the number of years")
        return Interval(*(-math.expm1(-r * span) for r in self.annual_rate(hazard, above=above)))

    def to_frame(self, im: ArrayLike | None = None) -> pd.DataFrame:
        """The curve and the band's edges, by default from a fifth to five times the median."""
        import pandas as pd

        levels = self.curve.median * np.geomspace(0.2, 5, 101) if im is None else intensities(im)
        low, high = self.probability(levels.ravel())
        columns = {"probability": self.curve.probability(levels.ravel()), "low": low, "high": high}
        return pd.DataFrame(columns, index=pd.Index(levels.ravel(), name="intensity"))

    def _ends(self, values: Floats) -> tuple[Floats, Floats]:
        # Order statistics, since interpolation cannot cope with an infinite rate.
        ordered = np.sort(values, axis=0)
        index = max(round((1 - self.confidence) / 2 * (len(values) + 1)), 1)
        return ordered[index - 1], ordered[-index]

    def _interval(self, values: Floats) -> Interval:
        return Interval(*map(float, self._ends(values)))


class _Clouds(NamedTuple):
    standing: Lognormals
    collapse: Lognormals

    @property
    def medians(self) -> Floats:
        high = np.minimum(self.standing.means, self.collapse.means)
        low = high - np.maximum(self.standing.betas, self.collapse.betas)
        for _ in range(50):
            middle = (low + high) / 2
            survival = np.prod([ndtr((p.means - middle) / p.betas) for p in self], axis=0)
            low, high = np.where(survival > 0.5, (middle, high), (low, middle))
        return Lognormals(high, high).medians

    def __call__(self, levels: Floats) -> Floats:
        collapse = self.collapse(levels)
        return collapse + (1 - collapse) * self.standing(levels)


class _Stretched(NamedTuple):
    """Refits of any family, each moved and stretched along ln(intensity) from `old` to `new`."""

    curve: FamilyFragility
    parameters: Floats
    old: Lognormals
    new: Lognormals

    @property
    def medians(self) -> Floats:
        return self.new.medians

    def __call__(self, levels: Floats) -> Floats:
        with np.errstate(divide="ignore", over="ignore"):
            z = (np.log(levels) - self.new.means[:, None]) / self.new.betas[:, None]
            at = np.exp(self.old.means[:, None] + z * self.old.betas[:, None])
        shares = self.curve._family("cdf", np.minimum(at, 1e100), self.parameters.T[..., None])
        return np.nan_to_num(shares)


def make_band(curve: Fragility, confidence: float, resamples: int, seed: int) -> Band:
    if not 0.5 <= positive(confidence, "the confidence") <= 0.99:
        raise InputError(f"the confidence is {confidence}; give a share from 0.5 to 0.99")
    count, sample = whole(resamples, "resamples", 100, 100_000), curve._data()
    rng = np.random.default_rng(whole_seed(seed))
    _require_enough(sample)
    if isinstance(sample, Cloud):
        draws, lost = _of_cloud(curve, sample)
    elif isinstance(curve, LognormalFragility):
        draws, lost = _with_added(curve, _of_lognormal(curve, sample, lattice())), 0.0
    else:
        assert isinstance(curve, FamilyFragility)
        draws = _of_family(curve, sample, rng, count)
        lost = 1 - len(draws.medians) / count
    if lost > 0.75:
        raise AnalysisError(
            f"{lost:.0%} of the resamples have no fit, so there is no confidence band: add records"
        )
    if isinstance(sample, Cloud) and lost > (1 - confidence) / 2:
        warn(
            f"the cloud of {curve.name or 'the curve'} does not show clearly that demand rises "
            "with intensity, so its intervals are too narrow: cover a wider range of intensities"
        )
    elif lost > 0.2:
        warn(
            f"{lost:.0%} of the resamples of {curve.name or 'the curve'} have no fit, so its "
            "intervals may be too narrow: add records or levels"
        )
    if isinstance(sample, Stripes) and sample.may_share:
        _warn_of_shared_records(sample)
    return Band(curve=curve, confidence=confidence, unfitted_share=lost, _draws=draws)


def _require_enough(sample: Sample) -> None:
    if isinstance(sample, Stripes) and not sample.named:
        return
    if sample.size < _FEWEST_RECORDS:
        raise AnalysisError(
            f"{sample.size} records are too few for a confidence band: "
            f"use {_FEWEST_RECORDS} or more"
        )
    if sample.records < _FEWEST_RECORDINGS:
        raise AnalysisError(
            f"the runs come from only {sample.records} recordings, too few for a confidence band: "
            f"use {_FEWEST_RECORDINGS} or more. The components of a recording count as one"
        )


def _warn_of_shared_records(sample: Stripes) -> None:
    (mean,), (beta,) = lognormal_fits(sample.batch())
    apart, shared = (
        np.ptp(np.quantile(of_outcomes(stripes, mean, beta, lattice()).means, [0.05, 0.95]))
        for stripes in (sample, sample.of_same_records())
    )
    warn(
        "the intervals take each stripe to have its own records. If the stripes share their "
        f"records, the median's interval should be about {shared / apart:.1f} times as wide. Say "
        "which is so with same_records= (--same-records or --different-records)"
    )


def _of_lognormal(
    curve: LognormalFragility, sample: Capacities | Stripes, uniforms: Iterator[Floats]
) -> Lognormals:
    return of_outcomes(sample, math.log(curve.median), curve._beta_fitted, uniforms)


def _with_added(curve: LognormalFragility, draws: Lognormals) -> Lognormals:
    return Lognormals(draws.means, np.hypot(draws.betas, curve.beta_added))


def _fitted(*columns: Floats) -> Floats:
    table = np.array(columns)
    return np.asarray(table[:, np.isfinite(table).all(axis=0)])


def _of_cloud(curve: Fragility, cloud: Cloud) -> tuple[Draws, float]:
    uniforms = lattice()
    standing = of_regression(cloud, uniforms)
    lost = float(np.isnan(standing.means).mean())
    if isinstance(curve, LognormalFragility):
        return _with_added(curve, Lognormals(*_fitted(*standing))), lost
    assert isinstance(curve, CloudFragility)
    if cloud.collapses:
        collapse = _of_lognormal(curve.collapse, cloud.collapses, uniforms)
    else:  # the curve of separated collapses was assumed, and has little effect
        ones = np.ones(standing.means.size)
        collapse = Lognormals(math.log(curve.collapse.median) * ones, curve.collapse.beta * ones)
    both = _fitted(*standing, *collapse)
    return _Clouds(Lognormals(*both[:2]), Lognormals(*both[2:])), lost


def _of_family(
    curve: FamilyFragility, sample: Capacities | Stripes, rng: np.random.Generator, count: int
) -> Draws:
    """A studentized bootstrap (Efron and Tibshirani 1993, chapter 12).

    Each refit's error is measured in the lognormal's beta, which is steady and positive.
    """
    from seismorisk.fragility._estimators import estimate

    fits = []
    for lot in in_parts(count, sample.batch().values.size):
        if isinstance(sample, Stripes) and not sample.named:
            batch = sample.simulate(rng, lot, curve.probability(sample.levels))
        else:
            batch = sample.resample(rng, lot)
        fits.append((estimate(curve._family, curve.method, batch), lognormal_fits(batch)[1]))
    parameters, betas = (np.concatenate(column) for column in zip(*fits, strict=True))
    with np.errstate(all="ignore"):
        table = _fitted(np.log(curve._family("ppf", 0.5, parameters.T)), betas, *parameters.T)
    means, betas = table[:2]
    if parameters.shape[1] == 1:  # such a family's dispersion is fixed
        betas = true = np.ones(means.size)
        beta = 1.0
    else:
        # A resample that repeats a few records has almost no scatter, and dividing by it would
        # make the band depend on the seed. So only the order of the refits' betas is used.
        (mean,), (beta,) = lognormal_fits(sample.batch())
        ranks = (np.argsort(np.argsort(-betas)) + 0.5) / max(means.size, 1)
        true = np.quantile(of_outcomes(sample, mean, beta, lattice()).betas, ranks)
    centre = math.log(curve.median)
    new = Lognormals(centre - (means - centre) * true / beta, true)
    return _Stretched(curve, table[2:].T, Lognormals(means, betas), new)
