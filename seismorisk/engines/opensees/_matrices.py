"""Products with the mass, damping and flexibility of the model that stands in OpenSees.

OpenSees's `GimmeMCK` integrator solves one step without moving the model. With an acceleration a
set at the nodes, its load is -M a and its solution is -K^-1 M a. That holds for every element and
every constraint handler, and needs no dense matrix. The model must be built again afterwards.
"""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from seismorisk.engines._response import Floats
from seismorisk.engines.opensees._freedoms import Freedoms, Indices
from seismorisk.engines.opensees._library import commands
from seismorisk.errors import InputError
from seismorisk.structures._setup import Handler

# Beside so large an acceleration, any unbalance that gravity has left is lost.
_LARGE = 2.0**40
_NUDGE = 1e-9
_T = TypeVar("_T")


class SingularError(InputError):
    def __init__(self) -> None:
        super().__init__(
            "the model is unstable: it has a mechanism, or it buckles under its gravity loads. "
            "Check the supports, look for nodes or freedoms that no element holds, and check the "
            "units of masses and loads."
        )


class Matrices:
    """Vectors have one entry for each of OpenSees's equations, unless they are said to be nodal."""

    def __init__(self, freedoms: Freedoms, handler: Handler) -> None:
        ops = commands()
        self.freedoms, self.handler = freedoms, handler
        ops.wipeAnalysis()
        ops.constraints(*handler)
        ops.numberer("Plain")
        ops.system("UmfPack")
        ops.algorithm("Linear")
        ops.integrator("GimmeMCK", 0.0, 0.0, 1.0)
        ops.analysis("Transient")
        for command in (ops.setNodeVel, ops.setNodeAccel):
            freedoms.write(command, np.arange(freedoms.size), 0.0, "-commit")
        self._load_at_rest, self._solution_at_rest = self._solve()
        self.size = len(self._load_at_rest)
        self._places, self._equations = _equations(freedoms, handler)

    def influence(self, axis: int) -> Floats:
        """A unit motion of the whole model along `axis`."""
        vector = np.zeros(self.size)
        vector[self.free(self.freedoms.along(axis))] = 1.0
        return vector

    def free(self, places: Indices | None = None) -> Indices:
        """The equations of these freedoms, or of all. A support has one too, under a penalty."""
        among = True if places is None else np.isin(self._places, places)
        return np.unique(self._equations[among & ~self.freedoms.fixed[self._places]])

    def inertia(self, vector: Floats) -> tuple[Floats, Floats]:
        """M times the vector, and the deflection under those forces."""
        scale = _LARGE / (np.abs(vector).max() or 1.0)
        load, solution = self._accelerated(scale * vector, self._solve)
        return (self._load_at_rest - load) / scale, (self._solution_at_rest - solution) / scale

    def damping(self, nodal_velocity: Floats, *, dashpots: bool = False) -> Floats:
        """The forces of Rayleigh and modal damping.

        `dashpots` adds those of materials. One whose force depends on the time step then raises
        `SingularError`, and spoils the model.
        """
        ops, places = commands(), np.flatnonzero(nodal_velocity)
        self.freedoms.write(ops.setNodeVel, places, nodal_velocity[places], "-commit")
        ops.domainChange()
        ops.initialize()  # unlike a step, this does not update the materials
        load = self._solve()[0] if dashpots else _load()
        self.freedoms.write(ops.setNodeVel, places, 0.0, "-commit")
        return self._load_at_rest - load

    def nodal(self, vector: Floats) -> Floats:
        """The same motion at every freedom of every node, as the handler passes it on."""
        ops = commands()

        def read() -> Floats:
            self._solve()
            return self.freedoms.read(ops.nodeAccel)

        moved = self._accelerated(vector, read)
        self.freedoms.write(ops.setNodeAccel, np.flatnonzero(moved), 0.0, "-commit")
        return moved

    def mass_mismatch(self, vector: Floats, eigenvalue: float) -> float:
        """How far the mass matrix is from the inertia forces, as a ratio.

        If they agree, then (K + s M)^-1 M (a + s K^-1 M a) is K^-1 M a, for any s.
        """
        ops, expected = commands(), self.inertia(vector)[1]
        ops.integrator("GimmeMCK", eigenvalue, 0.0, 1.0)
        found = self.inertia(vector + eigenvalue * expected)[1]
        ops.integrator("GimmeMCK", 0.0, 0.0, 1.0)
        return float(abs(vector @ (found - expected)) / abs(vector @ expected))

    def round_off(self, length: float, axis: int) -> tuple[float, float]:
        """The unbalance that rounding leaves after a sway of `length`: all, and along `axis`.

        Each freedom is nudged at random, and the forces are scaled down to a nudge in the last
        digit. That can change a material's stiffness, so this must be the last question.
        """
        ops, freedoms = commands(), self.freedoms
        nudge = np.random.default_rng(0).uniform(-_NUDGE, _NUDGE, freedoms.size)
        moved = freedoms.read(ops.nodeDisp) + nudge * np.where(freedoms.rotation, 1.0, length)
        noise = []
        for places in (freedoms.along(axis), np.arange(freedoms.size)):
            places = places[~freedoms.fixed[places]]
            freedoms.write(ops.setNodeDisp, places, moved[places], "-commit")
            noise.append((self._solve()[0] - self._load_at_rest) * np.finfo(float).eps / _NUDGE)
        lateral = noise[0] * self.influence(axis)
        return float(np.linalg.norm(noise[1])), float(np.linalg.norm(lateral))

    def _accelerated(self, vector: Floats, action: Callable[[], _T]) -> _T:
        command, values = commands().setNodeAccel, vector[self._equations]
        places = self._places[values != 0]
        self.freedoms.write(command, places, values[values != 0], "-commit")
        try:
            return action()
        finally:
            self.freedoms.write(command, places, 0.0, "-commit")

    def _solve(self) -> tuple[Floats, Floats]:
        ops = commands()
        ops.domainChange()  # only then does the integrator read the nodes
        if ops.analyze(1, 0.0) != 0:
            raise SingularError
        solution = np.array(ops.printX("-ret"), dtype=float, ndmin=1)
        if not np.isfinite(solution).all():
            raise SingularError
        return _load(), solution


def _load() -> Floats:
    return np.array(commands().printB("-ret"), dtype=float, ndmin=1)


def _equations(freedoms: Freedoms, handler: Handler) -> tuple[Indices, Indices]:
    """The freedoms that have an equation of their own, and the number of that equation."""
    ops = commands()
    constrained = set(ops.getConstrainedNodes()) if handler[0] == "Transformation" else set()
    pairs: list[tuple[int, int]] = []
    for node, places in freedoms.of.items():
        # This handler lists a constrained node's own equations first, then its retained node's.
        tied = ops.getConstrainedDOFs(node) if node in constrained else ()
        own = [place for axis, place in enumerate(places, start=1) if axis not in tied]
        pairs += zip(own, ops.nodeDOFs(node), strict=False)
    found = [pair for pair in pairs if pair[1] >= 0]
    places_found, numbers = np.array(found, dtype=np.intp).reshape(-1, 2).T
    return places_found, numbers
