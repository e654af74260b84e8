"""From a model, and what its user says of it, to its floors and its g."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seismorisk import units
from seismorisk.engines._inference import _units
from seismorisk.engines._inference._floor_nodes import with_mass
from seismorisk.engines._inference._floors import frame_floors, stick_floors
from seismorisk.engines._inference._geometry import GIVE_FLOORS, Geometry, axes, stated_vertical
from seismorisk.engines._inference._isolation import isolation_levels
from seismorisk.engines._response import Floats
from seismorisk.errors import InputError
from seismorisk.structures._setup import Layout

# Metres. A story that is inferred to be lower is probably something else.
_LOWEST_STORY, _LOWEST_BESIDE_A_HALL = 1.8, 2.4


@dataclass(frozen=True, kw_only=True)
class Given:
    """None is left to be inferred."""

    nodes: Sequence[int] | None
    g: float | None
    g_source: str
    direction: int | None
    vertical: int | None = None
    story_heights: Sequence[float] | None
    script: bool = False
    shaken: tuple[int, ...] = ()
    stated_units: frozenset[str] = frozenset()


def axes_of(model: Geometry, given: Given) -> tuple[int, int | None]:
    """The direction of shaking, and the vertical, which is None for a stick."""
    dimensions = model.points.shape[1]
    if max(given.direction or 0, given.vertical or 0) > dimensions:
        raise InputError(
            f"the model has {dimensions} dimensions, and the direction of shaking and the vertical "
            "must be among them"
        )
    rising: list[int] = []
    if given.nodes:
        if missing := sorted(set(given.nodes) - model.row.keys()):
            raise InputError(f"the floors include node {missing[0]}, which the model does not have")
        # The base may be a corner and the roof a centre, so the largest rise need not be upwards.
        rises = np.diff(model.points[[model.row[node] for node in given.nodes]], axis=0)
        up = (rises >= -model.precision).all(axis=0) & (rises[-1] > model.precision)
        rising = [axis for axis in (1 + np.flatnonzero(up)).tolist() if axis != given.direction]
    vertical = given.vertical or stated_vertical(model, given.direction)
    return axes(model, given.direction, vertical, given.shaken, rising)


def layout_of(
    model: Geometry, given: Given, direction: int, vertical: int | None, sway: Floats
) -> tuple[Layout, str | None]:
    """Also returns any doubt about g. `sway` is the deflection when each mass is pushed."""
    if given.nodes:
        rows = [model.row[node] for node in given.nodes]
    elif vertical is None:
        rows = stick_floors(model, direction, sway, len(given.story_heights or ()))
    else:
        rows = frame_floors(model, direction, vertical, sway)
    levels = _levels(model, rows, direction, vertical, given.story_heights)
    if given.story_heights:
        vertical = None
    rises = np.diff(levels)
    isolated = isolation_levels(model, rows, levels, vertical) if rises.max() > 0 else ()
    heights = np.delete(rises, isolated)
    if heights.min() <= model.precision or rises.min() < -model.precision:
        raise InputError(
            "the floors' nodes must rise from the base to the roof, across the direction of "
            "shaking: story heights come from their coordinates."
        )
    if model.held[rows[-1], direction - 1]:
        raise InputError(f"the roof node is fixed in direction {direction}. Free it.")
    mass = model.mass[:, direction - 1].sum()
    evidence = _units.Evidence(
        heights.tolist(), weight_of(model, direction) / mass, given.stated_units
    )
    if given.script and not given.story_heights and _only_placeholders(evidence, vertical):
        raise _no_heights()
    if given.g:
        g, doubt = given.g, _units.check_g(given.g, evidence, given.g_source)
    else:
        unit = _units.infer_unit(evidence, heights_are_given=bool(given.story_heights))
        g, doubt = _units.g_in(unit), None
    nodes = tuple(model.tags[row] for row in rows)
    lowest = _LOWEST_STORY if heights.min() > 0.4 * heights.max() else _LOWEST_BESIDE_A_HALL
    if not given.nodes and not given.story_heights and heights.min() * units.g / g < lowest:
        raise InputError(
            f"its masses give a story of only {heights.min() * units.g / g:.2g} m, so they may be "
            f"those of a mesh or a roof truss. {GIVE_FLOORS}"
        )
    base = next(place for place in range(len(rows)) if place not in isolated)
    read_at = _accelerometers(model, rows, direction, vertical, float(np.median(heights)), base)
    found = Layout(
        accelerometers=read_at,
        nodes=nodes,
        levels=levels,
        g=g,
        direction=direction,
        vertical=vertical,
        isolated=isolated,
    )
    return found, doubt


def weight_of(model: Geometry, direction: int) -> float:
    """The total load that acts across the direction of shaking, and downwards."""
    return float(np.delete(-model.load.sum(axis=0), direction - 1).max(initial=0.0))


def _accelerometers(
    model: Geometry, rows: list[int], direction: int, vertical: int | None, story: float, base: int
) -> tuple[int, ...]:
    """A base with no mass reports the ground's acceleration."""
    if vertical is None:
        return ()
    ground = int(model.fixed[:, direction - 1].argmax())
    found = [with_mass(model, row, direction, vertical, 0.3 * story) for row in rows]
    others = [ground if place <= base else row for place, row in enumerate(rows)]
    return tuple(model.tags[b if a is None else a] for a, b in zip(found, others, strict=True))


def _levels(
    model: Geometry,
    rows: list[int],
    direction: int,
    vertical: int | None,
    heights: Sequence[float] | None,
) -> tuple[float, ...]:
    if heights:
        if len(heights) != len(rows) - 1:
            raise InputError(
                f"{len(heights)} story heights are given, but its floors are the nodes "
                f"{', '.join(str(model.tags[row]) for row in rows)}. Give {len(rows) - 1}."
            )
        return tuple(itertools.accumulate(heights, initial=0.0))
    levels = model.points[rows, (vertical or direction) - 1]
    if vertical is None and not (np.diff(levels).min() >= 0 and levels[-1] > levels[-2]):
        raise _no_heights()
    return tuple(levels.tolist())


def _only_placeholders(evidence: _units.Evidence, vertical: int | None) -> bool:
    """Springs have no length, so the nodes of a stick are often put 1 apart."""
    one_apart = np.allclose(evidence.story_heights, 1.0)
    return bool(one_apart or (vertical is None and not evidence.by_height()))


def _no_heights() -> InputError:
    return InputError(
        "it is a stick, and its coordinates do not give its story heights. Give them in the "
        "model's unit of length with --story-heights (story_heights= in Python)."
    )
