"""Checking the states that OpenSees accepts, and repeating an analysis after a wrong one."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from seismorisk.engines._marching import HALVINGS
from seismorisk.engines._response import Floats
from seismorisk.engines.opensees._built import Built
from seismorisk.engines.opensees._constraints import Constraints, stricter
from seismorisk.engines.opensees._library import commands

FALSE_EQUILIBRIUM = "a false equilibrium, in which elements broke with no force to break them,"
# Of a constraint's gap to the largest displacement so far.
_WIDEST_GAP = 1e-3
# No element springs back by more than this rotation, or share of a story's height, when it unloads.
_ELASTIC_RECOVERY = 0.02
# Hinges and braces deform by up to a few times the drift of their story.
_TIMES_THE_DRIFT = 3.0
_FORCE_LOST = 0.02
_MOST_REPEATS, _MORE_HANDLERS = 30, 2
_UNBREAKABLE = ("Elastic", "ModElastic")


class WrongStateError(Exception):
    """`steps` are those in which a false equilibrium arose. A broken constraint has none."""

    def __init__(self, cause: str, steps: range | None = None) -> None:
        super().__init__(cause)
        self.steps = steps


class Repeats:
    """OpenSees cannot take back a step that it has accepted, so the analysis starts again."""

    def __init__(self, build: Callable[[], Built]) -> None:
        self.halvings: dict[int, int] = {}
        """How often each step is to be halved, by its number."""
        self.count = 0
        self._build, self._handlers_failed = build, 0

    def build(self) -> Built:
        built = self._build()
        for _ in range(self._handlers_failed):
            built = replace(built, setup=stricter(built.setup))
        return built

    def plan(self, error: WrongStateError) -> bool:
        """Choose another way for the next try. False if there is none left."""
        self.count += 1
        if error.steps is None:
            self._handlers_failed += 1
        for step in error.steps or ():
            self.halvings[step] = self.halvings.get(step, 0) + 1
        return (
            self.count <= _MOST_REPEATS
            and self._handlers_failed <= _MORE_HANDLERS
            and max(self.halvings.values(), default=0) <= HALVINGS
        )


class StateChecks:
    """Make this with the model at rest. `tolerance` is a force too small to matter."""

    def __init__(self, built: Built, tolerance: float) -> None:
        ops, freedoms, layout = commands(), built.freedoms, built.setup.layout
        self._freedoms, self._constraints = freedoms, Constraints(freedoms, built.ties)
        self._height = float(np.median(layout.story_heights))
        self._lengths = np.where(freedoms.rotation, self._height, 1.0)
        self._size = layout.levels[-1] - layout.levels[0]
        self._floors = freedoms.at(layout.nodes, layout.direction)
        self._elements = [
            e for e in ops.getEleTags() if not ops.eleType(e).startswith(_UNBREAKABLE)
        ]
        self._elements = [e for e in self._elements if _has_all_forces(e, built)]
        # For each element force: its freedom, and the same freedom at the element's first node.
        pairs = [
            (place, freedoms.of[nodes[0]][min(axis, len(freedoms.of[nodes[0]]) - 1)])
            for nodes in map(ops.eleNodes, self._elements)
            for node in nodes
            for axis, place in enumerate(freedoms.of[node])
        ]
        self._own, self._first = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
        self._least_force = 10 * tolerance * self._lengths[self._own]
        self._at_rest = self._moved = freedoms.read(ops.nodeDisp)
        self._forces, self._largest = self._read_forces(), 1e-3 * self._height

    def check(self, steps: range) -> None:
        """`steps` are those since the last check."""
        moved, forces = self._freedoms.read(commands().nodeDisp), self._read_forces()
        swayed = moved - self._at_rest
        self._largest = max(self._largest, np.abs(swayed[self._floors]).max())
        gap, tie = self._constraints.widest_gap(swayed, self._size)
        if gap > _WIDEST_GAP * self._largest:
            raise WrongStateError(f"OpenSees did not hold {tie}")
        if self._gave_out_energy(moved - self._moved, forces):
            raise WrongStateError(FALSE_EQUILIBRIUM, steps)
        self._moved, self._forces = moved, forces

    def _gave_out_energy(self, change: Floats, forces: Floats) -> bool:
        """Whether an element has given out more energy than it can have stored.

        A broken element carries no force, so the solver can accept any position for a joint whose
        hinges have all broken. The moments on that joint were in balance before. So if it is thrown
        past the end of its hinges, one of them moves far against its own moment, and loses it.
        """
        drift = np.abs(np.diff(change[self._floors])).max() / self._height
        allowed = (_ELASTIC_RECOVERY + _TIMES_THE_DRIFT * drift) * self._height
        own, before = self._own, self._forces
        moved = change[own] - np.where(self._freedoms.rotation[own], 0.0, change[self._first])
        far = moved * self._lengths[own]
        loaded = np.abs(before) > self._least_force
        spun = (-np.sign(before) * far > allowed) & loaded
        if self._moved is self._at_rest:  # a hinge may have had no moment yet
            spun |= (np.abs(far) > allowed) & ~loaded
        lost = np.abs(forces) < np.where(loaded, _FORCE_LOST * np.abs(before), self._least_force)
        return bool((spun & lost).any())

    def _read_forces(self) -> Floats:
        forces: list[float] = []
        for own in map(commands().eleForce, self._elements):
            forces += own
        return np.array(forces)


def _has_all_forces(element: int, built: Built) -> bool:
    ops = commands()
    size = sum(len(built.freedoms.of[node]) for node in ops.eleNodes(element))
    return len(ops.eleForce(element) or ()) == size
