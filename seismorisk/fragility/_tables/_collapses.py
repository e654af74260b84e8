"""Knowing a collapse that a table gives as a number, such as a drift of 0.5 or 999.

Interpolating towards such a number would put every capacity just above the last sound run.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from seismorisk.campaigns._ida_curve import Point, ends_flat
from seismorisk.campaigns._limit_states import COLLAPSE
from seismorisk.engines._response import Outcome
from seismorisk.errors import InputError
from seismorisk.fragility._ida_capacities import Curves

_LARGEST_DRIFT, _LARGEST_FIRST_DRIFT, _LEAST_MARKER = 0.3, 0.1, 0.03


def with_collapses(curves: Curves, collapse_drift: float, heading: str) -> dict[str, list[Point]]:
    """Marks each run that jumps past `collapse_drift`, or has the table's marker as its drift."""
    marker = _marker(curves)
    found = {name: list(_marked(runs, collapse_drift, marker)) for name, runs in curves.items()}
    # In percent, a curve passes the largest ratio while it is still straight.
    standing = [
        [p.drift for p in runs if p.outcome is Outcome.COMPLETED] for runs in found.values()
    ]
    firsts = [
        runs[0].drift for runs in curves.values() if runs and runs[0].outcome is Outcome.COMPLETED
    ]
    if (firsts and np.median(firsts) > _LARGEST_FIRST_DRIFT) or np.median(
        [max(drifts, default=0) for drifts in standing]
    ) > _LARGEST_DRIFT:
        raise InputError(
            f"the values under {heading!r} are too large for drift ratios. If they are "
            "percentages, put % in the heading or in a title; if they are collapses, write collapse"
        )
    return found


def _marked(runs: Sequence[Point], collapse_drift: float, marker: float | None) -> Iterator[Point]:
    sound: list[Point] = []
    fell = False
    for run in runs:
        whole = run._replace(outcome=Outcome.COMPLETED)
        if sound:
            jumps = fell or ends_flat([*sound, whole], COLLAPSE.slope or 0)
        else:
            jumps = run.drift > max(_LARGEST_DRIFT, collapse_drift)
        if run.drift == marker or (run.drift >= collapse_drift and jumps):
            run = run._replace(outcome=Outcome.COLLAPSED)
        fell |= run.outcome is Outcome.COLLAPSED
        if run.outcome is Outcome.COMPLETED:
            sound.append(run)
        yield run


def _marker(curves: Curves) -> float | None:
    """The largest drift, if many records have exactly that one and share no other as widely."""
    shared = Counter(
        drift for runs in curves.values() for drift in {p.drift for p in runs if p.drift > 0}
    )
    largest = max(shared, default=0.0)
    count = shared.pop(largest, 0)
    if largest < _LEAST_MARKER or count < max(2, min(3, len(curves)), len(curves) / 10):
        return None
    return largest if max(shared.values(), default=0) < max(count, 0.8 * len(curves)) else None
