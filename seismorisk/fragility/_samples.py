"""The data behind a fit, and how each kind is resampled."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seismorisk.errors import InputError
from seismorisk.fragility._batch import Batch
from seismorisk.fragility._checks import Flags
from seismorisk.motions._arguments import Floats

_VALUES_AT_ONCE = 500_000


def record_counts(rng: np.random.Generator, records: int, resamples: int) -> Floats:
    """How often each record is drawn, one row a resample."""
    return rng.multinomial(records, np.full(records, 1 / records), resamples).astype(float)


def record_numbers(records: object, size: int) -> NDArray[np.intp]:
    """From each run's record name to 0, 1, ...; without names, each run is its own record."""
    names = np.arange(size) if records is None else np.asarray(records)
    if names.shape != (size,):
        raise InputError(f"records has {names.size} entries for {size} intensities: give one each")
    return np.unique(names, return_inverse=True)[1]


def in_parts(count: int, width: int) -> list[int]:
    """`count` resamples of `width` values, in lots that keep the memory small."""
    lot = max(1, _VALUES_AT_ONCE // width)
    return [min(lot, count - start) for start in range(0, count, lot)]


class Observations(NamedTuple):
    """A flat `Batch`, and each entry's number in every kind of group that entries share."""

    counts: Batch
    groups: list[NDArray[np.intp]]


@dataclass(frozen=True, eq=False)
class Capacities:
    values: Floats
    censored: Flags
    recordings: NDArray[np.intp]
    models: NDArray[np.intp] | None = None
    """The number of each capacity's model, where the models were sampled."""

    @property
    def size(self) -> int:
        return self.values.size

    @property
    def records(self) -> int:
        return int(self.recordings.max()) + 1

    @property
    def independent(self) -> bool:
        return not self.observations().groups

    def observations(self) -> Observations:
        above = self.censored.astype(float)
        groups = [self.recordings, *([] if self.models is None else [self.models])]
        shared = [numbers for numbers in groups if 0 < numbers.max() < self.size - 1]
        return Observations(Batch(self.values, 1 - above, 0 * above, above), shared)

    def batch(self) -> Batch:
        return Batch.of_capacities(self.values, self.censored)

    def resample(self, rng: np.random.Generator, count: int) -> Batch:
        order, size = np.lexsort((self.censored, self.values)), self.values.size
        if self.independent:
            drawn = order[rng.integers(size, size=(count, size))]  # the order given is no matter
            return Batch.of_capacities(self.values[drawn], self.censored[drawn])
        # Where each model meets several records, both are drawn (Owen 2007, The pigeonhole
        # bootstrap, Annals of Applied Statistics 1(2)).
        weights = np.ones((count, size))
        for numbers in self.observations().groups:
            weights *= record_counts(rng, int(numbers.max()) + 1, count)[:, numbers[order]]
        # Records may have unequal numbers of curves. Even quantiles keep every row one length.
        middles = (np.arange(size) + 0.5) / size
        drawn = order[[np.searchsorted(row, middles * row[-1]) for row in weights.cumsum(axis=1)]]
        return Batch.of_capacities(self.values[drawn], self.censored[drawn])


@dataclass(frozen=True, eq=False)
class Stripes:
    """Counts by level. Where `named`, they have a row for each recording, and otherwise one."""

    levels: Floats
    exceeding: Floats
    surviving: Floats
    named: bool
    may_share: bool = False
    """Nothing says whether the stripes were run with the same records."""

    @property
    def records(self) -> int:
        return len(self.exceeding) if self.named else int((self.exceeding + self.surviving).max())

    @property
    def size(self) -> int:
        return round(float((self.exceeding + self.surviving).sum()))

    def observations(self) -> Observations:
        rows, columns = np.nonzero(self.exceeding + self.surviving)
        below, above = self.exceeding[rows, columns], self.surviving[rows, columns]
        shared = self.named and self.records < self.size
        return Observations(
            Batch(self.levels[columns], 0 * below, below, above), [rows] if shared else []
        )

    def of_same_records(self) -> "Stripes":
        """The counts as one set of records, in which the weakest always exceed first."""
        totals = (self.exceeding + self.surviving).sum(axis=0)
        ranks = np.arange(totals.max() + 1)[:, None] / totals.max()
        exceeding = np.diff(np.minimum(ranks * totals, self.exceeding.sum(axis=0)), axis=0)
        surviving = np.maximum(totals / totals.max() - exceeding, 0)
        return Stripes(self.levels, exceeding, surviving, named=True)

    def batch(self) -> Batch:
        return Batch.of_counts(self.levels, self.exceeding.sum(axis=0), self.surviving.sum(axis=0))

    def resample(self, rng: np.random.Generator, count: int) -> Batch:
        """A record is drawn with all its runs, since their outcomes are alike."""
        drawn = record_counts(rng, self.records, count)
        return Batch.of_counts(self.levels, drawn @ self.exceeding, drawn @ self.surviving)

    def simulate(self, rng: np.random.Generator, count: int, probabilities: Floats) -> Batch:
        totals = (self.exceeding + self.surviving).sum(axis=0)
        drawn = rng.binomial(totals.astype(int), probabilities, (count, totals.size)).astype(float)
        return Batch.of_counts(self.levels, drawn, totals - drawn)


@dataclass(frozen=True, eq=False)
class Cloud:
    """`excess` is ln(demand / limit), and zero where the run collapsed."""

    levels: Floats
    excess: Floats
    collapsed: Flags
    numbers: NDArray[np.intp]
    collapses: Stripes | None = None
    """The data behind the probability of collapse, if it has a fit."""

    @property
    def size(self) -> int:
        return self.levels.size

    @property
    def records(self) -> int:
        return int(self.numbers.max()) + 1

    def batch(self) -> Batch:
        raise InputError(
            "a cloud is fitted by regression, which gives a lognormal curve: other distributions "
            "need the capacities of an IDA, or stripes"
        )


Sample = Capacities | Stripes | Cloud
