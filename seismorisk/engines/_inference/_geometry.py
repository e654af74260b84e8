"""A user's model as plain arrays, with one row for each node."""

import functools
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seismorisk.engines._response import Floats
from seismorisk.errors import InputError

Flags = NDArray[np.bool_]
GIVE_FLOORS = "Give one node for each floor, from the base up, with --floors (floors= in Python)."
_BEARING = re.compile(r"Bearing|Slider|Pendulum|Elastomeric|LeadRubber|HDR|Kikuchi|Yamamoto|FP|TFP")
_SPRING = re.compile(
    r"ZeroLength|TwoNodeLink|MultipleShearSpring|LinearElasticSpring", re.IGNORECASE
)


class Member(NamedTuple):
    """An element by its OpenSees class, or a constraint by its command. `rows` are its nodes."""

    kind: str
    rows: tuple[int, ...]

    @property
    def bearing(self) -> bool:
        return bool(_BEARING.search(self.kind))

    @property
    def link(self) -> bool:
        """Whether it is a spring or a bearing, whose stiffness does not come from its length."""
        return self.bearing or bool(_SPRING.search(self.kind))


@dataclass(frozen=True, kw_only=True)
class Geometry:
    tags: list[int]
    points: Floats
    elements: list[Member]
    ties: list[list[Member]]
    """For each axis, the constraints along it. The retained node comes first."""
    fixed: Flags
    mass: Floats
    load: Floats
    """The forces that stand on the model. Like `points`, these have a column for each axis."""
    diaphragm_normals: frozenset[int]

    @functools.cached_property
    def row(self) -> dict[int, int]:
        return {tag: row for row, tag in enumerate(self.tags)}

    @functools.cached_property
    def held(self) -> Flags:
        """Fixed, or tied to what is fixed."""
        held = self.fixed.copy()
        for axis, ties in enumerate(self.ties):
            pairs = [tie.rows for tie in ties if tie.kind == "equalDOF"]
            while new := [tied for to, tied in pairs if held[to, axis] and not held[tied, axis]]:
                held[new, axis] = True
        return held

    @functools.cached_property
    def connected(self) -> Flags:
        members = [*self.elements, *(tie for ties in self.ties for tie in ties)]
        return np.isin(np.arange(len(self.tags)), [row for m in members for row in m.rows])

    @functools.cached_property
    def free_mass(self) -> Floats:
        return np.where(self.held, 0.0, self.mass)

    @property
    def precision(self) -> float:
        """Coordinates that are closer than this are the same."""
        return 1e-5 * float(np.ptp(self.points, axis=0).max())


def axes(
    model: Geometry,
    direction: int | None,
    vertical: int | None,
    shaken: tuple[int, ...],
    rising: Sequence[int] = (),
) -> tuple[int, int | None]:
    """The direction of shaking, and the vertical, which is None for a stick.

    `direction` and `vertical` are any choice of the user's. The script itself uses `shaken`.
    `rising` are the axes along which floors that the user has given lie one above another.
    """
    dimensions = model.points.shape[1]
    vertical = vertical or _vertical(
        model, direction or (shaken[0] if len(set(shaken)) == 1 else None), rising
    )
    if direction and direction == vertical:
        raise InputError(f"direction {direction} is the model's vertical. Shake it horizontally.")
    across = [axis for axis in range(1, dimensions + 1) if axis != vertical]
    masses = {axis: model.free_mass[:, axis - 1].sum() for axis in across}
    heavy = [axis for axis in across if masses[axis] >= max(masses.values()) / 2]
    direction = direction or next(axis for axis in (*shaken, *heavy) if axis in across)
    if not masses[direction] > 0:
        raise InputError(
            f"the model has no mass that can move in direction {direction}. "
            "Add the floors' masses with the mass command."
        )
    return direction, vertical


def stated_vertical(model: Geometry, direction: int | None) -> int | None:
    """The axis that the gravity loads, or else the diaphragms, show to be up."""
    totals = -model.load.sum(axis=0)
    down = {int(totals.argmax()) + 1} if totals.max() > 0.9 * np.abs(totals).sum() else set()
    normals = model.diaphragm_normals if len(model.diaphragm_normals) == 1 else set()
    stated = (down or normals) & _tall(model)
    # Where only one axis has any length and it is shaken, the model is a stick that lies flat.
    return (
        None
        if model.points.shape[1] == 1 or _tall(model) == {direction}
        else min(stated, default=None)
    )


def _tall(model: Geometry) -> set[int]:
    extents = np.ptp(model.points, axis=0)
    return set((1 + np.flatnonzero(extents > model.precision)).tolist())


def _vertical(model: Geometry, shaken: int | None, rising: Sequence[int]) -> int | None:
    tall = _tall(model)
    if model.points.shape[1] == 1 or not tall:
        return None
    if len(rising) == 1 and rising[0] != shaken:
        return rising[0]
    # Up is where the mass lies beyond all the supports.
    supports, mass = model.held.all(axis=1) & model.connected, model.free_mass.max(axis=1)
    found = [
        axis
        for axis, at in enumerate(model.points.T, start=1)
        if mass[at > at[supports].max(initial=-np.inf) + model.precision].sum() > mass.sum() / 2
        and axis in tall
        and axis != shaken
        and np.delete(model.free_mass, axis - 1, axis=1).any()
    ]
    if model.points.shape[1] == 2 and 2 in tall and found != [1] and shaken != 2:
        return 2
    if len(found) == 1 or len(tall) == 1:
        return next(iter(found), None)
    raise InputError(
        "nothing shows which axis points up: it has no gravity load, and its supports do not lie "
        "under its masses. Give floor nodes that stand on one vertical line, with --floors "
        "(floors= in Python), or give `vertical` in Floors."
    )
