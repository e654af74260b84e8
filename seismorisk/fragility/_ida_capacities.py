"""Capacities and fractiles of a set of IDA curves."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from seismorisk.campaigns._ida_curve import Bracket, Point, ends_flat, first_crossing
from seismorisk.campaigns._limit_states import LimitState
from seismorisk.engines._response import Outcome
from seismorisk.motions._arguments import Floats
from seismorisk.uncertainty._checks import Policy

Curves = Mapping[str, Sequence[Point]]
"""Each record's runs, in order of intensity."""

_ELASTIC_DRIFT = 0.01


def capacity(
    points: Sequence[Point], limit: LimitState, policy: Policy, beside: Sequence[LimitState] = ()
) -> Bracket:
    """The first crossing, but not before that of a limit in `beside` with a smaller drift.

    Only a limit with a slope can come too early: a curve may flatten at a small drift.
    """
    own = first_crossing(points, limit, policy)
    lesser = [other for other in beside if other.drift < limit.drift and not other.slope]
    if not (limit.slope and lesser):
        return own
    floor = first_crossing(points, max(lesser, key=lambda other: other.drift), policy)
    if floor.capacity <= own.capacity:
        return own
    if math.isinf(floor.high) and ends_flat(points, limit.slope):
        return Bracket(floor.low, floor.low, floor.low)
    return floor


def capacities(
    curves: Curves, limit: LimitState, policy: Policy, beside: Sequence[LimitState] = ()
) -> dict[str, Bracket]:
    """A record with no usable run says nothing, not even a lower bound, and is absent."""
    found = {name: capacity(points, limit, policy, beside) for name, points in curves.items()}
    return {name: bracket for name, bracket in found.items() if bracket.capacity > 0}


def slope_cautions(curves: Curves, limits: Sequence[LimitState]) -> list[str]:
    first = (next((p for p in c if p.outcome is Outcome.COMPLETED), None) for c in curves.values())
    largest = max((point.drift for point in first if point), default=0.0)
    if largest <= _ELASTIC_DRIFT or not any(limit.slope for limit in limits):
        return []
    return [
        f"an elastic slope was read from a run at {largest:.1%} drift, which may have "
        "yielded; start the search at a lower intensity"
    ]


def fractiles(curves: Curves, drifts: Floats, shares: Sequence[float], policy: Policy) -> Floats:
    """Fractiles of the intensity that first brings each drift: one row a drift.

    A fractile that would depend on the value of a censored record is NaN.
    """
    table = np.full((len(drifts), len(shares)), np.nan)
    for row, drift in zip(table, drifts, strict=True):
        brackets = capacities(curves, LimitState("drift", float(drift)), policy).values()
        if not brackets:
            continue
        least = np.array([bracket.capacity for bracket in brackets])
        censored = np.array([math.isinf(bracket.high) for bracket in brackets])
        low = np.quantile(least, shares)
        high = np.quantile(np.where(censored, 1e6 * least.max(), least), shares)
        row[:] = np.where(np.isclose(low, high, rtol=1e-9), low, np.nan)
    return table
