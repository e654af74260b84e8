"""Telling gravity loads from lateral loads."""

import contextlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from seismorisk.engines._response import Floats
from seismorisk.engines.opensees._library import commands
from seismorisk.structures._recording import Command

# Notional loads, which stand for a frame that is out of plumb, are below this share of gravity.
_NOTIONAL = 0.01


@dataclass(eq=False)
class Pattern:
    """The loads of one Plain pattern. Loads added after it was analysed form another."""

    tag: int
    series: str
    """The type of its time series, such as "Linear"."""
    where: str
    loads: list[Command] = field(default_factory=list)
    continues: "Pattern | None" = None
    frozen: bool = False
    removed: bool = False
    applied: bool = False
    """A gravity analysis has applied it."""
    pushed: bool = False
    """It was acting in a lateral analysis."""
    held: bool = False
    """`loadConst` has kept it acting after a lateral analysis."""
    gravity: list[Command | None] = field(default_factory=list)
    """For each load, the part that is kept."""
    vertical: bool = False
    lateral: bool = False
    direction: int | None = None

    def sort(self, up: int | None, after_gravity: bool) -> None:
        """Find the gravity in the loads. `up` counts from 0, and is None in one dimension."""
        if len(self.gravity) == len(self.loads):
            return
        forces = np.array([_force(load, up) for load in self.loads])
        across = [axis for axis in range(3) if axis != up]
        weight = 0.0 if up is None else np.abs(forces[:, up]).sum()
        sideways = np.abs(forces[:, across]).sum(axis=0)
        shear = np.abs(forces[:, across].sum(axis=0)).max()
        imposed = [load[2] for load in self.loads if _imposes_sway(load, up)]
        if weight <= 1e-9 * sideways.max():
            weight = 0.0
            self.lateral = bool(sideways.max() or any(_twists(load, up) for load in self.loads))
        else:
            self.lateral = bool(shear > _NOTIONAL * weight)
        self.lateral = self.lateral or bool(imposed)
        if imposed or (self.lateral and sideways.max()):
            self.direction = imposed[0] if imposed else across[int(sideways.argmax())] + 1
        # Wind that also lifts the roof adds nothing to a gravity that is already there.
        self.vertical = bool(weight > (shear if self.lateral and after_gravity else 0.0))
        if not self.lateral:
            self.vertical = self.vertical or any(load[0] == "sp" for load in self.loads)
            self.gravity = list(self.loads)
        elif self.vertical and up is not None:
            parts = zip(self.loads, forces, strict=True)
            self.gravity = [_vertical_part(load, force, up) for load, force in parts]
        else:
            self.gravity = [None] * len(self.loads)


def vertical_axis(diaphragm_normal: int | None) -> int | None:
    """The axis, counted from 0, at whose low end the supports are."""
    ops = commands()
    nodes = ops.getNodeTags()
    dimensions = max((len(ops.nodeCoord(node)) for node in nodes), default=1)
    if dimensions == 1:
        return None
    if dimensions == 3 and diaphragm_normal:
        return diaphragm_normal - 1
    points = np.array([_point(node) for node in nodes])
    mass = np.sum([_padded(ops.nodeMass(node)[:dimensions]) for node in nodes], axis=0)
    held = set(range(1, dimensions + 1))
    supports = [_point(n) for n in set(ops.getFixedNodes()) if held <= set(ops.getFixedDOFs(n))]
    low, extent = points.min(axis=0), np.ptp(points, axis=0)

    def rank(axis: int) -> tuple[float, float]:
        if not supports or not extent[axis]:
            return 1.0, mass[axis]
        return round((np.mean(supports, axis=0) - low)[axis] / extent[axis], 6), mass[axis]

    # X is vertical only in a model that cannot be shaken along it.
    lying = [0] if mass.any() and not mass[0] else []
    return min([*range(dimensions - 1, 0, -1), *lying], key=rank)


def _padded(values: Any) -> Floats:
    return np.array([*values, 0.0, 0.0, 0.0][:3], dtype=float)


def _point(node: int) -> Floats:
    return _padded(commands().nodeCoord(node))


def _dimensions(node: int) -> int:
    return len(commands().nodeCoord(node))


def _imposes_sway(load: Command, up: int | None) -> bool:
    return bool(load[0] == "sp" and load[3] != 0 and load[2] - 1 != up)


def _twists(load: Command, up: int | None) -> bool:
    return load[0] == "load" and len(load) == 8 and up is not None and load[5 + up] != 0


def _force(load: Command, up: int | None) -> Floats:
    """The load's resultant in the global axes."""
    if load[0] == "load":
        return _padded(load[2 : 2 + _dimensions(load[1])])
    total = np.zeros(3)
    if load[0] != "eleLoad" or "-type" not in load or up is None:
        return total
    at = load.index("-type")
    kind, values = str(load[at + 1]).lstrip("-").lower(), [*load[at + 2 :], 0.0, 0.0, 0.0]
    if kind not in ("beamuniform", "beampoint"):
        total[up] = -1.0  # The weight of shells and solids, or heat: neither is a lateral load.
        return total
    tags = [int(tag) for tag in load[1:at] if not isinstance(tag, str)]
    if "-range" in load:
        tags = [tag for tag in commands().getEleTags() if tags[0] <= tag <= tags[1]]
    for tag in tags:
        total += _on_beam(tag, values, kind == "beampoint", up)
    return total


def _on_beam(tag: int, values: list[Any], at_point: bool, up: int) -> Floats:
    ops = commands()
    try:
        first, second = ops.eleNodes(tag)[:2]
    except (ops.OpenSeesError, ValueError):
        return np.zeros(3)
    span = _point(second) - _point(first)
    length = float(np.linalg.norm(span))
    x = span / (length or 1.0)
    if _dimensions(first) == 2:
        force = values[0] * np.array([-x[1], x[0], 0.0]) + values[1 + at_point] * x
    else:
        y = np.zeros(3)
        with contextlib.suppress(ops.OpenSeesError):
            y = _padded(ops.eleResponse(tag, "yaxis") or ())
        if y.any():
            force = values[0] * y + values[1] * np.cross(x, y)
        else:  # An element that does not give its axes: only a column is loaded sideways.
            force = np.eye(3)[(up + 1) % 3 if abs(x[up]) > 0.9 else up] * np.hypot(*values[:2])
        force = force + values[2 + at_point] * x
    return np.asarray(force * (1.0 if at_point else length))


def _vertical_part(load: Command, force: Floats, up: int) -> Command | None:
    if load[0] == "sp":
        return None if _imposes_sway(load, up) else load
    if load[0] == "eleLoad":
        return load if abs(force[up]) >= 0.5 * np.linalg.norm(force) else None
    if force.any() and not force[up]:
        return None
    across = [axis for axis in range(_dimensions(load[1])) if axis != up]
    if len(load) == 8:
        across.append(3 + up)
    return (*load[:2], *(0.0 if k in across else value for k, value in enumerate(load[2:])))
