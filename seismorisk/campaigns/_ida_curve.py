"""Where one record's IDA curve first reaches a limit state."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from seismorisk.campaigns._limit_states import LimitState
from seismorisk.engines._response import Outcome
from seismorisk.uncertainty._checks import Policy

# A slope is measured over at least this rise in intensity, so that it does not depend on how
# closely two runs happen to lie.
_SLOPE_SPAN = 1.05


class Point(NamedTuple):
    level: float
    drift: float
    """The largest drift that the run reached; NaN if it left none."""
    outcome: Outcome


class Bracket(NamedTuple):
    """The last run short of a limit state, and the first one past it."""

    low: float
    high: float
    """Infinite if no run reached the limit: the capacity is then censored at `low`."""
    capacity: float
    drifts: tuple[float, float] | None = None
    """At `low` and `high`, if the capacity was interpolated between them."""


def demand(point: Point, limit: float, policy: Policy) -> float | None:
    """The drift to hold against `limit`: infinite for a collapse, None if it is not known."""
    if point.outcome is Outcome.COMPLETED:
        return point.drift
    if point.outcome is Outcome.COLLAPSED or policy == "collapse":
        return math.inf
    if point.drift >= limit:  # it passed the limit before it failed
        return point.drift
    if policy == "ignore":
        return None
    return 0.0 if math.isnan(point.drift) else point.drift


def first_crossing(points: Sequence[Point], limit: LimitState, policy: Policy) -> Bracket:
    """`points` are in order of level. A curve that weaves back below the limit stays past it."""
    curve = [(0.0, 0.0)]
    for point in points:
        drift = demand(point, limit.drift, policy)
        if drift is None:
            continue
        low, low_drift = curve[-1]
        if point.outcome.failed:
            drift = max(drift, low_drift)  # it was cut short, so its own drift is a lower bound
        if math.isinf(drift):
            return Bracket(low, point.level, (low + point.level) / 2)
        if limit.slope and _is_flat(curve, point.level, drift, limit.slope):
            # The slope passed the limit between the middles of the last segment and of this one.
            return Bracket(low, point.level, low)
        if drift >= limit.drift:
            share = (limit.drift - low_drift) / (drift - low_drift)
            return Bracket(low, point.level, low + share * (point.level - low), (low_drift, drift))
        curve.append((point.level, drift))
    return Bracket(curve[-1][0], math.inf, curve[-1][0])


def hidden_flat(points: Sequence[Point], limit: LimitState, bracket: Bracket) -> float:
    """How far below the bracket the curve could have flattened unseen, within its last segment.

    The most is when that segment is elastic at first, and then as flat as the limit.
    """
    curve = [p for p in points if p.outcome is Outcome.COMPLETED and p.level <= bracket.low]
    earlier = [p for p in curve if p.level * _SLOPE_SPAN <= bracket.low]
    if not limit.slope or not earlier or not curve[0].drift:
        return 0.0
    before, last = earlier[-1], curve[-1]
    rise = last.level - before.level
    as_elastic = (last.drift - before.drift) * curve[0].level / curve[0].drift
    return min(rise, (as_elastic - rise) / (1 / limit.slope - 1))


def ends_flat(points: Sequence[Point], share: float) -> bool:
    """Whether the slope up to the last completed run is under `share` of the elastic slope."""
    done = [(p.level, p.drift) for p in points if p.outcome is Outcome.COMPLETED]
    return bool(done) and _is_flat([(0.0, 0.0), *done[:-1]], *done[-1], share)


def _is_flat(curve: list[tuple[float, float]], level: float, drift: float, share: float) -> bool:
    elastic = next((at / sway for at, sway in curve if sway > 0), None)
    if elastic is None:
        return False
    start, start_drift = next(p for p in reversed(curve) if p[0] * _SLOPE_SPAN <= level)
    return level - start < share * elastic * (drift - start_drift)
