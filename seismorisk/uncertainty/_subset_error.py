"""The error of a subset simulation, allowing for samples that come from one starting sample.

The usual formula allows for correlation within a chain, but not between chains that share an
ancestor or between levels, and so is too small. Counting descendants allows for all three.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from seismorisk.uncertainty._reliability import Event, count

# Samples that parted more levels ago are taken as unrelated, since few lines go back further.
_GENERATIONS = 3


class Lineage(NamedTuple):
    parents: NDArray[np.intp]
    """For each sample, the one in the level before that began its chain."""
    inside: NDArray[np.bool_]
    """Whether it lies in the next level, or at the last level, whether it failed."""


def error_of(levels: Sequence[Lineage], confidence: float) -> tuple[float, tuple[float, float]]:
    """The estimate's coefficient of variation, and its interval."""
    *before, last = levels
    if not before:
        plain = count(Event("", last.inside[:, None], last.inside[:, None]), "ignore", confidence)
        return plain.cov, plain.interval
    if not last.inside.any():
        # Each chain is worth at least one sample.
        most = 1 - ((1 - confidence) / 2) ** (1 / before[-1].inside.sum())
        return math.inf, (0.0, float(most * error_of(before, confidence)[1][1]))
    variance = 0.0  # of the estimate's logarithm
    for number, level in enumerate(levels):
        family = np.arange(len(level.inside))
        for earlier in range(number, max(number - _GENERATIONS, 0), -1):
            ancestors = levels[earlier].parents[family]
            if np.ptp(ancestors[level.inside]) == 0:  # one ancestor shows no scatter at all
                break
            family = ancestors
        # The chance that two samples are unrelated estimates Pf squared over the estimate squared.
        related = _related(family[level.inside])
        # A level of one sample is a count of one, which has a COV of one.
        variance += math.log((1 - _related(family)) / (1 - related) if related < 1 else 2)
    shares = [float(level.inside.mean()) for level in levels]
    variance = max(variance, sum((1 - p) / p for p in shares) / len(last.inside))
    # The variance rests on few families, and an unbiased lognormal estimate is usually too low.
    reach = special.stdtrit(1 / related, (1 + confidence) / 2) * math.sqrt(variance)
    pf = math.prod(shares)
    low, high = (math.log(pf) + variance / 2 + side * float(reach) for side in (-1, 1))
    return math.sqrt(math.expm1(variance)), (min(math.exp(low), pf), math.exp(min(high, 0.0)))


def _related(family: NDArray[np.intp]) -> float:
    return float(((np.bincount(family) / len(family)) ** 2).sum())
