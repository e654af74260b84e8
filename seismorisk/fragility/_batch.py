"""Many samples side by side, one a row, so that a bootstrap fits them all at once."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr

from seismorisk.fragility._checks import Flags
from seismorisk.fragility._likelihood import SAME
from seismorisk.motions._arguments import Floats

_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


class Batch(NamedTuple):
    """How many capacities equal each of `values`, lie at or below it, and lie above it."""

    values: Floats
    exact: Floats
    below: Floats
    above: Floats

    @classmethod
    def of_capacities(cls, values: Floats, censored: Flags) -> "Batch":
        """In rising order. At a tie the censored value comes last, since its capacity is higher."""
        values, censored = np.atleast_2d(values, censored)
        order = np.lexsort((censored, values), axis=1)
        above = np.take_along_axis(censored, order, axis=1).astype(float)
        return cls(np.take_along_axis(values, order, axis=1), 1 - above, 0 * above, above)

    @classmethod
    def of_counts(cls, levels: Floats, exceeding: Floats, surviving: Floats) -> "Batch":
        below, above = np.atleast_2d(exceeding, surviving)
        return cls(np.broadcast_to(levels, below.shape), 0 * below, below, above)

    def rows(self, chosen: Flags | NDArray[np.intp]) -> "Batch":
        return Batch(*(array[chosen] for array in self))

    @property
    def complete(self) -> Flags:
        """The rows in which every capacity is known."""
        return np.asarray((self.below + self.above).sum(axis=1) == 0)

    def span(self) -> tuple[Floats, Floats]:
        """The lowest intensity at which a record fails, and the highest that one withstands."""
        low = np.where(self.exact + self.below > 0, self.values, np.inf).min(axis=1)
        return low, np.where(self.exact + self.above > 0, self.values, -np.inf).max(axis=1)

    def fittable(self) -> Flags:
        """The rows whose outcomes overlap, with two observed capacities where there are any."""
        low, high = self.span()
        return np.asarray((high - low > SAME * np.abs(low)) & (self.exact.sum(axis=1) != 1))


def tail_terms(z: Floats) -> tuple[Floats, Floats]:
    """The slope of ``ln Phi(z)``, and its curvature as a positive number."""
    mills = np.exp(-(z**2) / 2 - _LOG_ROOT_TWO_PI - log_ndtr(z))
    return mills, mills * (z + mills)


def lognormal_fits(batch: Batch) -> tuple[Floats, Floats]:
    """Each row's mean and standard deviation of ln(capacity), or NaN where it has no fit.

    This is `maximise` for many rows: Newton's method on the same concave likelihood.
    """
    means, betas = np.full((2, len(batch.values)), np.nan)
    usable = batch.fittable()
    values, exact, below, above = batch.rows(usable)
    weights, logs = exact + below + above, np.log(values)
    centre = np.average(logs, axis=1, weights=weights)
    scale = np.sqrt(np.average((logs - centre[:, None]) ** 2, axis=1, weights=weights))
    x, observed = (logs - centre[:, None]) / scale[:, None], exact.sum(axis=1)
    a, b = np.zeros(len(x)), np.ones(len(x))
    live = np.flatnonzero(~batch.complete[usable])
    for _ in range(60):
        if not live.size:
            break
        at = x[live]
        z = a[live, None] + b[live, None] * at
        slope, curvature = -exact[live] * z, exact[live].copy()
        for sign, counts in ((1, below[live]), (-1, above[live])):
            some = counts > 0
            mills, bend = tail_terms(sign * z[some])
            slope[some] += sign * counts[some] * mills
            curvature[some] += counts[some] * bend
        with np.errstate(all="ignore"):
            jacobian = np.where(observed[live] > 0, observed[live] / b[live], 0)
            ga, gb = slope.sum(axis=1), (slope * at).sum(axis=1) + jacobian
            haa, hab, hbb = ((curvature * at**power).sum(axis=1) for power in range(3))
            hbb += np.where(observed[live] > 0, jacobian / b[live], 0)
            da, db = np.array([hbb * ga - hab * gb, haa * gb - hab * ga]) / (haa * hbb - hab**2)
            # A density needs b above zero.
            share = np.where((observed[live] > 0) & (db < -b[live] / 2), -b[live] / 2 / db, 1)
        a[live] += share * da
        b[live] += share * db
        live = live[np.abs(da) + np.abs(db) > 1e-8 * (1 + np.abs(b[live]))]
    b[live] = np.nan
    b[~(b > 1e-2 * scale)] = np.nan  # a flat or a falling curve
    means[usable], betas[usable] = centre - a * scale / b, scale / b
    return means, betas
