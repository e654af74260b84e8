"""A script's static analyses: gravity is run and kept, and a lateral analysis is left out."""

import contextlib
from collections.abc import Callable
from typing import Any

from seismorisk.engines.opensees._library import commands
from seismorisk.engines.script._live import Live
from seismorisk.engines.script._loads import Pattern
from seismorisk.engines.script._log import Log
from seismorisk.engines.script._pretence import Pretence
from seismorisk.structures._recording import Command

# A short lateral analysis is cheap, and a script may size its members from the result.
_REAL_LATERAL_STEPS = 25
_STATIC_INTEGRATORS = {"LoadControl", "DisplacementControl", "ParallelDisplacementControl"} | {
    "ArcLength", "ArcLength1", "MinUnbalDispNorm", "HSConstraint", "LoadPath", "EQPath",
}  # fmt: skip
_BANDED, _LARGE_MODEL = ("BandGeneral", "BandGen", "BandGEN"), 100
_DEFAULT_INTEGRATOR = ("integrator", "LoadControl", 1.0)


class Statics:
    """One model's analyses. Without a `pretence`, every step is really run."""

    def __init__(
        self, log: Log, live: Live, pretence: Pretence | None, where: Callable[[], str]
    ) -> None:
        self._log, self._live, self._pretence, self._where = log, live, pretence, where
        self.kind: str | None = None
        self.disturbed = False
        self.eigenvalue: float | None = None
        """Something that is left out has deformed the model that stands in OpenSees."""
        self.pushed_at: str | None = None
        self.directions: list[int] = []
        self._integrator: Command = _DEFAULT_INTEGRATOR
        self._handler: Command | None = None
        self._lateral_steps = 0
        self._lateral_time = 0.0
        self._unreached: float | None = None
        self._together: set[Pattern] = set()
        self._eigenvalues: dict[tuple[int, str], Any] = {}

    def setting(self, command: Command) -> None:
        if command[:2] == ("constraints", "Lagrange") and commands().version().startswith("3.7"):
            # That version ends the process at a node that is tied in only some of its freedoms.
            chained = set(commands().getConstrainedNodes()) & set(commands().getRetainedNodes())
            command = ("constraints", "Auto" if chained else "Transformation")
        if (
            command[0] == "system"
            and command[1] in _BANDED
            and len(commands().getNodeTags()) > _LARGE_MODEL
        ):
            command = ("system", "UmfPack")  # the same answer, and gravity is repeated in each run
        self._live.run(command)
        self._log.add(command, "setting")
        name = command[0]
        if name == "wipeAnalysis":
            self.kind, self._integrator, self._handler = None, _DEFAULT_INTEGRATOR, None
        elif name == "analysis":
            self.kind, self._handler = command[1], self._handler or ("constraints", "Plain")
        elif name == "constraints":
            self._log.constraints = command
            if self.kind is None:  # An analysis keeps the handler that it was made with.
                self._handler = command
        elif name == "integrator" and command[1] in _STATIC_INTEGRATORS:
            self._integrator = command

    def clock(self, command: Command) -> None:
        """`loadConst`, `setTime` or `reset`."""
        self._live.run(command)
        self._log.add(command, "clock")
        if command[0] == "loadConst":
            for pattern in self._log.patterns:
                pattern.frozen, pattern.held = True, pattern.pushed
        elif command[0] == "reset":
            self.disturbed, self._unreached = False, None
            self._together.update(self._log.patterns)
            if self._pretence:
                self._pretence.clear()
        if self._pretence and (command[0] == "setTime" or "-time" in command):
            self._pretence.clear_time()

    def eigen(self, command: Command) -> Any:
        if self._handler is None:
            # The handler that `eigen` makes for itself also serves the next analysis.
            self._handler = ("constraints", "Transformation")
            self._log.add(self._handler, "setting")
        self._log.sort_loads()
        swayed = (p for p in self._log.patterns if p.lateral and not p.removed)
        if self.disturbed or any(load[0] == "sp" for p in swayed for load in p.loads):
            values = self._undisturbed_eigen(command, self._handler)
        else:
            values = self._live.run(command)
        self._log.add(command, "eigen")
        self.eigenvalue = values[0] if isinstance(values, list) else values
        # The last digits differ from run to run, and damping that is computed from them must not.
        return [float(f"{v:.8g}") for v in values] if isinstance(values, list) else values

    def analyze(self, count: int) -> int:
        self._log.sort_loads()
        acting = [p for p in self._log.patterns if p.loads and not (p.frozen or p.removed)]
        if self._integrator[1] != "LoadControl":
            return self._push(count, acting)
        lateral = [p for p in acting if p.lateral]
        if lateral:
            rising = [
                p
                for p in acting
                if p.vertical
                and (not p.applied or (p in self._together and p.series != "Constant"))
            ]
            if not rising:
                return self._push(count, acting)
            self._together.update(rising)
            self.disturbed = True
            self._note_push(lateral)
        return self._gravity(count, [p for p in acting if p.vertical or not p.lateral])

    def _gravity(self, count: int, patterns: list[Pattern]) -> int:
        """Step by step, so that only the steps that converged are kept."""
        ops = commands()
        start = ops.getTime()
        for _ in range(count):
            if (result := self._live.run(("analyze", 1))) != 0:
                end = start + count * self._integrator[2]
                self._unreached = self._unreached or (min(end, 1.0) if start < 1.0 else end)
                self._log.unconverged = self._where()
                return int(result)
            self._log.add_step()
            for pattern in patterns:
                pattern.applied = True
            if self._unreached is None or ops.getTime() >= self._unreached * (1 - 1e-6):
                self._unreached = self._log.unconverged = None
        return 0

    def _push(self, count: int, acting: list[Pattern]) -> int:
        self._note_push(acting)
        _, method, *values = self._integrator
        if self._pretence is None or method not in ("LoadControl", "DisplacementControl"):
            self.disturbed = True
            return int(self._live.run(("analyze", count)))
        if method == "DisplacementControl":
            self._pretence.move(values[0], values[1], count * values[2])
        else:
            real = min(count, _REAL_LATERAL_STEPS - self._lateral_steps)
            if real > 0:
                self.disturbed = True
                self._lateral_steps += real
                self._lateral_time += real * values[0]
                if (result := self._live.run(("analyze", real))) != 0 or real == count:
                    return int(result)
            count -= real
            self._pretence.load(count * values[0], self._lateral_time)
        self._live.record(count)
        return 0

    def _note_push(self, acting: list[Pattern]) -> None:
        self.pushed_at = self.pushed_at or self._where()
        for pattern in acting:
            pattern.pushed = True
        _, method, *values = self._integrator
        controlled = method == "DisplacementControl"
        for direction in [values[1]] if controlled else [p.direction for p in acting]:
            if direction and direction not in self.directions and direction - 1 != self._log.up():
                self.directions.append(direction)

    def _undisturbed_eigen(self, command: Command, handler: Command) -> Any:
        state = (sum(e.role in ("model", "step") for e in self._log.entries), repr(command))
        if state not in self._eigenvalues:
            model = [*self._log.kept(), ("wipeAnalysis",), handler, ("system", "BandGeneral")]
            self._eigenvalues[state] = self._live.ask_elsewhere(model, command)
        with contextlib.suppress(commands().OpenSeesError):
            self._live.run(command)  # for the script's `nodeEigenvector` and `modalDamping`
        return self._eigenvalues[state]
