"""A pushover under control of the roof's displacement."""

from collections.abc import Callable

import numpy as np

from seismorisk.engines._marching import PUSHOVER_TOLERANCE
from seismorisk.engines._response import Floats, Outcome
from seismorisk.engines._static_results import Eigen, Pushover, capacity_curve, push_shape
from seismorisk.engines.opensees._built import OUR_TAG, Built
from seismorisk.engines.opensees._equilibrium import STATIC, NotConvergedError, Stepper
from seismorisk.engines.opensees._library import commands
from seismorisk.engines.opensees._state_checks import (
    FALSE_EQUILIBRIUM,
    Repeats,
    StateChecks,
    WrongStateError,
)


def pushover(
    build: Callable[[], Built], modes: Eigen, pattern: str, roof_drift: float, steps: int
) -> Pushover:
    repeats = Repeats(build)
    while True:
        built, outcome = repeats.build(), Outcome.NOT_CONVERGED
        layout, rows = built.setup.layout, list[list[float]]()
        levels = np.array(layout.levels)
        _apply_loads(built, push_shape(pattern, modes, levels), modes.mass * layout.g)
        step = roof_drift * float(levels[-1] - levels[0]) / steps
        try:
            _push(built, modes, step, [repeats.halvings.get(k, 0) for k in range(steps)], rows)
            outcome = Outcome.COMPLETED
        except NotConvergedError:
            pass
        except WrongStateError as error:
            if repeats.plan(error):
                continue
        return capacity_curve(
            np.array(rows), levels, outcome, modes.mass * layout.g, layout.isolated
        )


def _push(
    built: Built, modes: Eigen, step: float, halvings: list[int], rows: list[list[float]]
) -> None:
    """Add to `rows` the lateral load and the floors' displacements of each true state."""
    ops, layout = commands(), built.setup.layout
    roof, axis, weight = layout.nodes[-1], layout.direction, modes.mass * layout.g

    def attempt(size: float) -> bool:
        ops.integrator("DisplacementControl", roof, axis, size)
        return bool(ops.analyze(1) == 0)

    def read() -> list[float]:
        return [ops.getTime() * weight, *(ops.nodeDisp(node, axis) for node in layout.nodes)]

    # Past the peak the tangent is not positive definite.
    built.choose_solver(general=True)
    sway = PUSHOVER_TOLERANCE * layout.g * (modes.periods[modes.excited[0]] / (2 * np.pi)) ** 2
    stepper = Stepper(attempt, STATIC, built.setup, PUSHOVER_TOLERANCE * weight, lambda _: sway)
    ops.integrator("DisplacementControl", roof, axis, step)
    ops.analysis("Static")
    checks = StateChecks(built, PUSHOVER_TOLERANCE * weight)
    rows.append(read())
    for number, halved in enumerate(halvings):
        # With no stiffness left, rounding can make a step fall short. The next one makes that up.
        remaining = rows[0][-1] + (number + 1) * step - rows[-1][-1]
        for _ in stepper.advance(remaining, halved):
            if not np.isfinite(row := read()).all():
                raise NotConvergedError
            if built.leapt and built.leapt():
                raise WrongStateError(FALSE_EQUILIBRIUM, range(number, number + 1))
            checks.check(range(number, number + 1))
            rows.append(row)


def _apply_loads(built: Built, shape: Floats, weight: float) -> None:
    """Floor forces in proportion to mass times `shape`, which add up to the weight."""
    ops, layout, freedoms = commands(), built.setup.layout, built.freedoms
    places = freedoms.along(layout.direction)
    places = places[~freedoms.fixed[places]]
    nodes, masses = freedoms.node[places].tolist(), freedoms.inertia(layout.direction)[places]
    shares = (built.by_floor(nodes, masses) * shape)[1:]
    forces = np.zeros(freedoms.size)
    forces[freedoms.at(layout.nodes[1:], layout.direction)] = weight * shares / shares.sum()
    ops.timeSeries("Linear", OUR_TAG)
    ops.pattern("Plain", OUR_TAG, OUR_TAG)
    freedoms.apply(forces)
