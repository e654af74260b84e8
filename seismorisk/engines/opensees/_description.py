"""A model that stands in OpenSees, as plain data for its check, its pictures and the store."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from seismorisk import units
from seismorisk.engines._inference._geometry import Geometry
from seismorisk.engines._inference._units import unit_of
from seismorisk.engines._response import Floats
from seismorisk.engines.opensees._built import Built
from seismorisk.engines.opensees._modal import Modal
from seismorisk.structures._recording import Command
from seismorisk.structures._setup import Layout

_MODES_DRAWN = 3
_NAMED_BY_TYPE = ("element", "uniaxialMaterial", "nDMaterial", "section", "geomTransf")


def sketch(model: Geometry, layout: Layout) -> dict[str, Any]:
    """The model's elevation in the plane of shaking, in metres."""
    points = _points(model, layout)[:, [0, 2]].round(4).tolist()
    ends = [(points[a], points[b]) for a, b in _lines(model)]
    return {
        "members": [[*a, *b] for a, b in ends if a != b],
        "springs": [a for a, b in ends if a == b],
        "supports": [points[row] for row in _supports(model, layout)],
        "floors": [points[model.row[layout.nodes[place]]] for place in layout.floors],
    }


def check(
    built: Built, model: Geometry, found: Modal, damping: Floats, warnings: Sequence[str]
) -> dict[str, Any]:
    """The fields of a `ModelCheck`."""
    layout, floors = built.setup.layout, built.setup.layout.floors
    up = _order(layout)[-1]
    down = -model.load[:, up - 1] if up <= model.load.shape[1] else np.zeros(len(model.tags))
    return {
        "periods": found.eigen.periods.tolist(),
        "mass_ratios": found.eigen.mass_ratios.tolist(),
        "damping_ratios": damping.tolist(),
        "floors": [layout.nodes[place] for place in floors],
        "story_heights_m": [round(h * units.g / layout.g, 6) for h in layout.story_heights],
        "isolation_levels": [layout.nodes[place : place + 2] for place in layout.isolated],
        "floor_masses": built.by_floor(model.tags, model.mass[:, layout.direction - 1])[
            floors
        ].tolist(),
        "floor_loads": (built.by_floor(model.tags, down)[floors] + 0.0).tolist(),
        "g": layout.g,
        "length_unit": unit_of(layout.g),
        "direction": layout.direction,
        "handler": built.setup.handler[0],
        "warnings": list(warnings),
        "picture": _picture(built, model, found),
    }


def commands_used(calls: Sequence[Command]) -> list[str]:
    return sorted({str(call[1]) for call in calls if call[0] in _NAMED_BY_TYPE})


def _picture(built: Built, model: Geometry, found: Modal) -> dict[str, Any]:
    """Points and their motion in each mode, as along the shaking, across it, and up."""
    layout, freedoms = built.setup.layout, built.freedoms
    drawn = found.eigen.excited[:_MODES_DRAWN].tolist()
    others = (mode for mode in range(len(found.nodal)) if mode not in drawn)
    drawn = sorted([*drawn, *itertools.islice(others, _MODES_DRAWN - len(drawn))])
    moves = np.zeros((len(drawn), len(model.tags), 3))
    for column, axis in enumerate(_order(layout)):
        places = freedoms.along(axis)
        rows = [model.row[node] for node in freedoms.node[places].tolist()]
        moves[:, rows, column] = found.nodal[np.ix_(drawn, places)]
    roof = moves[:, model.row[layout.nodes[-1]], 0]
    moves /= (np.abs(moves).max(axis=(1, 2), initial=1e-300) * np.where(roof < 0, -1, 1))[
        :, None, None
    ]
    return {
        "points": _points(model, layout).round(4).tolist(),
        "lines": _lines(model),
        "supports": _supports(model, layout),
        "floors": {
            str(layout.nodes[place]): model.row[layout.nodes[place]] for place in layout.floors
        },
        "modes": {
            str(mode + 1): own.round(3).tolist() for mode, own in zip(drawn, moves, strict=True)
        },
    }


def _supports(model: Geometry, layout: Layout) -> list[int]:
    return np.flatnonzero(model.fixed[:, layout.direction - 1] & model.connected).tolist()


def _order(layout: Layout) -> list[int]:
    up = layout.vertical or (2 if layout.direction == 1 else 1)
    return [layout.direction, 6 - layout.direction - up, up]


def _points(model: Geometry, layout: Layout) -> Floats:
    points = np.pad(model.points, ((0, 0), (0, 3 - model.points.shape[1])))
    points = points[:, np.subtract(_order(layout), 1)]
    if layout.vertical is None:
        points[:] = 0.0
        points[[model.row[node] for node in layout.nodes], 2] = layout.levels
    return points * units.g / layout.g


def _lines(model: Geometry) -> list[tuple[int, int]]:
    """A wall or a slab is drawn by its outline."""
    outlines = (e.rows[:4] + e.rows[:1] if len(e.rows) > 2 else e.rows for e in model.elements)
    return [pair for rows in outlines for pair in itertools.pairwise(rows)]
