"""The commands that a script gave since its last `wipe`, and which of them are kept."""

from dataclasses import dataclass, field
from typing import Literal

from seismorisk.engines.script._commands import DAMPING, option
from seismorisk.engines.script._loads import Pattern, vertical_axis
from seismorisk.structures._recording import Command

Role = Literal["model", "setting", "step", "eigen", "clock", "series", "pattern", "load", "removal"]
_REPLACEABLE = ("test", "algorithm", "integrator")


@dataclass(eq=False)
class Entry:
    command: Command
    role: Role
    pattern: Pattern | None = None
    index: int = 0
    """A load's place in its pattern."""
    series: "Entry | None" = None
    """A pattern's time series."""


@dataclass
class Log:
    entries: list[Entry] = field(default_factory=list)
    patterns: list[Pattern] = field(default_factory=list)
    constraints: Command | None = None
    unconverged: str | None = None
    """Where the gravity analysis failed, unless the script went on to finish it."""
    warnings: list[str] = field(default_factory=list)
    _up: tuple[int | None] | None = None

    def add(self, command: Command, role: Role, pattern: Pattern | None = None) -> Entry:
        self.entries.append(entry := Entry(command, role, pattern))
        if command[0] == "node":
            self._up = None
        return entry

    def add_step(self) -> None:
        last = self.entries[-1]
        if last.role == "step":
            last.command = ("analyze", last.command[1] + 1)
        else:
            self.add(("analyze", 1), "step")

    def count(self, *names: str) -> int:
        return sum(entry.command[0] in names for entry in self.entries)

    def up(self) -> int | None:
        """Call this, and `sort_loads`, only while the model stands in OpenSees."""
        if self._up is None:
            normals = (e.command[1] for e in self.entries if e.command[0] == "rigidDiaphragm")
            self._up = (vertical_axis(next(normals, None)),)
        return self._up[0]

    def sort_loads(self) -> None:
        for pattern in self.patterns:
            if len(pattern.gravity) != len(pattern.loads):
                pattern.sort(self.up(), self.has_gravity())

    def has_gravity(self) -> bool:
        return any(p.applied and p.vertical and not p.removed for p in self.patterns)

    def unapplied(self) -> list[Pattern]:
        """Gravity that the script defines, but applies in no analysis that is kept."""
        return [
            p
            for p in self.patterns
            if (p.vertical or (p.loads and not p.lateral and not p.pushed))
            and not (p.applied or p.removed or p.continues)
            and (p.series == "Constant" or (p.series == "Linear" and not self._pushes_down(p)))
        ]

    def still_acts(self, pattern: Pattern) -> bool:
        """Whether the script's removal of a pattern comes too late to be kept."""
        return ("remove", "loadPattern", pattern.tag) not in self.kept()

    def kept(self) -> list[Command]:
        steps = [k for k, entry in enumerate(self.entries) if entry.role == "step"]
        last_step, waiting = max(steps, default=-1), self.unapplied()
        replaced = bool(waiting) and not self.has_gravity()
        eigens = self._needed_eigens()
        chosen, postponed = [], []
        for k, entry in enumerate(self.entries):
            if entry.role == "clock":
                # After the last step, only `loadConst` leaves the gravity loads as they are.
                holds = entry.command[0] == "loadConst" or replaced
                needed = k < last_step or (bool(steps) and holds)
            elif entry.role == "eigen":
                needed = entry in eigens
            elif (pattern := entry.pattern) is None:
                needed = True
            elif pattern in waiting:
                postponed.append(entry)  # to the end, where no `loadConst` can hold them at zero
                continue
            else:
                needed = pattern.applied or (pattern.continues is not None and pattern.vertical)
                needed &= entry.role != "removal" or k < last_step or replaced
            if needed:
                chosen.append(entry)
        commands = _commands(_without_idle_settings(chosen + postponed))
        last = next((c for c in reversed(commands) if c[0] == "constraints"), None)
        if self.constraints not in (None, last):
            assert self.constraints is not None
            commands += [("wipeAnalysis",), self.constraints]
        return commands

    def _pushes_down(self, pattern: Pattern) -> bool:
        return pattern.pushed and self.has_gravity()

    def _needed_eigens(self) -> list[Entry]:
        """Modal damping takes its count from the eigen before it, and its modes from the last."""
        needed: list[Entry] = []
        latest: list[Entry] = []
        changed = True
        for entry in self.entries:
            if entry.role == "eigen":
                # OpenSeesPy refuses a second `eigen` of one kind unless an analysis exists.
                if changed or entry.command[-1] != latest[0].command[-1]:
                    latest, changed = [entry], False
            elif entry.command[0].startswith("modalDamping"):
                needed += latest
            elif entry.role in ("model", "step") and entry.command[0] not in DAMPING:
                changed = True
        return needed + latest if needed else []


def _without_idle_settings(entries: list[Entry]) -> list[Entry]:
    """Only the analysis commands that are in force at a step or an eigen."""
    idle: set[Entry] = set()
    pending: list[Entry] = []
    analysed = False
    for entry in entries:
        name = entry.command[0]
        if entry.role in ("step", "eigen"):
            pending, analysed = [], True
        elif name == "wipeAnalysis":
            idle.update(pending if analysed else [*pending, entry])
            pending = [entry]
        elif entry.role == "setting":
            for earlier in reversed(pending if name in _REPLACEABLE else []):
                if earlier.command[0] == name:
                    idle.add(earlier)
                if earlier.command[0] in (name, "analysis"):
                    break
            pending.append(entry)
    idle.update(pending)
    return [entry for entry in entries if entry not in idle]


def _commands(entries: list[Entry]) -> list[Command]:
    """Each time series goes just before its first use. The others are left out."""
    commands: list[Command] = []
    latest: dict[int, Entry] = {}
    defined: dict[int, Entry] = {}
    for entry in entries:
        command: Command | None = entry.command
        if entry.role == "series":
            latest[entry.command[2]] = entry
            continue
        series = entry.series or latest.get(option(entry.command, *_series_flags(entry)))
        if series is not None and defined.get(tag := series.command[2]) is not series:
            if tag in defined:
                commands.append(("remove", "timeSeries", tag))
            commands.append(series.command)
            defined[tag] = series
        if entry.role == "load" and entry.pattern is not None:
            command = entry.pattern.gravity[entry.index]
        if command and not (command[0] == "loadConst" and commands[-1] == command):
            commands.append(command)
    return commands


def _series_flags(entry: Entry) -> tuple[str, ...]:
    """The options with which a material or a damping object names a time series."""
    return ("-factor", "-fact") if entry.command[0] == "damping" else ("-timeSeries",)
