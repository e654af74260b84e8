"""The floors of a model, from its masses, beams, diaphragms and supports."""

import numpy as np

from seismorisk.engines._inference._floor_nodes import one_node_each
from seismorisk.engines._inference._geometry import GIVE_FLOORS, Geometry, Member
from seismorisk.engines._inference._isolation import SHORT, ground_under, with_isolators_on_columns
from seismorisk.engines._inference._levels import LIGHT, TRACE, Level, floor_levels, typical
from seismorisk.engines._response import Floats
from seismorisk.errors import InputError

# A slab lies less than this share of a story above the ground, and may be too low to be a story.
_SLAB = 0.2


def stick_floors(model: Geometry, direction: int, sway: Floats, stories: int) -> list[int]:
    """Rows, base first. Each floor sways further than the one below. `stories` is 0 if unknown."""
    mass, supports = model.free_mass[:, direction - 1], _supports(model, direction)
    groups: dict[float, list[int]] = {}
    for row in np.flatnonzero(mass > 0).tolist():
        groups.setdefault(round(sway[row] / np.abs(sway).max(), 6), []).append(row)
    heaviest = max(mass[rows].sum() for rows in groups.values())
    floors = [rows for _, rows in sorted(groups.items()) if mass[rows].sum() >= TRACE * heaviest]
    heavy = [rows for rows in floors if mass[rows].sum() >= LIGHT * heaviest]
    if len(heavy) == stories:
        floors = heavy
    elif len(heavy) < len(floors) != stories:
        raise InputError(f"a light mass in it may be a floor or a tuned mass. {GIVE_FLOORS}")
    return [supports[0], *(max(rows, key=lambda row: mass[row]) for rows in floors)]


def frame_floors(model: Geometry, direction: int, vertical: int, sway: Floats) -> list[int]:
    """Rows, base first. `sway` is each node's deflection when its mass is pushed sideways."""
    heights, mass = model.points[:, vertical - 1], model.free_mass[:, direction - 1]
    supports = _supports(model, direction)
    ground, floors = floor_levels(model, direction, vertical, supports)
    story = typical([ground, *(floor.height for floor in floors)])
    above_base = floors[floors[0].height - ground < SHORT * story :]
    _refuse_isolators_within_a_floor(model, above_base, mass, sway)
    rows = one_node_each(model, floors, direction, vertical, sway)
    below = [row for row in supports if abs(heights[row] - ground) <= model.precision]
    base = ground_under(model, below, rows[0], vertical, story, sway)
    if heights[rows[0]] - ground < _SLAB * story and len(base) == 1:
        rows = rows[1:]  # a slab or a pedestal that moves with the ground
    elif len(base) > 1 and heights[rows[0]] - heights[base[1]] < _SLAB * story:
        base = base[:1]  # the slab on the isolators is the base
    if len(base) + len(rows) < 2:
        raise InputError(f"its masses lie hardly higher than its supports. {GIVE_FLOORS}")
    rows = [*base, *rows]
    first = int(heights[rows[1]] - ground < SHORT * story and len(rows) > 2)
    return rows[:first] + with_isolators_on_columns(model, rows[first:], vertical, sway)


def _supports(model: Geometry, direction: int) -> list[int]:
    rows = np.flatnonzero(model.held[:, direction - 1] & model.connected).tolist()
    if not rows:
        raise InputError(f"no support holds it in direction {direction}. Fix its base.")
    return sorted(rows, key=lambda row: (not model.fixed[row, direction - 1], model.tags[row]))


def _refuse_isolators_within_a_floor(
    model: Geometry, floors: list[Level], mass: Floats, sway: Floats
) -> None:
    def slides(link: Member, floor: Level) -> bool:
        ends = list(link.rows)
        heavy = mass[ends].min() > 0.5 * mass[floor.rows].max() > 0
        return link.bearing or bool(heavy and np.ptp(sway[ends]) > 0.2 * np.abs(sway[ends]).max())

    for floor in floors:
        rows = set(floor.rows)
        if any(e.link and rows.issuperset(e.rows) and slides(e, floor) for e in model.elements):
            raise InputError(
                f"two parts of it at the height {floor.height:g} slide on one another. "
                f"{GIVE_FLOORS} List a node below and a node above an isolation level."
            )
