"""The model that stands in OpenSees while a script runs."""

import io
import os
from collections import deque
from collections.abc import Callable
from typing import Any

from seismorisk.engines.opensees._library import commands
from seismorisk.engines.script._commands import shown
from seismorisk.structures._recording import Command

# Rows are slow to write. A script that fails for lack of more has its pushover really run.
_MOST_ROWS = 2000


class Printed(io.TextIOBase):
    """Takes what the script and OpenSees print, and keeps only the end of it."""

    encoding = "utf-8"

    def __init__(self) -> None:
        self.pieces: deque[str] = deque(maxlen=60)
        self.buffer = io.BytesIO()

    def write(self, text: str) -> int:
        self.pieces.append(text[-400:])
        return len(text)

    def reconfigure(self, **options: Any) -> None:
        """Scripts that print Greek letters on Windows call this."""

    def last_line(self) -> str:
        return "".join(self.pieces).strip().rpartition("\n")[2]

    def last_words(self) -> str:
        return " ".join("".join(self.pieces).split())[-300:]


class _Errors(Printed):
    """OpenSees may end the process after a message, so the worker's log must have it too."""

    def __init__(self, where: Callable[[], str]) -> None:
        super().__init__()
        self._where = where

    def write(self, text: str) -> int:
        place = "" if self.pieces else f"\nAt {self._where()}: "
        os.write(2, (place + text).encode(errors="replace"))
        return super().write(text)


class Live:
    def __init__(self, where: Callable[[], str]) -> None:
        self.errors = _Errors(where)
        self.has_recorders = False
        self._rows_left = _MOST_ROWS
        self._history: list[Command] = []

    def ask(self, command: Command) -> Any:
        ops = commands()
        self.errors.pieces.clear()
        try:
            return getattr(ops, command[0])(*command[1:])
        except ops.OpenSeesError:
            # OpenSeesPy's own message is only "See stderr output".
            reason = self.errors.last_words() or "it gives no reason"
            raise ops.OpenSeesError(f"OpenSees refused {shown(command)}: {reason}") from None

    def run(self, command: Command) -> Any:
        """A command that changes the model or its state."""
        result = self.ask(command)
        self._history.append(command)
        return result

    def record(self, steps: int) -> None:
        """A script may read its recorders' files, and expect a row for each step."""
        rows = min(steps if self.has_recorders else 0, self._rows_left)
        self._rows_left -= rows
        for _ in range(rows):
            self.run(("record",))

    def wipe(self) -> None:
        commands().wipe()
        self._history.clear()
        self.has_recorders = False

    def ask_elsewhere(self, model: list[Command], command: Command) -> Any:
        """Ask another model, then bring this one back to the state that it is in."""
        try:
            self._build(model)
            return self.ask(command)
        finally:
            self._build(self._history)

    def _build(self, model: list[Command]) -> None:
        commands().wipe()
        for command in model:
            self.ask(command)
