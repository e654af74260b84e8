"""Which heights of a frame are floors. Where that is unclear, the model is refused."""

import bisect
from dataclasses import dataclass, replace

import numpy as np

from seismorisk.engines._inference._geometry import GIVE_FLOORS, Geometry
from seismorisk.errors import InputError

TRACE, LIGHT = 0.005, 0.25
"""Shares of a floor's mass: too little to count, and what its members alone may have."""
# Shares of a story: the least length of a beam, and the most that a panel zone reaches from it.
_BEAM, _PANEL = 0.25, 0.15
# Shares of the roof's mass, and of a story, that make what stands on the roof another story.
_TOP_MASS, _TOP_RISE = 0.03, 0.5


@dataclass(frozen=True)
class Level:
    height: float
    rows: list[int]
    mass: float
    beam: float
    """The longest unbroken run of beams, ties or slabs that lies in it."""


def typical(heights: list[float]) -> float:
    """The story that half of the building's height is no taller than."""
    gaps = np.sort(np.diff(heights))
    return float(gaps[np.searchsorted(np.cumsum(gaps), gaps.sum() / 2)])


def floor_levels(
    model: Geometry, direction: int, vertical: int, supports: list[int]
) -> tuple[float, list[Level]]:
    """The height of the ground, and the floors from the lowest up."""
    levels = _levels(model, direction, vertical)
    bottom, heaviest = levels[0].height, max(level.mass for level in levels)
    widest = max(level.beam for level in levels[1:])
    story = typical([bottom, *(v.height for v in levels[1:] if v.beam >= 0.3 * widest)])
    framed = [level for level in levels if level.beam >= _BEAM * story]
    # The mass on the edges of a panel zone belongs to the floor of its beams.
    loose = []
    for level in (level for level in levels if level not in framed and level.mass > 0):
        apart = [abs(floor.height - level.height) for floor in framed]
        if apart and min(apart) < _PANEL * story:
            place = int(np.argmin(apart))
            framed[place] = replace(framed[place], mass=framed[place].mass + level.mass)
        elif level.mass >= TRACE * heaviest:
            loose.append(level)
    floors = [level for level in framed if level.mass >= TRACE * heaviest]
    lowest = min(v.height for v in floors + loose if v in floors or v.mass >= LIGHT * heaviest)
    ground = _ground(model, supports, vertical, lowest)
    loose = [level for level in loose if level.height >= ground]
    if max(level.height for level in floors + loose) <= ground + model.precision:
        raise InputError(f"its masses lie no higher than its supports. {GIVE_FLOORS}")
    roof = floors[-1].height if floors else -np.inf
    for level in (level for level in loose if level.height < roof):
        _refuse_unless_on_members(model, level, floors, ground, direction)
    floors += _without_beams(model, [v for v in loose if v.height > roof], floors, ground, vertical)
    _refuse_a_floor_without_mass(framed, floors, ground)
    return ground, floors


def _levels(model: Geometry, direction: int, vertical: int) -> list[Level]:
    heights, order = model.points[:, vertical - 1], np.argsort(model.points[:, vertical - 1])
    groups = np.split(order, 1 + np.flatnonzero(np.diff(heights[order]) > model.precision))
    level_of = {row: number for number, rows in enumerate(groups) for row in rows.tolist()}
    lying: list[list[tuple[int, ...]]] = [[] for _ in groups]
    for member in (*model.elements, *model.ties[direction - 1]):
        if len(numbers := {level_of[row] for row in member.rows}) == 1:
            lying[numbers.pop()].append(member.rows)
    mass = model.free_mass[:, direction - 1]
    return [
        Level(float(heights[rows[0]]), rows.tolist(), float(mass[rows].sum()), _run(model, members))
        for rows, members in zip(groups, lying, strict=True)
    ]


def _run(model: Geometry, members: list[tuple[int, ...]]) -> float:
    longest = 0.0
    for at in model.points.T:
        start = end = -np.inf
        for low, high in sorted((at[list(rows)].min(), at[list(rows)].max()) for rows in members):
            start, end = (start if low <= end + model.precision else low), max(end, high)
            longest = max(longest, float(end - start))
    return longest


def _ground(model: Geometry, supports: list[int], vertical: int, lowest: float) -> float:
    """The highest level that is held, under the floors. A spring at a floor is not the ground."""
    heights = model.points[:, vertical - 1]
    framed = {row for element in model.elements if not element.link for row in element.rows}
    under = [row for row in supports if heights[row] <= lowest + model.precision]
    if not under:
        raise InputError(f"its masses lie below its supports. {GIVE_FLOORS}")
    firm = [heights[row] for row in under if row in framed and heights[row] < lowest]
    lower = [heights[row] for row in under if heights[row] < lowest - model.precision]
    # Without firm supports the model stands on springs: on isolators, or all along its piles.
    piles = len(set(np.round(np.divide(lower, model.precision)))) > 1
    return float(max(firm, default=heights[under].max() if piles else heights[under].min()))


def _refuse_unless_on_members(
    model: Geometry, level: Level, floors: list[Level], ground: float, direction: int
) -> None:
    """Mass between two floors that have beams is usually that of the columns or the braces."""
    place = bisect.bisect([floor.height for floor in floors], level.height)
    above, below = floors[place], floors[place - 1].height if place else ground
    massed = [row for row in level.rows if model.free_mass[row, direction - 1] > 0]
    columns = np.ptp(model.points[massed], axis=0).max() > model.precision
    at_the_foot = level.height - ground < _PANEL * (above.height - ground)
    if level.mass < LIGHT * above.mass or at_the_foot:
        return
    if not columns or above.height - below > 1.5 * above.beam:
        raise _unclear(level, "a large mass, but no beams")


def _without_beams(
    model: Geometry, levels: list[Level], under: list[Level], ground: float, vertical: int
) -> list[Level]:
    """The floors of a wall or a stick, which may stand on the floors `under` it."""
    foot = under[-1].height if under else ground
    least = _TOP_MASS * (under[-1].mass if under else max(level.mass for level in levels))
    levels = [level for level in levels if level.mass >= least]
    floors = [v for v in levels if v.mass >= LIGHT * max(level.mass for level in levels)]
    if levels and levels[-1] not in floors:
        floors.append(levels[-1])
    # A pitched roof, a parapet or a tuned mass is not a story.
    while floors:
        lower = [ground, *(floor.height for floor in (*under, *floors[:-1]))]
        story = typical(lower) if len(lower) > 1 else 0.0
        rise, top = floors[-1].height - lower[-1], floors[-1]
        light = top.mass < LIGHT * 2 * max(floor.mass for floor in (*under, *floors))
        low = rise < _TOP_RISE * min(np.diff(lower)[-1:], default=0.0)
        rafters = rise < story and not _has_columns(model, lower[-1], top.height, vertical)
        if not (rafters or (light and low)):
            break
        floors.pop()
    rises = np.diff([foot, *(floor.height for floor in floors)])
    rises = rises[rises > model.precision]
    for level in (v for v in levels if floors and v not in floors and v.height < floors[-1].height):
        if level.mass > 2 * least and rises.max() > 1.6 * rises.min():
            raise _unclear(level, "a light mass")
    return floors


def _has_columns(model: Geometry, low: float, high: float, vertical: int) -> bool:
    """Whether anything but sloping rafters joins two heights."""
    for member in (*model.elements, *(tie for ties in model.ties for tie in ties)):
        points = model.points[list(member.rows)]
        extent, heights = np.ptp(points, axis=0), points[:, vertical - 1]
        steep = extent[vertical - 1] > 1.5 * np.delete(extent, vertical - 1).max()
        at_top = member.link and heights.min() >= high - model.precision
        if at_top or (steep and heights.min() < (low + high) / 2 <= heights.max()):
            return True
    return False


def _refuse_a_floor_without_mass(framed: list[Level], floors: list[Level], ground: float) -> None:
    known = np.array([ground, *(floor.height for floor in floors)])
    story, least = typical(known.tolist()), 0.6 * min(floor.beam for floor in floors)
    for level in framed:
        apart = np.abs(known - level.height).min() > 0.3 * story
        if ground < level.height < known[-1] and apart and level.beam > least:
            raise _unclear(level, "beams, but hardly any mass")


def _unclear(level: Level, what: str) -> InputError:
    return InputError(
        f"at the height {level.height:g} it has {what}, so that level may or may not be a floor. "
        f"{GIVE_FLOORS}"
    )
