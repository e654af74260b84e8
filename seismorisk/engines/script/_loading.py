"""A script's time series and load patterns: static loads are noted, and shaking is left out."""

import contextlib
from collections.abc import Callable
from typing import Any

from seismorisk.engines.opensees._library import commands
from seismorisk.engines.script._commands import option
from seismorisk.engines.script._files import Files
from seismorisk.engines.script._live import Live
from seismorisk.engines.script._loads import Pattern
from seismorisk.engines.script._log import Entry, Log
from seismorisk.structures._recording import Command

COMMANDS = frozenset(
    {"timeSeries", "pattern", "load", "eleLoad", "sp"}
    | {"groundMotion", "imposedMotion", "imposedSupportMotion"}
)
_VALUES_OF_FILE = {"-filePath": "-values", "-fileTime": "-time", "-file": None}
_FACTOR = ("-factor", "-fact", "-Factor")


class Loading:
    def __init__(self, log: Log, live: Live, files: Files, where: Callable[[], str]) -> None:
        self._log, self._live, self._files, self._where = log, live, files, where
        self.shaken_at: str | None = None
        self.directions: list[int] = []
        self.factors: list[float] = []
        self.motions: list[Command] = []
        """The time series of the ground motion, with their values."""
        self.unread: dict[Command, str] = {}
        """For what stands in place of a time series, the file that could not be read."""
        self.moved_supports: set[tuple[int, int]] = set()
        self.moved_nodes: list[int] = []
        """Nodes that are given a motion, but do not seem to be supports."""
        self._series: dict[int, Entry] = {}
        self._pattern: Pattern | None = None
        self._in_motion = False

    def call(self, command: Command) -> None:
        name = command[0]
        if name == "timeSeries":
            self._add_series(command)
        elif name == "pattern" and command[1] == "Plain":
            self._add_pattern(command)
        elif name == "pattern":
            self.shaken_at, self._in_motion = self.shaken_at or self._where(), True
            if command[1] == "UniformExcitation":
                self._add_direction(command[3])
                self._add_motion(command)
        elif name == "groundMotion":
            self._add_motion(command)
        elif name.startswith("imposed"):
            self._add_direction(command[2])
            self._hold(command[1], command[2])
        elif not self._in_motion:
            self._add_load(command)

    def remove(self, command: Command) -> None:
        """`remove loadPattern` or `remove timeSeries`."""
        self._live.run(command)
        if command[1] == "timeSeries":
            return
        for pattern in self._log.patterns:
            if pattern.tag == command[2] and not pattern.removed:
                pattern.removed = True
                if pattern.continues is None:
                    self._log.add(("remove", "loadPattern", pattern.tag), "removal", pattern)

    def _add_series(self, command: Command) -> None:
        try:
            command = self._with_values(command)
        except (OSError, ValueError):
            path = str(option(command, *_VALUES_OF_FILE))
            factor = option(command, *_FACTOR, default=1.0)
            command = (*command[:3], "-dt", 1.0, "-values", 0.0, 0.0, "-factor", factor)
            self.unread[command] = path
        if command[1] in ("Linear", "Constant"):
            self._live.run(command)
        else:
            # A fault in a ground motion does not matter. A static pattern will report its own.
            with contextlib.suppress(commands().OpenSeesError):
                self._live.run(command)
        self._series[command[2]] = self._log.add(command, "series")

    def _with_values(self, command: Command) -> Command:
        """The numbers of each file in place of its path."""
        result: list[Any] = []
        words = iter(command)
        for word in words:
            if not isinstance(word, str) or word not in _VALUES_OF_FILE:
                result += word if isinstance(word, list) else [word]
                continue
            path = self._files.for_reading(next(words, ""))
            with self._files.direct():
                values = [float(text) for text in path.read_text("latin-1").split()]
            if not values:
                raise ValueError(f"{path} is empty")
            flag = _VALUES_OF_FILE[word]
            result += [flag, *values] if flag else ["-time", *values[::2], "-values", *values[1::2]]
        return tuple(result)

    def _add_pattern(self, command: Command) -> None:
        self._live.run(command)
        series = self._series.get(command[3])
        self._pattern = Pattern(command[2], series.command[1] if series else "", self._where())
        self._in_motion = False
        self._log.patterns.append(self._pattern)
        self._log.add(command, "pattern", self._pattern).series = series

    def _add_load(self, command: Command) -> None:
        self._live.run(command)
        pattern = self._pattern
        if (tag := option(command, "-pattern")) is not None:
            pattern = next((p for p in reversed(self._log.patterns) if p.tag == tag), None)
        if pattern is None:
            raise ValueError(f"{command[0]} comes before any load pattern")
        if pattern.applied:
            pattern = Pattern(pattern.tag, pattern.series, self._where(), continues=pattern)
            self._log.patterns.append(pattern)
            self._pattern = pattern if tag is None else self._pattern
        self._log.add(command, "load", pattern).index = len(pattern.loads)
        pattern.loads.append(command)

    def _add_direction(self, direction: int) -> None:
        if int(direction) not in self.directions:
            self.directions.append(int(direction))

    def _add_motion(self, command: Command) -> None:
        for flag in ("-accel", "-acceleration", "-vel", "-velocity", "-disp", "-displacement"):
            if series := self._series.get(option(command, flag)):
                self.motions.append(series.command)
                if flag.startswith("-accel"):
                    factors = (option(c, *_FACTOR, default=1.0) for c in (command, series.command))
                    self.factors.append(float(next(factors) * next(factors)))

    def _hold(self, node: int, freedom: int) -> None:
        """Fix a support that the script left free, or freed, in order to move it."""
        ops, entries = commands(), self._log.entries
        freeing = [e for e in entries if e.command[:4] == ("remove", "sp", node, freedom)]
        fixed = ops.getFixedDOFs(node)
        if not (freeing or freedom in fixed or self._is_support(node, freedom)):
            self.moved_nodes.append(node)
            return
        self.moved_supports.add((node, freedom))
        if freedom in fixed:
            return
        fix = ("fix", node, *(int(k + 1 == freedom) for k in range(len(ops.nodeDisp(node)))))
        self._live.run(fix)
        if freeing:
            entries.remove(freeing[-1])
        else:
            defined = (k for k, e in enumerate(entries) if e.command[:2] == ("node", node))
            entries.insert(max(defined, default=len(entries)) + 1, Entry(fix, "model"))

    def _is_support(self, node: int, freedom: int) -> bool:
        """A cyclic test may move the roof in the same way as an earthquake moves the base."""
        ops, up = commands(), self._log.up()
        massless = not ops.nodeMass(node)[freedom - 1]
        if up is None:
            return massless
        levels = [ops.nodeCoord(other)[up] for other in ops.getNodeTags()]
        if ops.nodeCoord(node)[up] == min(levels):
            return massless or min(levels) < max(levels)
        return massless and up + 1 in ops.getFixedDOFs(node)
