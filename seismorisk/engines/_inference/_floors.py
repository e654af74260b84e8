"""The floors of a model, from its masses, beams, diaphragms and supports."""

import collections
import itertools
from dataclasses import dataclass

import numpy as np

from seismorisk.engines._inference._geometry import Geometry, Member
from seismorisk.engines._inference._isolation import SHORT, ground_under, only_links_between
from seismorisk.engines._response import Floats
from seismorisk.errors import InputError

# Shares of the heaviest level's mass: of a floor, and of a light floor that has beams.
_HEAVY, _LIGHT = 0.1, 0.01
# Levels closer than this share of a story are one floor, as the edges of a panel zone are.
_ONE_FLOOR = 0.3
_CURE = "Give one node for each floor, from the base up, with --floors (floors= in Python)."


@dataclass(frozen=True)
class _Level:
    height: float
    rows: list[int]
    mass: float
    span: float
    """The length of the beams, ties and slabs that lie in it."""


def stick_floors(model: Geometry, direction: int, sway: Floats) -> list[int]:
    """Rows, base first. Each floor of a stick sways further than the one below it."""
    mass, supports = model.free_mass[:, direction - 1], _supports(model, direction)
    groups: dict[float, list[int]] = {}
    for row in np.flatnonzero(mass > 0).tolist():
        groups.setdefault(round(sway[row] / np.abs(sway).max(), 6), []).append(row)
    heaviest = max(mass[rows].sum() for rows in groups.values())
    floors = [rows for _, rows in sorted(groups.items()) if mass[rows].sum() >= _LIGHT * heaviest]
    if any(mass[rows].sum() < _HEAVY * heaviest for rows in floors):
        raise InputError(f"a light mass in it may be a floor or a tuned mass. {_CURE}")
    return [supports[0], *(max(rows, key=lambda row: mass[row]) for rows in floors)]


def frame_floors(model: Geometry, direction: int, vertical: int, sway: Floats) -> list[int]:
    """Rows, base first. `sway` is each node's deflection when its mass is pushed sideways."""
    heights, mass = model.points[:, vertical - 1], model.free_mass[:, direction - 1]
    levels = _levels(model, direction, vertical)
    heaviest, widest = max(level.mass for level in levels), max(level.span for level in levels)
    massed = [
        level
        for level in levels
        if level.mass >= heaviest * (_LIGHT if level.span > 0.3 * widest else _HEAVY)
    ]
    supports = _supports(model, direction)
    ground = _ground_level(model, supports, heights, massed[0].height)
    massed = _without_members_mass(massed, levels, ground)
    story = _typical([ground, *(level.height for level in massed)])
    if story <= model.precision:
        raise InputError(f"its masses lie no higher than its supports. {_CURE}")
    groups = [[massed[0]]]
    for lower, upper in itertools.pairwise(massed):
        near = upper.height - groups[-1][0].height < _ONE_FLOOR * story
        if near and not only_links_between(model, heights, lower.height, upper.height):
            groups[-1].append(upper)
        else:
            groups.append([upper])
    floors = [_main_level(group, levels, story) for group in groups]
    _refuse_a_floor_without_mass(levels, floors, ground, story)
    _refuse_isolators_within_a_floor(
        model, floors[floors[0].height - ground < SHORT * story :], mass, sway
    )
    rows = _one_node_each(model, floors, direction, vertical, sway)
    below = [row for row in supports if abs(heights[row] - ground) <= model.precision]
    base = ground_under(model, below, rows[0], vertical, story, sway)
    if heights[rows[0]] - ground < _ONE_FLOOR * story and len(base) == 1:
        rows = rows[1:]  # a slab or a pedestal that moves with the ground
    elif heights[rows[0]] - heights[base[-1]] < _ONE_FLOOR * story:
        base = base[:1]  # the slab on the isolators is the base
    if len(base) + len(rows) < 2:
        raise InputError(f"its masses lie hardly higher than its supports. {_CURE}")
    return [*base, *rows]


def _supports(model: Geometry, direction: int) -> list[int]:
    rows = np.flatnonzero(model.held[:, direction - 1] & model.connected).tolist()
    if not rows:
        raise InputError(f"no support holds it in direction {direction}. Fix its base.")
    return sorted(rows, key=lambda row: (not model.fixed[row, direction - 1], model.tags[row]))


def _levels(model: Geometry, direction: int, vertical: int) -> list[_Level]:
    heights, order = model.points[:, vertical - 1], np.argsort(model.points[:, vertical - 1])
    groups = np.split(order, 1 + np.flatnonzero(np.diff(heights[order]) > model.precision))
    level_of = {row: number for number, rows in enumerate(groups) for row in rows.tolist()}
    spans = [0.0] * len(groups)
    for member in (*model.elements, *model.ties[direction - 1]):
        if len(numbers := {level_of[row] for row in member.rows}) == 1:
            spans[numbers.pop()] += float(np.ptp(model.points[list(member.rows)], axis=0).max())
    mass = model.free_mass[:, direction - 1]
    return [
        _Level(float(heights[rows[0]]), rows.tolist(), float(mass[rows].sum()), span)
        for rows, span in zip(groups, spans, strict=True)
    ]


def _ground_level(model: Geometry, supports: list[int], heights: Floats, lowest: float) -> float:
    """The highest level that is held, under the masses. A spring at a floor is not the ground."""
    framed = {row for element in model.elements if not element.link for row in element.rows}
    under = [row for row in supports if heights[row] <= lowest + model.precision]
    if not under:
        raise InputError(f"its masses lie below its supports. {_CURE}")
    firm = [heights[row] for row in under if row in framed and heights[row] < lowest]
    return float(max(firm, default=heights[under].min()))


def _typical(heights: list[float]) -> float:
    """The story that half of the building's height is no taller than."""
    gaps = np.sort(np.diff(heights))
    return float(gaps[np.searchsorted(np.cumsum(gaps), gaps.sum() / 2)])


def _without_members_mass(
    massed: list[_Level], levels: list[_Level], ground: float
) -> list[_Level]:
    """Where floors have beams, the mass part way up a column or a brace is not a floor."""
    widest = max(level.span for level in levels)
    framed = [
        level.height for level in levels if level.span > 0.05 * widest and level.height > ground
    ]
    if not framed:
        return massed
    near = _ONE_FLOOR * _typical([ground, *framed]) / 2
    kept = [m for m in massed if np.abs(np.subtract([ground, *framed], m.height)).min() <= near]
    if not any(level.height > ground + near for level in kept):
        return massed
    heaviest = max(level.mass for level in kept)
    others = [level for level in massed if level not in kept]
    if all(level.height > kept[-1].height and level.mass > 0.4 * heaviest for level in others):
        return massed  # a stick on a podium or on a foundation beam
    # Between levels that are much further apart than they are wide, there may be more floors.
    slender = _typical([ground, *(level.height for level in kept)]) > 2 * widest
    for level in others:
        if level.mass > 0.4 * heaviest and (slender or level.height > kept[-1].height):
            raise InputError(
                f"it has a large mass at the height {level.height:g}, but no beams there, so "
                f"that level may or may not be a floor. {_CURE}"
            )
    return kept


def _main_level(group: list[_Level], levels: list[_Level], story: float) -> _Level:
    """The beams' centre line, even if the mass is on the edge of a panel zone."""
    low, high = group[0].height - _ONE_FLOOR * story / 2, group[-1].height + _ONE_FLOOR * story / 2
    heaviest = max(group, key=lambda level: level.mass)
    widest = max((level for level in levels if low <= level.height <= high), key=lambda v: v.span)
    return widest if widest.span > 2 * heaviest.span else heaviest


def _refuse_a_floor_without_mass(
    levels: list[_Level], floors: list[_Level], ground: float, story: float
) -> None:
    known = np.array([ground, *(floor.height for floor in floors)])
    least = 0.6 * min(floor.span for floor in floors if floor is floors[-1] or floor.span)
    for level in levels:
        apart = np.abs(known - level.height).min() > _ONE_FLOOR * story
        if ground < level.height < known[-1] and apart and level.span > least > 0:
            raise InputError(
                f"it has beams at the height {level.height:g}, but hardly any mass there, so that "
                f"level may or may not be a floor. {_CURE}"
            )


def _refuse_isolators_within_a_floor(
    model: Geometry, floors: list[_Level], mass: Floats, sway: Floats
) -> None:
    def slides(link: Member, floor: _Level) -> bool:
        ends = list(link.rows)
        heavy = mass[ends].min() > 0.5 * mass[floor.rows].max() > 0
        return link.bearing or bool(heavy and np.ptp(sway[ends]) > 0.2 * np.abs(sway[ends]).max())

    for floor in floors:
        rows = set(floor.rows)
        if any(e.link and rows.issuperset(e.rows) and slides(e, floor) for e in model.elements):
            raise InputError(
                f"two parts of it at the height {floor.height:g} slide on one another. {_CURE} "
                "List a node below and a node above an isolation level."
            )


def _one_node_each(
    model: Geometry, floors: list[_Level], direction: int, vertical: int, sway: Floats
) -> list[int]:
    """A diaphragm's own node, or else one with mass on the column line that most floors have."""
    mass, plan = model.free_mass[:, direction - 1], np.delete(model.points, vertical - 1, axis=1)
    ties = [tie for tie in model.ties[direction - 1] if tie.kind == "rigidDiaphragm"]
    retained = collections.Counter(tie.rows[0] for tie in ties)
    choices = []
    for floor in floors:
        rows = [row for row in floor.rows if not model.held[row, direction - 1]]
        if mass[rows].any():
            # A tuned mass or a hanging part does not move with the floor.
            rows.sort(key=lambda row: sway[row])
            usual = sway[rows[np.searchsorted(np.cumsum(mass[rows]), mass[rows].sum() / 2)]]
            rows = [row for row in rows if abs(sway[row] - usual) <= 0.3 * abs(usual)]
        most = max(retained[row] for row in rows)
        rows = [row for row in rows if retained[row] == most]
        choices.append([row for row in rows if mass[row] >= _HEAVY * mass[rows].max()])

    def line(row: int) -> tuple[int, ...]:
        return tuple(np.round(plan[row] / (100 * model.precision)).astype(int).tolist())

    floors_on = collections.Counter(key for rows in choices for key in set(map(line, rows)))
    # In 3D the corners also move with torsion. In 2D the first column line is the usual choice.
    centre = np.average(plan, axis=0, weights=mass) if plan.shape[1] > 1 else plan.min(axis=0)

    def rank(row: int) -> tuple[float, ...]:
        distance = round(float(np.linalg.norm(plan[row] - centre)) / (100 * model.precision))
        return -floors_on[line(row)], distance, *line(row), -mass[row], model.tags[row]

    return [min(rows, key=rank) for rows in choices]
