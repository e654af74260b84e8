"""A time history by Newmark's average-acceleration method."""

import math
from collections.abc import Callable

import numpy as np

from seismorisk.engines._marching import NEW_PEAK, NO_EQUILIBRIUM, Shaking
from seismorisk.engines._response import Floats, Outcome
from seismorisk.engines.opensees._built import OUR_TAG, Built
from seismorisk.engines.opensees._equilibrium import (
    DYNAMIC,
    LAST_RESORTS,
    NotConvergedError,
    Stepper,
)
from seismorisk.engines.opensees._library import commands
from seismorisk.engines.opensees._state_checks import (
    FALSE_EQUILIBRIUM,
    Repeats,
    StateChecks,
    WrongStateError,
)
from seismorisk.motions._record import Record

_STEPS_BETWEEN_CHECKS, _STEPS_BETWEEN_CONSTRAINT_CHECKS = 30, 300


class Run:
    """A `Stepping` for the shared marching rules."""

    def __init__(
        self,
        build: Callable[[], Built],
        shaking: Shaking,
        ground: Record,
        step: float,
        *,
        general_solver: bool,
    ) -> None:
        self._ground, self._general_solver = ground, general_solver
        self._step, self._settings, self._tolerance = step, shaking.settings, shaking.tolerance
        self._asked = 0
        self._repeats = Repeats(build)
        self.cause = NO_EQUILIBRIUM
        self._start()

    def _start(self) -> None:
        ops, built = commands(), self._repeats.build()
        layout = built.setup.layout
        self.levels, self.g, self.isolated = np.array(layout.levels), layout.g, layout.isolated
        self.names = list(built.responses)
        self._stories = [
            (below + 1, height)
            for below, height in zip(layout.stories, layout.story_heights, strict=True)
        ]
        _apply_ground_motion(built, self._ground)
        built.choose_solver(general=self._general_solver)
        acceleration = self._settings.tolerance * layout.g
        self._stepper = Stepper(
            lambda size: ops.analyze(1, size) == 0,
            DYNAMIC,
            built.setup,
            self._tolerance,
            lambda size: acceleration * size**2 / 4,
            LAST_RESORTS,
        )
        ops.integrator("Newmark", 0.5, 0.25)
        ops.analysis("Transient")
        floors, axis = layout.nodes, layout.direction
        readers = [built.shear_reader(), *built.responses.values()]
        queries = [(query, node) for query in (ops.nodeDisp, ops.nodeVel) for node in floors]
        queries += [(ops.nodeAccel, node) for node in layout.accelerometers or floors]

        def read() -> list[float]:
            motion = [query(node, axis) for query, node in queries]
            return [ops.getTime(), *motion, *[float(reader()) for reader in readers]]

        self._read, self._rows, self._leapt = read, [read()], built.leapt
        self._checks = StateChecks(built, self._tolerance)
        self._taken, self._checked, self._true_rows = 0, 0, 1
        self._peak = self._peak_time = 0.0

    @property
    def rescues(self) -> int:
        return self._stepper.rescues + self._repeats.count

    @property
    def since_peak(self) -> float:
        return self._rows[-1][0] - self._peak_time

    def table(self) -> Floats:
        return np.array(self._rows)

    def advance(self, steps: int) -> Outcome:
        self._asked += steps
        while True:
            try:
                return self._march()
            except NotConvergedError:
                return Outcome.NOT_CONVERGED
            except WrongStateError as error:
                if not self._repeats.plan(error):
                    self.cause = str(error)
                    # The peaks of a failed run are still read, so they must be true ones.
                    del self._rows[self._true_rows :]
                    return Outcome.NOT_CONVERGED
                self._start()

    def _march(self) -> Outcome:
        """The hot loop: plain floats and local names, since it runs at every step."""
        read, rows, start, count = self._read, self._rows, self._rows[0], len(self.levels)
        stories, leapt, stepper = self._stories, self._leapt, self._stepper
        halvings, limit = self._repeats.halvings, self._settings.collapse_drift
        rescues = stepper.rescues
        while self._taken < self._asked:
            halved = halvings.get(self._taken, 0)
            for _ in stepper.advance(self._step, halved):
                if leapt and leapt():
                    raise WrongStateError(FALSE_EQUILIBRIUM, range(self._taken, self._taken + 1))
                row = read()
                # Some elements return NaN and report success.
                if not math.isfinite(sum(row[: 2 + 3 * count])):
                    raise NotConvergedError
                rows.append(row)
                drift = max(
                    [abs(row[i + 1] - row[i] - start[i + 1] + start[i]) / h for i, h in stories]
                )
                if halved or drift >= limit or stepper.rescues > rescues:
                    self._check(self._taken + 1)
                if drift >= limit:
                    return Outcome.COLLAPSED
                if drift > NEW_PEAK * self._peak:
                    self._peak, self._peak_time = drift, row[0]
            self._taken += 1
            rescues = stepper.rescues
            if self._taken == self._asked or self._taken % _STEPS_BETWEEN_CONSTRAINT_CHECKS == 0:
                self._check(self._taken)
            elif self._taken - self._checked >= _STEPS_BETWEEN_CHECKS:
                self._check(self._taken, constraints=False)
        return Outcome.COMPLETED

    def _check(self, until: int, *, constraints: bool = True) -> None:
        self._checks.check(range(min(self._checked, until - 1), until), constraints=constraints)
        self._checked, self._true_rows = until, len(self._rows)


def _apply_ground_motion(built: Built, ground: Record) -> None:
    """As forces of mass times acceleration. `UniformExcitation` shakes some elements twice."""
    ops, freedoms, layout = commands(), built.freedoms, built.setup.layout
    # OpenSees reads a series as zero from its last point on, so that point must be a spare.
    values = np.append(ground.accel_g, [0.0, 0.0]) * layout.g
    masses = freedoms.inertia(layout.direction)
    ops.timeSeries("Path", OUR_TAG, "-dt", ground.dt, "-values", *values.tolist())
    ops.pattern("Plain", OUR_TAG, OUR_TAG)
    freedoms.apply(-masses)
    # At t = 0 the masses are at rest, so they lag the ground's first sample.
    places = freedoms.along(layout.direction)
    freedoms.write(ops.setNodeAccel, places[~freedoms.fixed[places]], -values[0], "-commit")
