"""Lognormal curves that may be the true one, from the sampling distribution of a fit.

For n independent capacities, n times the fitted variance over the true one is chi-square, and
the error of the mean is normal. Solving both for the true values gives generalized pivots
(Weerahandi 1993), from which the intervals of the median and of beta are the exact ones.

Censored capacities and stripes count as the complete sample that holds as much information.
Where runs share a recording, the variance is split as in an analysis of variance, and each part
has its own chi-square.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtri, ndtr, ndtri, stdtrit

from seismorisk.fragility._batch import tail_terms
from seismorisk.fragility._samples import Capacities, Cloud, Stripes
from seismorisk.motions._arguments import Floats

# A Korobov lattice stands in for random numbers, so that an interval has no seed.
_POINTS, _MULTIPLIER = 4093, 1397
_LEAST_OF_INDEPENDENT = 0.4


class Lognormals(NamedTuple):
    means: Floats
    betas: Floats

    @property
    def medians(self) -> Floats:
        return np.exp(np.clip(self.means, -700, 700))

    def __call__(self, levels: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(ndtr((np.log(levels) - self.means[:, None]) / self.betas[:, None]))


class _Part(NamedTuple):
    """The scatter between the groups of one kind, in units of the fitted variance."""

    groups: float
    variance_of_mean: float

    @property
    def share(self) -> float:
        return min(self.groups * self.variance_of_mean, 1.0)


def lattice() -> Iterator[Floats]:
    """Columns of points between 0 and 1, which behave as independent uniform variables."""
    steps = np.arange(_POINTS)
    while True:
        yield (steps + 0.5) / _POINTS
        steps = (steps * _MULTIPLIER + _POINTS // 3) % _POINTS


def of_outcomes(
    sample: Capacities | Stripes, mean: float, beta: float, uniforms: Iterator[Floats]
) -> Lognormals:
    """`mean` and `beta` are the maximum-likelihood fit to `sample`."""
    (values, exact, below, above), groups = sample.observations()
    z = (np.log(values) - mean) / beta
    (rise, bend_below), (fall, bend_above) = tail_terms(z), tail_terms(-z)
    scores = below * rise - above * fall - exact * z
    weights = exact + below * bend_below + above * bend_above
    # At this point of the curve, the errors of its height and of its slope are uncorrelated.
    centre = np.average(z, weights=weights)
    size = float(weights @ (z - centre) ** 2 + exact.sum()) / 2
    parts = [_between(scores, weights, numbers) for numbers in groups]
    total, variance = float((exact + below + above).sum()), 1 / weights.sum()
    if below.any():
        errors, ratios = _errors_of_counts(parts, total, size, variance, uniforms)
    else:
        errors, ratios = _errors(parts, total, size, variance, uniforms)
    return Lognormals(mean + beta * (centre * (1 - ratios) + errors), beta * ratios)


def of_regression(cloud: Cloud, uniforms: Iterator[Floats]) -> Lognormals:
    """The curves of a cloud's runs without collapse. A line that does not rise gives NaN."""
    standing = ~cloud.collapsed
    x, y = np.log(cloud.levels[standing]), cloud.excess[standing]
    dx, numbers = x - x.mean(), cloud.numbers[standing]
    slope = dx @ y / (dx @ dx)
    residuals = y - y.mean() - slope * dx
    scatter, slope_variance = residuals.std(), 1 / (dx @ dx)
    parts = []
    if np.unique(numbers).size < x.size:
        parts = [_between(residuals / scatter, np.ones(x.size), numbers)]
        shared = _between(dx * residuals / scatter, dx**2, numbers).variance_of_mean
        slope_variance = max(slope_variance, shared)
    errors, ratios = _errors(parts, x.size, x.size, 1 / x.size, uniforms, fitted=2)
    slopes = slope + scatter * ratios * math.sqrt(slope_variance) * ndtri(next(uniforms))
    slopes[slopes <= 0] = np.nan
    return Lognormals(x.mean() - (y.mean() + scatter * errors) / slopes, scatter * ratios / slopes)


def _between(scores: Floats, weights: Floats, numbers: NDArray[np.intp]) -> _Part:
    """The sandwich variance of the mean. Groups of unequal weight count as fewer equal ones."""
    sums, sizes = np.bincount(numbers, scores), np.bincount(numbers, weights)
    return _Part(sizes.sum() ** 2 / (sizes @ sizes), sums @ sums / sizes.sum() ** 2)


def _errors(
    parts: Sequence[_Part],
    total: float,
    size: float,
    variance_of_mean: float,
    uniforms: Iterator[Floats],
    fitted: int = 1,
) -> tuple[Floats, Floats]:
    """Errors of the mean, and true standard deviations, both over the fitted standard deviation.

    If the `total` observations were independent, they would give this `variance_of_mean`, and
    would fix the standard deviation as well as `size` exact values do.
    """
    normal, uniform = ndtri(next(uniforms)), next(uniforms)
    if not parts:
        size = max(size, fitted + 1)
        ratios = np.sqrt(_true_over_fitted(size, fitted, uniform))
        # The errors follow Student's t. Its own quantiles remove the lattice's small error.
        ranks = (np.argsort(np.argsort(normal * ratios)) + 0.5) / _POINTS
        scale = math.sqrt(variance_of_mean * size / (size - fitted))
        return np.asarray(scale * stdtrit(size - fitted, ranks), dtype=float), ratios
    shares, counts = _split(parts, total)
    # Censoring leaves less information on the scatter than the number of values suggests.
    kept = min(1, size * (shares**2 / counts).sum())
    within = _true_over_fitted(kept * counts[-1], fitted - 1, next(uniforms))
    squares, of_mean = shares[-1] * within, []
    for part, share in zip(parts, shares, strict=False):
        between = _true_over_fitted(part.groups, 1, uniform)
        of_mean.append(part.variance_of_mean * between)
        squares += share * (
            between if kept == 1 else _true_over_fitted(kept * part.groups, 1, uniform)
        )
        uniform = next(uniforms)
    # With two kinds of group, each one's variance includes the scatter within the groups.
    twice = (len(parts) - 1) * shares[-1] * variance_of_mean * within
    variances = np.maximum(np.sum(of_mean, axis=0) - twice, np.max(of_mean, axis=0))
    return normal * np.sqrt(variances), np.sqrt(squares)


def _errors_of_counts(
    parts: Sequence[_Part],
    total: float,
    size: float,
    variance_of_mean: float,
    uniforms: Iterator[Floats],
) -> tuple[Floats, Floats]:
    """As `_errors`, for stripes. Their `size` already allows for the fitted mean."""
    normal, uniform = ndtri(next(uniforms)), next(uniforms)
    squares = _true_over_fitted(size, 0, uniform)
    if not parts:
        return normal * np.sqrt(variance_of_mean * squares), np.sqrt(squares)
    # Counts are coarse, so a few recordings can agree by chance and show no scatter at all.
    least = _LEAST_OF_INDEPENDENT * variance_of_mean
    part = _Part(parts[0].groups, max(parts[0].variance_of_mean, least))
    shares, counts = _split([part], total)
    if (effective := 1 / (shares**2 / counts).sum()) < size:  # Satterthwaite's approximation
        squares = _true_over_fitted(effective, 1, uniform)
    variances = part.variance_of_mean * _true_over_fitted(part.groups, 1, uniform)
    return normal * np.sqrt(variances), np.sqrt(squares)


def _split(parts: Sequence[_Part], total: float) -> tuple[Floats, Floats]:
    """Each part's share of the variance and its count, and last those within the groups."""
    shares, counts = [part.share for part in parts], [part.groups for part in parts]
    shares.append(max(1 - sum(shares), 0))
    return np.array(shares) / sum(shares), np.array([*counts, max(total - sum(counts), 1)])


def _true_over_fitted(count: float, fitted: int, uniform: Floats) -> Floats:
    """For the variance of `count` values about a fit with `fitted` parameters."""
    count = max(count, fitted + 1)
    return np.asarray(count / chdtri(count - fitted, uniform))
