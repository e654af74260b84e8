"""The risk integral over a hazard that is a straight line in log-log between given points."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtr

from seismorisk.errors import AnalysisError
from seismorisk.fragility._curve import Fragility
from seismorisk.motions._arguments import Floats

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
_FRACTIONS = (_NODES + 1) / 2
# Panel edges in ln(intensity) about the median: even ones, and finer ones for a steep curve.
_REACH = 50.0
_CLOSE = np.geomspace(1e-7, 1, 60)
_EDGES = np.concatenate([np.linspace(-_REACH, _REACH, 2001), -_CLOSE, _CLOSE])
_COARSE = 0.05 * np.sinh(np.linspace(-7, 7, 71))
_PANELS_AT_ONCE = 100


@dataclass(frozen=True)
class LogLine:
    """ln(rate) against ln(intensity), continued past its ends with the given (falling) slopes."""

    x: Floats
    y: Floats
    k_below: float
    k_above: float

    def __call__(self, x: Floats) -> Floats:
        y = np.interp(x, self.x, self.y) - self.k_above * np.maximum(x - self.x[-1], 0)
        if self.k_below:  # Otherwise zero intensity gives 0 * inf.
            y = y + self.k_below * np.maximum(self.x[0] - x, 0)
        return np.asarray(y)


def panels_of(
    probability: Callable[[Floats], Floats], line: LogLine, edges: Floats
) -> tuple[Floats, Floats]:
    """The integral of ``P(x) |d rate(x)|`` between `edges`, and beyond the last.

    `probability` may give one row for each of many curves.

    Each panel contributes its exact drop in rate times its mean probability, which Gauss-Legendre
    quadrature finds. So a cliff in the table costs no accuracy.
    """
    log_rates = line(edges)
    drops = np.maximum(-np.diff(log_rates), 0)
    nodes = edges[:-1, None] + np.diff(edges)[:, None] * _FRACTIONS
    weights = _WEIGHTS * np.exp(-drops[:, None] * (_FRACTIONS - _FRACTIONS[0]))
    shares = probability(np.exp(nodes).ravel())
    shares = shares.reshape(*shares.shape[:-1], *nodes.shape)
    means = (shares * weights).sum(axis=-1) / weights.sum(axis=1)
    # In logarithms, since far below the median a huge rate meets a tiny probability.
    with np.errstate(divide="ignore", over="ignore"):
        panels = np.exp(log_rates[:-1] + np.log(means) + np.log(-np.expm1(-drops)))
        return panels, means[..., -1] * np.exp(log_rates[-1])


def _edges(centre: float, offsets: Floats, line: LogLine, above: float | None) -> Floats:
    edges = np.union1d(math.log(centre) + offsets, line.x)
    if above is None:
        return edges
    start = math.log(above)
    return np.union1d([start, start + 1e-9], edges[edges > start])


def integrate_many(
    curves: Callable[[Floats], Floats], centre: float, line: LogLine, above: float | None
) -> Floats:
    """The rates of a band's curves, on coarser panels. One that does not converge is infinite."""
    edges = _edges(centre, _COARSE, line, above)
    sums = []
    for start in range(0, edges.size - 1, _PANELS_AT_ONCE):
        panels, beyond = panels_of(curves, line, edges[start : start + _PANELS_AT_ONCE + 1])
        sums += [panels[:, 0], panels[:, 1:].sum(axis=1)]
    totals: Floats = np.sum(sums, axis=0) + beyond
    return totals if above else np.where(sums[0] > 1e-3 * totals, np.inf, totals)


def integrate_lognormals(
    means: Floats, betas: Floats, line: LogLine, above: float | None
) -> Floats:
    """The rates of many lognormal curves, in closed form.

    By parts, the rate is the mean of the hazard at the capacity. On each straight piece of the
    line, that is a power law's closed form times a normal probability.
    """
    start = -math.inf if above is None else math.log(above)
    inner = line.x[line.x > start]
    lows, highs = np.append(start, inner), np.append(inner, math.inf)
    slopes = np.concatenate([[line.k_below], -np.diff(line.y) / np.diff(line.x), [line.k_above]])
    anchors = np.append(inner, max(start, line.x[-1]))
    totals = np.zeros(means.size)
    if above is not None:
        totals += ndtr((start - means) / betas) * np.exp(line(np.array(start)))
    pieces = zip(lows, highs, slopes[-lows.size :], anchors, line(anchors), strict=True)
    with np.errstate(divide="ignore", over="ignore"):
        for low, high, k, x, y in pieces:
            a, b = ((end - means) / betas + k * betas for end in (low, high))
            # Both ends are taken in the lower tail, where a small probability keeps its digits.
            near, far = log_ndtr(np.minimum(b, -a)), log_ndtr(np.minimum(a, -b))
            log_share = near + np.log(-np.expm1(np.minimum(far - near, 0)))
            totals += np.exp(y - k * (means - x) + (k * betas) ** 2 / 2 + log_share)
    return totals


def integrate(
    fragility: Fragility,
    line: LogLine,
    lowest: float | None = None,
    between: tuple[float, float] | None = None,
) -> tuple[float, float, float]:
    """The integral from the intensity `lowest`: below, inside and above the line's points.

    `between` gives two of those points to divide it at instead.
    """
    if lowest is None and (mass := fragility.probability(0.0)):
        raise AnalysisError(
            f"{fragility.name or 'the limit state'} has no annual rate: its curve gives a "
            f"probability of {mass:.2g} with no shaking at all, so the rate is not finite. Use the "
            "lognormal, or count only stronger shaking with risk(curve, above=...)"
        )
    edges = _edges(fragility.median, _EDGES, line, lowest)
    panels, last = panels_of(fragility.probability, line, edges)
    beyond = float(last)
    total = float(panels.sum()) + beyond
    if not math.isfinite(total) or (
        lowest is None and panels[edges[:-1] < edges[0] + 1].sum() > 1e-5 * total
    ):
        raise unbounded(fragility)
    first, last_point = between or (line.x[0], line.x[-1])
    below, above = edges[:-1] < first, edges[:-1] >= last_point
    return (
        float(panels[below].sum()),
        float(panels[~below & ~above].sum()),
        float(panels[above].sum()) + beyond,
    )


def unbounded(fragility: Fragility) -> AnalysisError:
    return AnalysisError(
        f"the annual rate of {fragility.name or 'the limit state'} is not finite: towards zero "
        "intensity the hazard grows faster than the fragility falls. Check the fragility's "
        "distribution and dispersion, and the hazard's slope"
    )
