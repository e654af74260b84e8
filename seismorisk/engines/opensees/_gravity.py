"""Holding the loads that stand on a user's model when the earthquake begins."""

from collections.abc import Sequence

import numpy as np

from seismorisk.engines.opensees._built import new_analysis
from seismorisk.engines.opensees._constraints import AUTO, handlers
from seismorisk.engines.opensees._library import commands
from seismorisk.engines.opensees._watch import LOADS
from seismorisk.errors import InputError
from seismorisk.structures._recording import Command
from seismorisk.structures._setup import Handler

_STEPS = 10
WAITING, GROWING, HELD, HELD_AT_ZERO = "waiting", "growing", "held", "held at zero"


def pattern_states(calls: Sequence[Command]) -> dict[int, str]:
    """For each pattern with loads: whether it has been analysed, and whether it is held."""
    constant = {call[2] for call in calls if call[:2] == ("timeSeries", "Constant")}
    states: dict[int, str] = {}
    series: dict[int, object] = {}
    for name, *arguments in calls:
        if name == "pattern":
            pattern = arguments[1]
            series[pattern] = arguments[2:3] and arguments[2]
        elif name in LOADS and series:
            states.setdefault(pattern, WAITING)
        elif name == "analyze":
            for tag in (tag for tag, state in states.items() if state == WAITING):
                states[tag] = HELD if series[tag] in constant else GROWING
        elif name == "loadConst":
            after = {WAITING: HELD_AT_ZERO, GROWING: HELD}
            states = {tag: after.get(state, state) for tag, state in states.items()}
        elif name == "remove" and arguments[0] in ("loadPattern", "pattern"):
            states.pop(arguments[1], None)
    return states


def hold_gravity(calls: Sequence[Command], handler: Handler, *, apply_waiting: bool) -> None:
    """`apply_waiting` is for a script, which may leave its loads to its earthquake analysis."""
    ops, states = commands(), set(pattern_states(calls).values())
    if apply_waiting and WAITING in states:
        # Loads that were applied and not held must stay at the time that they have reached.
        ramp = GROWING not in states
        if ramp:
            ops.setTime(0.0)
        if not _static(handler, _STEPS, 1 / _STEPS if ramp else 0.0):
            raise InputError(
                "it finds no equilibrium under its loads. Check them and the supports."
            )
    ops.loadConst("-time", 0.0)
    if states and handler != handlers(calls)[0]:
        # Close any gap that the user's own handler has left. Only a penalty does that.
        _static(handler if handler[0] == "Penalty" else AUTO, 1, 0.0)


def _static(handler: Handler, steps: int, increment: float) -> bool:
    ops = commands()
    new_analysis(handler)
    size = float(np.ptp(np.reshape(ops.nodeBounds(), (2, -1)), axis=0).max())
    ops.test("NormDispIncr", 1e-9 * (size or 1.0), 50)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", increment)
    ops.analysis("Static")
    return bool(ops.analyze(steps) == 0)
