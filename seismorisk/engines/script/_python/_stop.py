"""Stopping a script that asks for input or never ends."""

import _thread
import contextlib
import io
import signal
import sys
import threading
from collections.abc import Iterator
from typing import Any, Literal, NoReturn

from seismorisk.engines.script._pretence import PretenceFailed
from seismorisk.engines.script._session import ScriptEnded, Session


class Stopped(BaseException):
    """Not an `Exception`, which the script might catch."""

    def __init__(self, cause: str, kind: Literal["input", "overdue"]) -> None:
        super().__init__(cause)
        self.kind = kind


def pass_on_stop() -> None:
    """Runs first in each bare `except:` of the script, which would swallow our exceptions."""
    if isinstance(error := sys.exception(), Stopped | ScriptEnded | PretenceFailed):
        raise error


def refuse_input(*arguments: Any) -> NoReturn:
    raise Stopped("the script asks for input", "input")


class NoKeyboard(io.TextIOBase):
    read = readline = refuse_input


@contextlib.contextmanager
def time_limit(session: Session) -> Iterator[None]:
    """Only the main thread can be interrupted, and a worker runs scripts there."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    finished = threading.Event()

    def interrupt(number: int, frame: Any) -> None:
        if session.overdue() and not finished.is_set():
            raise Stopped(f"the script is still running after {session.seconds:g} s", "overdue")

    def watch(main: int) -> None:
        while not finished.wait(0.2):
            if not session.overdue():
                continue
            if sys.platform == "win32":
                _thread.interrupt_main()
            else:
                signal.pthread_kill(main, signal.SIGINT)  # This also ends a wait.

    before = signal.signal(signal.SIGINT, interrupt)
    watcher = threading.Thread(target=watch, args=(threading.get_ident(),), daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()
        signal.signal(signal.SIGINT, before)
