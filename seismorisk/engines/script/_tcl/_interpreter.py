"""A real Tcl interpreter whose commands can be Python functions, and which can be stopped.

The script runs in a child of tkinter's interpreter, because only a child can be given a time limit.
No `catch` holds back a time limit, so it is also the way to stop a script at once.
"""

import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from typing import Any

from seismorisk.engines.script._commands import is_query
from seismorisk.engines.script._session import ScriptEnded, ScriptError, Session
from seismorisk.engines.script._tcl._rest import unreached
from seismorisk.engines.script._tcl._sources import Place, Sources
from seismorisk.engines.script._tcl._words import Refused, as_tcl
from seismorisk.errors import AnalysisError

PYTHON = "::seismorisk::python::"
_CHILD = "script"
_MILLISECONDS_BETWEEN_CHECKS = 100
_BRIDGE = """
proc bridge args {
    lassign [python {*}$args] code result
    return -code $code $result
}
"""
# A script may try these and go on. Any other failure may have cost it a part of the model.
_HARMLESS = re.compile(r"open|cd|glob|file_\w+|source|eigen|analyze|remove|localForce")


@dataclass(frozen=True)
class _Failure:
    command: str
    stack: list[Place]
    missing_file: str | None


class Interpreter:
    def __init__(self, session: Session, sources: Sources) -> None:
        self._session, self._sources = session, sources
        self._tcl = _start_tcl()
        self._functions: dict[str, Callable[..., Any]] = {}
        self._stop: BaseException | None = None
        self._failures: dict[str, _Failure] = {}
        self._overdue = False
        self._tcl.createcommand("python", self._call_python)
        self._tcl.createcommand("check_time", self._check_time)
        self._tcl.eval(_BRIDGE)
        self._tcl.call("interp", "create", _CHILD)
        sources.libraries = self.split(
            self._tcl.eval("concat [list [info library]] $auto_path [tcl::tm::path list]")
        )
        self._evaluate(resources.files(__package__).joinpath("_prelude.tcl").read_text("utf-8"))
        self.define(PYTHON + "procedure", lambda name: sources.add_procedure(name, self.stack()))
        self.define(PYTHON + "input", self._input)
        self.define(PYTHON + "random", self._random)
        for name in ("exit", "quit"):
            self.define(name, self._exit)
        self._where_before, session.where = session.where, lambda: sources.where(self.stack())

    def close(self) -> None:
        self._session.where = self._where_before
        self._stop = self._stop or ScriptEnded()
        self._tcl.call("interp", "delete", _CHILD)
        for name in ("python", "check_time"):
            self._tcl.deletecommand(name)

    def define(self, name: str, function: Callable[..., Any]) -> None:
        """Make a Tcl command of a function that takes text."""
        self._functions[name] = function
        self._tcl.call("interp", "alias", _CHILD, name, "", "bridge", name)

    def call(self, *words: Any) -> str:
        """Run one Tcl command in the script's interpreter."""
        return self._evaluate(as_tcl(words))

    def split(self, text: str) -> list[str]:
        """The items of a Tcl list."""
        return [str(item) for item in self._tcl.splitlist(text)]

    def stack(self) -> list[Place]:
        words = self.split(self.call("::seismorisk::stack"))
        frames = zip(words[::3], map(int, words[1::3]), words[2::3], strict=True)
        return self._sources.places(frames)

    def run(self, path: Path) -> None:
        for name, value in {"argv0": path.as_posix(), "argv": "", "argc": 0}.items():
            self.call("set", name, value)
        self._tcl.call("interp", "limit", _CHILD, "time", "-command", "check_time")
        self._check_time()
        self._tcl.setvar("command", as_tcl(["source", str(path)]))
        code = self._tcl.eval(f"catch {{interp eval {_CHILD} $command}} message options")
        message = self._tcl.eval("set message")
        failure = self._failures.pop(message, None) if code == "1" else None
        self._warn_of_caught_failures()
        if self._stop:
            raise self._stop
        if failure:
            raise self._error(message, failure.stack, missing_file=failure.missing_file)
        if code == "1":
            stack = self._sources.places_of_error(self._tcl.eval("dict get $options -errorinfo"))
            if self._overdue:
                cause = f"the script is still running after {self._session.seconds:g} s"
                raise self._error(cause, stack, kind="overdue")
            raise self._error(message, stack)

    def _evaluate(self, script: str) -> str:
        self._tcl.setvar("request", script)
        return str(self._tcl.eval(f"interp eval {_CHILD} $request"))

    def _call_python(self, name: str, *words: Any) -> tuple[str, str]:
        """An exception must not get into tkinter, which would lose its message."""
        if self._stop is None and not self._overdue:
            try:
                return "ok", as_tcl(self._functions[name](*map(str, words)))
            except Refused as error:
                self._halt(self._error(error.cause, self.stack(), cure=f"{error.cure}."))
            except ScriptError as error:
                self._halt(error)
            except Exception as error:
                return "error", self._note_failure(name.removeprefix(PYTHON), error)
            except BaseException as error:
                self._halt(error)
        return "error", "the script has been stopped"

    def _note_failure(self, name: str, error: Exception) -> str:
        cause = str(error) or type(error).__name__
        missing = None
        if isinstance(error, FileNotFoundError):
            missing = str(error.filename)
            cause = f"the file {missing} is missing"
        self._failures[cause] = _Failure(name, self.stack(), missing)
        return cause

    def _warn_of_caught_failures(self) -> None:
        for cause, failure in self._failures.items():
            if not (_HARMLESS.fullmatch(failure.command) or is_query(failure.command)):
                self._session.warn(
                    "The script catches a failure, so its model lacks a command "
                    f"({self._sources.where(failure.stack)}): {cause}"
                )
                return

    def _error(self, cause: str, stack: list[Place], **details: Any) -> ScriptError:
        rest = unreached(stack, self._sources.texts, self._sources.text_of)
        return ScriptError(cause, self._sources.where(stack), unreached=rest, **details)

    def _exit(self, status: str = "0") -> None:
        printed = self.call("set", "::seismorisk::printed").strip()[-200:]
        last_words = f' after it prints "{printed}"' if printed else ""
        cause = f"the script calls `exit`{last_words}"
        raise self._error(cause, self.stack(), kind="exit", failed=status != "0")

    def _input(self) -> None:
        raise self._error("the script asks for input", self.stack(), kind="input")

    def _random(self) -> None:
        self._session.warn(
            f"The script draws random numbers ({self._session.where()}). They come from a fixed "
            "seed, so every analysis uses the same draw."
        )

    def _halt(self, reason: BaseException) -> None:
        self._stop = reason
        self._set_limit(0)

    def _check_time(self) -> None:
        """Tcl calls this when the limit is reached. The script goes on only if it is extended."""
        self._overdue = self._overdue or self._session.overdue()
        if self._stop is None and not self._overdue:
            self._set_limit(int(time.time() * 1000) + _MILLISECONDS_BETWEEN_CHECKS)

    def _set_limit(self, milliseconds: int) -> None:
        seconds, rest = divmod(milliseconds, 1000)
        self._tcl.call(
            "interp", "limit", _CHILD, "time", "-seconds", seconds, "-milliseconds", rest
        )


def _start_tcl() -> Any:
    cure = (
        "Install tkinter with Tcl 8.6 or later: `apt install python3-tk` on Debian or Ubuntu, "
        "`dnf install python3-tkinter` on Fedora, `brew install python-tk` on macOS, "
        '`conda install tk`, or the "tcl/tk" option of the Python installer on Windows.'
    )
    try:
        import tkinter

        tcl = tkinter.Tcl().tk
    except Exception as error:
        raise AnalysisError(
            f"A Tcl script needs Python's tkinter, which cannot be loaded ({error}). {cure}"
        ) from None
    if tkinter.TclVersion < 8.6:
        raise AnalysisError(f"This Python has Tcl {tkinter.TclVersion}, which is too old. {cure}")
    return tcl
