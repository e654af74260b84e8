"""Checking the states that OpenSees accepts, and repeating an analysis after a wrong one."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from seismorisk.engines._marching import HALVINGS
from seismorisk.engines.opensees._built import Built
from seismorisk.engines.opensees._constraints import Constraints, stricter
from seismorisk.engines.opensees._energy import EnergyCheck
from seismorisk.engines.opensees._library import commands

FALSE_EQUILIBRIUM = "a false equilibrium, in which elements broke with no force to break them,"
# Of a constraint's gap to the largest displacement so far.
_WIDEST_GAP = 1e-3
_MOST_REPEATS, _MORE_HANDLERS = 30, 2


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
        freedoms, layout = built.freedoms, built.setup.layout
        self._freedoms, self._constraints = freedoms, Constraints(freedoms, built.ties)
        self._size = layout.levels[-1] - layout.levels[0]
        self._floors = freedoms.at(layout.nodes, layout.direction)
        self._at_rest, self._largest = freedoms.read(commands().nodeDisp), 1e-3 * self._size
        self._energy = EnergyCheck(built, self._at_rest, tolerance)

    def check(self, steps: range, *, constraints: bool = True) -> None:
        """`steps` are those since the last check."""
        if not constraints and not self._energy.needed:
            return
        moved = self._freedoms.read(commands().nodeDisp)
        if constraints:
            swayed = moved - self._at_rest
            self._largest = max(self._largest, np.abs(swayed[self._floors]).max())
            gap, tie = self._constraints.widest_gap(moved, self._size, self._at_rest)
            if gap > _WIDEST_GAP * self._largest:
                raise WrongStateError(f"OpenSees did not hold {tie}")
        if self._energy.needed and self._energy.fails(moved):
            raise WrongStateError(FALSE_EQUILIBRIUM, steps)
