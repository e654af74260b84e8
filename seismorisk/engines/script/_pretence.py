"""The results that a script sees from a pushover that is not really run.

They need only let its loops end and its arithmetic go on. Whether the model was built from them is
checked afterwards.
"""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from seismorisk.engines.opensees._library import commands
from seismorisk.structures._recording import Command

_MOST_CALLS = 100_000
_RESULTS = {"getTime", "getLoadFactor", "eleForce", "eleResponse", "eleDynamicalForce", "testNorm"}
_RESULT_PREFIXES = ("section", "basic", "nodeDisp", "nodeReaction", "nodeResponse", "nodeUnbalance")


class PretenceFailed(BaseException):
    """The script waits for something that only a real analysis brings, such as its failure."""


@dataclass
class Pretence:
    variant: int = 0
    """Two variants differ in every made-up result, to show what depends on them."""
    active: bool = False
    used: bool = False
    read: bool = False
    read_file: bool = False
    built_since: list[Command] = field(default_factory=list)
    """Commands that are new since the script first read a made-up result."""
    _built_before: set[str] = field(default_factory=set)
    _recorder_words: set[str] = field(default_factory=set)
    _calls: int = 0
    _time: float = 0.0
    _growth: float = 1.0
    _moved: dict[tuple[int, int], float] = field(default_factory=dict)

    def note_built(self, command: Command) -> None:
        if not self.read:
            self._built_before.add(repr(command))
        elif repr(command) not in self._built_before:
            self.built_since.append(command)

    def note_recorder(self, command: Command) -> None:
        self._recorder_words.update(word for word in command if isinstance(word, str))

    def note_read_back(self, path: Path) -> None:
        if self.used and str(path) in self._recorder_words:
            self.read = self.read_file = True

    def clear(self) -> None:
        self.active, self._time, self._growth, self._moved = False, 0.0, 1.0, {}

    def clear_time(self) -> None:
        self._time = 0.0

    def move(self, node: int, freedom: int, distance: float) -> None:
        self._moved[node, freedom] = self._moved.get((node, freedom), 0.0) + distance
        self._advance(distance)

    def load(self, time: float, real_time: float) -> None:
        """Displacements go on growing as they did in the `real_time` that was really analysed."""
        self._growth += time / real_time if real_time else 0.0
        self._advance(time)

    def answer(self, command: Command, real: Any) -> Any:
        name = command[0]
        if not self.active or not (name in _RESULTS or name.startswith(_RESULT_PREFIXES)):
            return real
        self.read = True
        if isinstance(real, list):
            return [self._made_up((*command, k + 1), value) for k, value in enumerate(real)]
        return self._made_up(command, real)

    def _advance(self, time: float) -> None:
        self.active = self.used = True
        self._time += time
        self._calls += 1
        if self._calls > _MOST_CALLS:
            raise PretenceFailed

    def _made_up(self, command: Command, real: Any) -> Any:
        name = command[0]
        if not isinstance(real, float):
            return real
        if name in ("getTime", "getLoadFactor"):
            return real + self._time * (1 + 0.37 * self.variant * bool(self._moved))
        if name != "nodeDisp":
            return real * (1 + 0.37 * self.variant) - self._time * (1 + self.variant)
        value = real * self._growth
        for (node, freedom), distance in self._moved.items():
            if freedom == command[2]:
                value += distance * self._share(command[1], node, freedom)
        return value

    def _share(self, node: int, control: int, freedom: int) -> float:
        if node == control:
            return 1.0
        return 0.0 if freedom in commands().getFixedDOFs(node) else 0.5 + 0.3 * self.variant
