"""The node at which each floor's motion is read."""

import collections

import numpy as np

from seismorisk.engines._inference._geometry import Geometry
from seismorisk.engines._inference._levels import Level
from seismorisk.engines._response import Floats


def one_node_each(
    model: Geometry, floors: list[Level], direction: int, vertical: int, sway: Floats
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
        choices.append([row for row in rows if mass[row] >= 0.1 * mass[rows].max()])

    def line(row: int) -> tuple[int, ...]:
        return tuple(np.round(plan[row] / (100 * model.precision)).astype(int).tolist())

    floors_on = collections.Counter(key for rows in choices for key in set(map(line, rows)))
    # In 3D the corners also move with torsion. In 2D the first column line is the usual choice.
    centre = np.average(plan, axis=0, weights=mass) if plan.shape[1] > 1 else plan.min(axis=0)

    def rank(row: int) -> tuple[float, ...]:
        distance = round(float(np.linalg.norm(plan[row] - centre)) / (100 * model.precision))
        return -floors_on[line(row)], distance, *line(row), -mass[row], model.tags[row]

    return [min(rows, key=rank) for rows in choices]


def with_mass(model: Geometry, row: int, direction: int, vertical: int, reach: float) -> int | None:
    """The row itself, or the nearest node of its floor that has mass, or None.

    Newmark's method gives a freedom with no mass an acceleration that jumps from step to step.
    """
    mass, group = model.free_mass[:, direction - 1], {row}
    ties = [set(tie.rows) for tie in model.ties[direction - 1]]
    while joined := [tie for tie in ties if len(tie & group) == 1]:
        group.update(*joined)
    if model.held[row, direction - 1] or mass[list(group)].sum() > 0.01 * mass.max():
        return row
    apart = model.points - model.points[row]
    floor = np.abs(apart[:, vertical - 1]) <= reach
    heavy = np.flatnonzero(floor & (mass > max(0.1 * mass[floor].max(), 1e-3 * mass.max())))
    return int(heavy[np.linalg.norm(apart[heavy], axis=1).argmin()]) if heavy.size else None
