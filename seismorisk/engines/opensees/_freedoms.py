"""The degrees of freedom of the model that stands in OpenSees, as one vector."""

import itertools
from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from seismorisk.engines._response import Floats
from seismorisk.engines.opensees._library import commands

Indices = NDArray[np.intp]
# So large that the forces of gravity are lost beside those of inertia. A power of two is exact.
_LARGE_ACCELERATION = 2.0**20


class Freedoms:
    """Node after node. Nodes may differ in how many freedoms they have."""

    def __init__(self) -> None:
        ops = commands()
        self.nodes: list[int] = ops.getNodeTags()
        counts = [len(ops.nodeDisp(node)) for node in self.nodes]
        ends = itertools.pairwise([0, *itertools.accumulate(counts)])
        self.of = {node: range(*pair) for node, pair in zip(self.nodes, ends, strict=True)}
        self.size = sum(counts)
        self.node = np.repeat(self.nodes, counts)
        self.axis = np.concatenate([np.arange(1, count + 1) for count in counts])
        """Counted from 1, as OpenSees does."""
        dimensions = [len(ops.nodeCoord(node)) for node in self.nodes]
        self.rotation = self.axis > np.repeat(dimensions, counts)
        self.fixed = np.zeros(self.size, dtype=bool)
        for node in ops.getFixedNodes():
            self.fixed[[self.of[node][axis - 1] for axis in ops.getFixedDOFs(node)]] = True

    def along(self, axis: int) -> Indices:
        return np.flatnonzero((self.axis == axis) & ~self.rotation)

    def at(self, nodes: Iterable[int], axis: int) -> list[int]:
        return [self.of[node][axis - 1] for node in nodes]

    def read(self, query: Callable[[int], list[float]]) -> Floats:
        return np.fromiter(itertools.chain.from_iterable(map(query, self.nodes)), float, self.size)

    def write(
        self, command: Callable[..., None], places: Indices, values: Floats | float, *flags: str
    ) -> None:
        numbers = np.broadcast_to(values, len(places)).tolist()
        named = zip(self.node[places].tolist(), self.axis[places].tolist(), numbers, strict=True)
        for node, axis, value in named:
            command(node, axis, value, *flags)

    def inertia(self, axis: int) -> Floats:
        """The force at each freedom when all nodes have a unit acceleration along `axis`.

        It comes from the inertia forces themselves, so it includes the mass of elements.
        """
        ops, places, forces = commands(), self.along(axis), []
        for acceleration in (_LARGE_ACCELERATION, 0.0):
            self.write(ops.setNodeAccel, places, acceleration, "-commit")
            ops.reactions("-dynamic")
            forces.append(self.read(ops.nodeReaction))
        return (forces[0] - forces[1]) / _LARGE_ACCELERATION

    def apply(self, forces: Floats) -> None:
        """Add these loads to the pattern that was defined last."""
        for node in np.unique(self.node[forces != 0]).tolist():
            commands().load(node, *forces[self.of[node]].tolist())
