"""A smooth curve through a hazard table, which shows how far straight lines may be from it."""

import numpy as np

from seismorisk.motions._arguments import Floats
from seismorisk.risk._integration import LogLine

_FRACTIONS = np.linspace(0, 1, 13)[1:-1]
_BEYOND = np.linspace(0, 4, 21)[1:]  # in ln(intensity)
_LEAST_STEP = 0.2  # Closer levels show rounding more than they show a bend.


def smoothed(line: LogLine) -> LogLine:
    """Parabolas in log-log through the points of `line`, and beyond both of its ends."""
    x, y = line.x, line.y
    steps, bends = np.diff(x), _bends(x, y)
    bent = np.flatnonzero(np.abs(bends) * steps**2 > 1e-3)
    inner_x = x[bent, None] + steps[bent, None] * _FRACTIONS
    bulges = (bends * steps**2)[bent, None] * _FRACTIONS * (_FRACTIONS - 1)
    inner_y = np.clip(np.interp(inner_x, x, y) + bulges, y[bent + 1, None], y[bent, None])
    # Equal rates at the start may have been rounded or capped, so they are passed over.
    first = np.flatnonzero(y == y[0])[-1]
    below = y[0] + _continued(x[first:], y[first:], -_BEYOND)
    above = y[-1] + _continued(x[::-1], y[::-1], _BEYOND)
    all_x = np.concatenate([x[0] - _BEYOND, x, inner_x.ravel(), x[-1] + _BEYOND])
    all_y = np.concatenate(
        [np.maximum.accumulate(below), y, inner_y.ravel(), np.minimum.accumulate(above)]
    )
    order = np.argsort(all_x)
    x, y = all_x[order], all_y[order]
    return LogLine(x, y, (y[0] - y[1]) / (x[1] - x[0]), line.k_above)


def _bends(x: Floats, y: Floats) -> Floats:
    """Half the curvature of each segment: the lesser of those at its ends, if they agree."""
    at_points = np.diff(np.diff(y) / np.diff(x)) / (x[2:] - x[:-2])
    if not at_points.size:
        return np.zeros(1)
    left, right = np.append(at_points[0], at_points), np.append(at_points, at_points[-1])
    return np.where(left * right > 0, np.where(abs(left) < abs(right), left, right), 0)


def _continued(x: Floats, y: Floats, offsets: Floats) -> Floats:
    """The change in y at `offsets` from the first point. A hazard curve bends only downward."""
    kept = [0]
    for index in range(1, x.size):
        if len(kept) < 3 and abs(x[index] - x[kept[-1]]) >= _LEAST_STEP:
            kept.append(index)
    kept = kept if len(kept) > 1 else [0, x.size - 1]
    step, bend = x[kept[1]] - x[0], min(_bends(x[kept], y[kept])[0], 0)
    slope = min((y[kept[1]] - y[0]) / step - bend * step, 0)
    return np.asarray(
        np.maximum(slope * offsets + bend * offsets**2, 0 if offsets[0] < 0 else -200)
    )
