"""Subset simulation (Au & Beck 2001), with conditional sampling (Papaioannou et al. 2015)."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seismorisk.errors import AnalysisError, InputError
from seismorisk.motions._arguments import Floats, count_of
from seismorisk.uncertainty._calling import call_for_one
from seismorisk.uncertainty._checks import share, warn, whole_seed
from seismorisk.uncertainty._designs import check_size
from seismorisk.uncertainty._reliability import Estimate
from seismorisk.uncertainty._subset_error import Lineage, error_of
from seismorisk.uncertainty._variables import VariablesLike, as_variables

if TYPE_CHECKING:
    import pandas as pd

SubsetPolicy = Literal["stop", "collapse", "survival"]
_FIRST_STEP, _ACCEPTANCE = 0.6, 0.4
_FEWEST_CHAINS = 5


class Level(NamedTuple):
    threshold: float
    probability: float
    """That the margin is below `threshold`."""
    acceptance: float
    """Of the moves that made this level's samples."""


@dataclass(frozen=True, kw_only=True, repr=False)
class SubsetReliability(Estimate):
    """A small probability of failure, by subset simulation. Its interval is approximate."""

    evaluations: int
    unknown: int
    """The evaluations that had no result, and were counted as `failed` said."""
    _levels: tuple[Level, ...]

    def __str__(self) -> str:
        unknown = f", {self.unknown} unknown" if self.unknown else ""
        return f"{super().__str__()}; {self.evaluations} evaluations{unknown}"

    def to_frame(self) -> "pd.DataFrame":
        """A row a level: the margin's `threshold`, its `probability` and the `acceptance` rate."""
        import pandas as pd

        return pd.DataFrame(self._levels).rename_axis("level")

    @classmethod
    def _from_data(cls, data: Mapping[str, Any]) -> "SubsetReliability":
        levels = tuple(Level(*map(float, level)) for level in data["_levels"])
        exact = {"_levels": levels, "interval": tuple(data["interval"]), "cov": float(data["cov"])}
        return cls(**{**data, **exact})


@dataclass(frozen=True)
class SubsetOptions:
    seed: int
    per_level: int
    level_probability: float
    max_levels: int
    failed: SubsetPolicy
    confidence: float

    def __post_init__(self) -> None:
        vars(self).update(
            seed=whole_seed(self.seed),
            per_level=count_of(self.per_level, "per_level"),
            level_probability=share(self.level_probability, "level_probability"),
            max_levels=count_of(self.max_levels, "max_levels"),
            confidence=share(self.confidence, "confidence"),
        )
        if self.failed not in ("stop", "collapse", "survival"):
            raise InputError(f"failed is {self.failed!r}; use one of stop, collapse, survival")
        if self.level_probability > 0.5 or self.chains < _FEWEST_CHAINS:
            raise InputError(
                "level_probability must be 0.5 or less, and per_level times level_probability at "
                f"least {_FEWEST_CHAINS}. 0.1 and 1000 are usual."
            )

    @property
    def chains(self) -> int:
        return round(self.per_level * self.level_probability)


def subset_simulation(
    margin: Callable[..., Any],
    variables: VariablesLike,
    *,
    seed: int,
    vectorized: bool = False,
    per_level: int = 1000,
    level_probability: float = 0.1,
    max_levels: int = 15,
    failed: SubsetPolicy = "stop",
    confidence: float = 0.95,
) -> SubsetReliability:
    """The small probability that `margin` is zero or less, as a product of larger ones.

    Parameters
    ----------
    margin, vectorized
        As in `monte_carlo`. The margin must fall as failure nears: a flag gives nothing to follow.
    per_level, level_probability
        The samples in each level, and the share of them that starts the next one.
    max_levels
        If these reach no failure, the result is an upper bound.
    failed
        What NaN does: ``"stop"`` with an error, or count as ``"collapse"`` or as ``"survival"``.
    """
    joint = as_variables(variables)
    options = SubsetOptions(seed, per_level, level_probability, max_levels, failed, confidence)

    def margins(scores: Floats) -> tuple[Floats, NDArray[np.bool_]]:
        samples = joint._samples(joint._from_normal(scores), "subset", seed)
        values = call_for_one(margin, samples, vectorized)
        unknown = np.isnan(values)
        if unknown.any() and failed == "stop":
            at = dict(
                list(zip(samples.names, samples.values[unknown][0].tolist(), strict=True))[:8]
            )
            raise AnalysisError(
                f"the function gave NaN at {at}. Mend it, or say what NaN stands for with "
                'failed="collapse" or failed="survival".'
            )
        return np.where(unknown, -np.inf if failed == "collapse" else np.inf, values), unknown

    return simulate(margins, len(joint._columns), options)


def simulate(
    margins: Callable[[Floats], tuple[Floats, NDArray[np.bool_]]],
    width: int,
    options: SubsetOptions,
) -> SubsetReliability:
    """`margins` takes rows of standard normal scores. It also says which results it assumed."""
    walk = _Walk(margins, width, options)
    levels: list[Level] = []
    lineage, probability = [], 1.0
    while True:
        threshold = _next_threshold(walk.values, options.chains)
        last = threshold <= 0 or len(levels) + 1 == options.max_levels
        inside = walk.values <= 0 if last else walk.values < threshold
        probability *= float(inside.mean())
        levels.append(Level(0.0 if last else threshold, probability, walk.acceptance))
        lineage.append(Lineage(walk.parents, inside))
        if last:
            break
        walk.spread_from(np.flatnonzero(inside), threshold)
    cov, interval = error_of(lineage, options.confidence)
    if not probability:
        why = (
            "raise max_levels" if threshold else "the margin is flat, which gives nothing to follow"
        )
        warn(f"no failure was reached by level {len(levels)}, so Pf has only a bound: {why}")
    elif len(levels) > 1 and cov > 1:
        warn(
            f"Pf has a COV of about {cov:.1f}, so it may be wrong by a factor of ten or more: "
            "raise per_level"
        )
    if walk.unknown:
        warn(f"{walk.unknown} evaluations have no result, and count as {options.failed}")
    return SubsetReliability(
        pf=probability,
        interval=interval,
        confidence=options.confidence,
        cov=cov,
        evaluations=walk.evaluations,
        unknown=walk.unknown,
        _levels=tuple(levels),
    )


def first_scores(width: int, options: SubsetOptions) -> tuple[Floats, np.random.Generator]:
    """The first level, and the generator that goes on from it."""
    check_size(options.per_level, width)
    rng = np.random.default_rng(options.seed)
    return rng.standard_normal((options.per_level, width)), rng


def _next_threshold(values: Floats, chains: int) -> float:
    """The next level lies strictly below this. Zero if all values are equal."""
    ordered = np.sort(values)
    above_least = ordered[chains:][ordered[chains:] > ordered[0]]
    return float(above_least[0]) if above_least.size and ordered[chains] > 0 else 0.0


class _Walk:
    """One level's samples, and the Markov chains that make the next level's."""

    def __init__(
        self,
        margins: Callable[[Floats], tuple[Floats, NDArray[np.bool_]]],
        width: int,
        options: SubsetOptions,
    ) -> None:
        self._margins, self._step = margins, _FIRST_STEP
        self.evaluations = self.unknown = 0
        self.scores, self._rng = first_scores(width, options)
        self.values = self._evaluate(self.scores)
        self.parents, self.acceptance = np.arange(options.per_level), math.nan

    def spread_from(self, seeds: NDArray[np.intp], threshold: float) -> None:
        """Every chain moves at once, so that each step is one batch of evaluations."""
        size, seeds = len(self.values), self._rng.permutation(seeds)
        chains, moves = len(seeds), 0
        self.parents = np.resize(seeds, size)
        scores, values = self.scores[self.parents], self.values[self.parents]
        for number, start in enumerate(range(chains, size, chains), start=1):
            new = slice(start, min(start + chains, size))
            old = slice(start - chains, new.stop - chains)
            # This move keeps the standard normal distribution in any dimension, so only leaving
            # the level refuses it.
            noise = self._rng.standard_normal(scores[old].shape)
            tried = math.sqrt(1 - self._step**2) * scores[old] + self._step * noise
            found = self._evaluate(tried)
            taken = found < threshold
            scores[new] = np.where(taken[:, None], tried, scores[old])
            values[new] = np.where(taken, found, values[old])
            moves += int(taken.sum())
            change = (taken.sum() - _ACCEPTANCE * taken.size) / chains / math.sqrt(number)
            self._step = min(1.0, self._step * math.exp(change))
        self.scores, self.values, self.acceptance = scores, values, moves / (size - chains)

    def _evaluate(self, scores: Floats) -> Floats:
        values, unknown = self._margins(scores)
        self.evaluations += len(values)
        self.unknown += int(unknown.sum())
        return values
