"""One run of a script, in either language. Every OpenSees command that it gives comes here."""

import contextlib
import os
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, Literal

from seismorisk.engines.opensees._library import commands
from seismorisk.engines.script import _commands
from seismorisk.engines.script._files import Files
from seismorisk.engines.script._live import Live, Printed
from seismorisk.engines.script._model import ScriptModel
from seismorisk.engines.script._pretence import Pretence
from seismorisk.engines.script._stand_in import StandIn
from seismorisk.errors import InputError
from seismorisk.structures._recording import Command

# A large model may take long, but not in so many calls of `analyze` as well.
_MANY_ANALYSES = 2000
_ANALYSIS_ALLOWANCE = 3


class ScriptEnded(BaseException):
    """The script has come to its first transient analysis."""


class ScriptError(InputError):
    """The script failed, asked for input, exited or used up its time."""

    def __init__(
        self,
        cause: str,
        where: str = "",
        kind: Literal["error", "exit", "input", "overdue"] = "error",
        missing_file: str | None = None,
        unreached: str | None = None,
        *,
        cure: str | None = None,
        failed: bool = False,
    ) -> None:
        """`unreached` is the code that was still to run, if the front end can tell.

        `failed` marks an exit whose status reports a failure.
        """
        super().__init__(f"{where}: {cause}" if where else cause)
        self.cause, self.where, self.kind = cause, where, kind
        self.missing_file, self.unreached = missing_file, unreached
        self.cure, self.is_finish = cure, kind == "exit" and not failed


class Session:
    """Run the script inside ``with session.running():``."""

    def __init__(
        self,
        path: Path,
        *,
        seconds: float = 60.0,
        pretence: Pretence | None = None,
        stand_in: StandIn | None = None,
    ) -> None:
        self.path, self.seconds, self.pretence = path, seconds, pretence
        self.where: Callable[[], str] = lambda: path.name
        self.variables: dict[str, Any] = {}
        self.check_variables: Callable[[], None] = lambda: None
        """Called if the run is accepted. It raises if a caller's value had no effect."""
        self.sources: dict[str, str] = {}
        self.warnings: list[str] = []
        self.left_out: dict[str, str] = {}
        """Each part that is left out, and where it first appears."""
        self.files = Files(stand_in)
        if pretence:
            self.files.on_read_back = pretence.note_read_back
        self.printed = Printed()
        self.advice: str | None = None
        """The cure to give if the script builds no model."""
        self.ended_at: str | None = None
        self._live = Live(lambda: self.where())
        self.models = [self._new_model()]
        self._start, self._inside, self._analyses = time.monotonic(), 0.0, 0
        self._calling = False

    @contextlib.contextmanager
    def running(self, folder: Path | None = None) -> Iterator[None]:
        """The working directory is the script's own folder, unless another is given."""
        with (
            contextlib.closing(self.files),
            contextlib.chdir(folder or self.path.parent),
            contextlib.redirect_stdout(self.printed),
            contextlib.redirect_stderr(self._live.errors),
        ):
            self._live.wipe()
            try:
                yield
            finally:
                self._wipe()

    def call(self, name: str, *arguments: Any) -> Any:
        """Run one OpenSeesPy command or leave it out. A refused one raises `OpenSeesError`."""
        if self.ended_at:
            raise ScriptEnded
        command = (name, *map(_commands.plain, arguments))
        start, self._calling = time.monotonic(), True
        try:
            return self._route(command)
        except IndexError:
            raise ValueError(f"{_commands.shown(command)} has too few arguments") from None
        finally:
            self._inside += time.monotonic() - start
            self._calling = False

    def add_source(self, path: Path, text: str) -> None:
        self.sources.setdefault(self.source_name(path), text)

    def source_name(self, path: Path) -> str:
        """The path from the script's folder, so that it is the same wherever that folder is."""
        try:
            return Path(os.path.relpath(self.files.name(path), self.path.parent)).as_posix()
        except ValueError:  # another drive on Windows
            return path.name

    def last_printed(self) -> str:
        return self._live.errors.last_line() or self.printed.last_line()

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def leave_out(self, part: str) -> None:
        if part not in self.left_out:
            self.left_out[part] = self.where()

    def overdue(self) -> bool:
        """Safe to ask from another thread."""
        if self._analyses > _MANY_ANALYSES and self._inside > _ANALYSIS_ALLOWANCE * self.seconds:
            return True
        return not self._calling and time.monotonic() - self._start - self._inside > self.seconds

    def _route(self, command: Command) -> Any:
        name, model = command[0], self.models[-1]
        if _commands.is_query(name):
            result = self._live.ask(command)
            return self.pretence.answer(command, result) if self.pretence else result
        if name == "analyze":
            return self._analyze(command)
        if name in _commands.OUTPUT:
            return self._output(command)
        if name == "wipe":
            self._wipe()
        elif name in _commands.DISTURBANCES:
            self.leave_out(_commands.DISTURBANCES[name])
            model.disturb(command)
        elif name not in _commands.IGNORED:
            return model.change(command)
        return None

    def _analyze(self, command: Command) -> Any:
        statics = self.models[-1].statics
        self._analyses += 1
        if statics.kind == "Static":
            return statics.analyze(int(command[1]))
        if statics.kind is None:
            return self._live.ask(command)
        self.ended_at, self.models[-1].shaken = self.where(), True
        raise ScriptEnded

    def _output(self, command: Command) -> Any:
        if command[0] == "recorder":
            self.leave_out("its recorders")
            if command[1] in ("Collapse", "ElementRemoval"):
                self.warn(
                    f"The {command[1]} recorder ({self.where()}) is left out, so no element is "
                    "removed during an earthquake."
                )
        if (safe := _commands.redirected(command, self.files)) is None:
            return None
        if command[0] != "recorder":
            return self._live.ask(safe)
        self._live.has_recorders = True
        if self.pretence:
            self.pretence.note_recorder(safe)
        with contextlib.suppress(commands().OpenSeesError):
            return self._live.run(safe)
        return None

    def _wipe(self) -> None:
        if self.models[-1].log.entries:
            self.models[-1].finish()
            self.models.append(self._new_model())
        self._live.wipe()
        if self.pretence:
            self.pretence.clear()

    def _new_model(self) -> ScriptModel:
        return ScriptModel(self._live, self.files, self.pretence, lambda: self.where())
