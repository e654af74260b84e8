"""Telling an isolation level, which reports a displacement, from a story, which has a drift."""

import itertools
from collections.abc import Sequence

import numpy as np

from seismorisk.engines._inference._geometry import GIVE_FLOORS, Geometry
from seismorisk.engines._response import Floats
from seismorisk.errors import InputError

SHORT = 0.45
"""An isolation level is lower than this share of a story."""
_SHORT_SPRING = 0.3
# Base springs that take less than this share of the first floor's sway only stand in for a support.
_SOFT = 0.02


def only_links_between(model: Geometry, heights: Floats, low: float, high: float) -> bool:
    """Whether springs or bearings, and nothing else, cross some level between two heights."""
    inside = np.unique(
        heights[(heights > low - model.precision) & (heights < high + model.precision)]
    )
    ends = [(heights[list(e.rows)].min(), heights[list(e.rows)].max(), e) for e in model.elements]
    for bottom, top in itertools.pairwise(inside):
        crossing = [element for a, b, element in ends if a < (bottom + top) / 2 < b]
        if top - bottom > model.precision and crossing and all(e.link for e in crossing):
            return True
    return False


def isolation_levels(
    model: Geometry, rows: Sequence[int], levels: Sequence[float], vertical: int | None
) -> tuple[int, ...]:
    """The places in `rows` of the nodes that lie below an isolation level."""
    rises = np.diff(levels)
    story = np.median(rises[rises > SHORT * rises.max()])
    short = np.flatnonzero(rises[:-1] < SHORT * story).tolist()  # a story stands on each
    if vertical is None:
        return tuple(place for place in short if rises[place] == 0)
    heights = model.points[:, vertical - 1]

    def isolated(place: int) -> bool:
        low, high = heights[list(rows[place : place + 2])]
        flat = (
            element
            for element in model.elements
            if element.link and np.ptp(heights[list(element.rows)]) <= model.precision
            if low - model.precision <= heights[element.rows[0]] <= high + model.precision
        )
        if high - low <= model.precision:
            return any(flat)
        on_ground = (e for e in flat if e.bearing or model.fixed[list(e.rows)].all(axis=1).any())
        # Springs may also be the stories of a stick, so they must be lower than bearings.
        bearings = any(e.bearing for e in model.elements)
        if high - low > _SHORT_SPRING * story and not bearings:
            return False
        return only_links_between(model, heights, low, high) or any(on_ground)

    return tuple(filter(isolated, short))


def ground_under(
    model: Geometry, supports: list[int], first: int, vertical: int, story: float, sway: Floats
) -> list[int]:
    """The support under the row `first`, and then the node above it if it is on isolators."""
    heights, plan = model.points[:, vertical - 1], np.delete(model.points, vertical - 1, axis=1)

    def elsewhere(row: int) -> bool:
        return bool(np.abs(plan[row] - plan[first]).max() > model.precision)

    ground = min(supports, key=elsewhere)
    reach = heights[ground] + SHORT * story
    above = np.abs(sway[heights > reach]).min(initial=np.inf, where=sway[heights > reach] != 0)
    framed = {row for element in model.elements if not element.link for row in element.rows}
    tops = [
        top
        for element in model.elements
        if element.link and len(element.rows) == 2
        for bottom, top in (element.rows, element.rows[::-1])
        if heights[top] <= reach and abs(sway[top]) > abs(sway[bottom])
        if element.bearing or (bottom in supports and abs(sway[top]) > _SOFT * above)
        if top in framed or model.mass[top].any() or element.bearing
    ]
    return (
        [ground, min(tops, key=lambda row: (elsewhere(row), model.tags[row]))] if tops else [ground]
    )


def with_isolators_on_columns(
    model: Geometry, rows: list[int], vertical: int, sway: Floats
) -> list[int]:
    """`rows`, with the node under any bearings that stand at the top of a story's columns."""
    heights, found, sliding = model.points[:, vertical - 1], rows[:1], []
    for below, above in itertools.pairwise(rows):
        rise = heights[above] - heights[below]
        links = [
            (element, sorted(element.rows, key=lambda row: abs(sway[row])))
            for element in model.elements
            if element.link and len(element.rows) == 2
            if heights[below] + rise / 2 < heights[list(element.rows)].min()
            if heights[list(element.rows)].max() <= heights[above] + model.precision
        ]
        bearings = [low for element, (low, _) in links if element.bearing]
        found += [*bearings[:1], above]
        slips = [abs(sway[high] - sway[low]) for _, (low, high) in links]
        if not bearings and sum(slip > 0.7 * abs(sway[above] - sway[below]) for slip in slips) > 1:
            sliding.append(heights[above])
    # If every story slides on springs, they are how its stiffness is modelled.
    if len(sliding) == 1 < len(rows) - 1:
        raise InputError(
            f"springs under the height {sliding[0]:g} take most of that story's sway, so they may "
            f"be isolators. {GIVE_FLOORS} List a node below and a node above an isolation level."
        )
    return found
