"""A script's other processes. Its parallel tasks run here, in turn, and programs do not run."""

import concurrent.futures
import contextlib
import multiprocessing.context
import multiprocessing.process
import os
import re
import subprocess
from collections.abc import Callable, Iterable
from types import SimpleNamespace
from typing import Any

from seismorisk.engines.script._python._patches import Patches
from seismorisk.engines.script._session import Session

# None of these can change the model, and a missing output folder is made when it is needed.
_HOUSEKEEPING = re.compile(
    r"\s*(cls|clear|pause|title|color|mkdir|md|rm|rmdir|del)\b[^;&|>]*", re.I
)


class ProgramError(RuntimeError):
    """Another program could write anywhere, and its OpenSees commands cannot be seen."""


def refuse_programs(session: Session, patches: Patches) -> None:
    def refuse(program: Any) -> None:
        text = " ".join(map(str, program)) if isinstance(program, list | tuple) else str(program)
        session.warn(f"{session.where()}: another program ({text[:80]}) is not run.")
        raise ProgramError(f"the script starts another program ({text[:80]}), which is not allowed")

    def system(real: Any, command: str) -> int:
        if not _HOUSEKEEPING.fullmatch(command):
            refuse(command)
        return 0

    def start(real: Any, process: Any, args: Any, *more: Any, **options: Any) -> None:
        refuse(args)

    def leave(real: Any, status: int) -> None:
        raise SystemExit(status)

    patches.wrap(os, "system", system)
    patches.wrap(subprocess.Popen, "__init__", start)
    patches.wrap(os, "_exit", leave)
    patches.skip(os, "startfile")
    for name in ("fork", "execv", "execve", "posix_spawn", "posix_spawnp", "spawnv", "spawnve"):
        patches.wrap(os, name, lambda real, *arguments, **options: refuse(real.__name__))


def work_in_turn(patches: Patches) -> None:
    """The first task then builds its model here, where its commands are seen."""

    def pool(real: Any, *arguments: Any, **options: Any) -> "_Pool":
        return _Pool(*arguments, **options)

    def submit(real: Any, executor: Any, function: Any, /, *arguments: Any, **options: Any) -> Any:
        future: concurrent.futures.Future[Any] = concurrent.futures.Future()
        future.set_result(function(*arguments, **options))
        return future

    patches.wrap(multiprocessing, "Pool", pool)
    patches.wrap(
        multiprocessing.context.BaseContext, "Pool", lambda real, context, *a, **k: _Pool(*a, **k)
    )
    patches.wrap(multiprocessing, "Manager", lambda real: _Manager())
    patches.skip(multiprocessing, "set_start_method")
    patches.wrap(multiprocessing.process.BaseProcess, "start", lambda real, process: process.run())
    patches.skip(multiprocessing.process.BaseProcess, "join")
    for executor in (concurrent.futures.ProcessPoolExecutor, concurrent.futures.ThreadPoolExecutor):
        patches.wrap(executor, "submit", submit)


class _Manager(contextlib.AbstractContextManager["_Manager"]):
    dict, list = dict, list
    Queue, Lock = multiprocessing.Queue, multiprocessing.Lock

    def __exit__(self, *error: Any) -> None:
        return None


class _Pool(contextlib.AbstractContextManager["_Pool"]):
    def __init__(
        self, processes: Any = None, initializer: Any = None, initargs: Any = (), **options: Any
    ) -> None:
        if initializer:
            initializer(*initargs)

    def map(self, func: Callable[..., Any], iterable: Iterable[Any], chunksize: Any = 1) -> Any:
        return [func(item) for item in iterable]

    def starmap(self, func: Callable[..., Any], iterable: Iterable[Any], chunksize: Any = 1) -> Any:
        return [func(*item) for item in iterable]

    def apply(self, func: Callable[..., Any], args: Any = (), kwds: Any = None) -> Any:
        return func(*args, **(kwds or {}))

    def __getattr__(self, name: str) -> Any:
        if not name.endswith("_async"):
            raise AttributeError(name)

        def at_once(*arguments: Any, callback: Any = None, **options: Any) -> Any:
            options.pop("error_callback", None)
            result = getattr(self, name.removesuffix("_async"))(*arguments, **options)
            if callback:
                callback(result)
            return SimpleNamespace(get=lambda timeout=None: result, wait=self.close)

        return at_once

    def close(self, *error: Any) -> None:
        return None

    imap = imap_unordered = map
    join = terminate = __exit__ = close
