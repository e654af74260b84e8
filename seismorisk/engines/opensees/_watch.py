"""Notes the OpenSees calls that a user's model makes.

The calls show what was really built, whatever helper modules, data files or global variables the
function drew on, so they go into the model's hash.
"""

import contextlib
import functools
import numbers
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from types import BuiltinFunctionType
from typing import Any

from seismorisk.engines.opensees._equilibrium import forget_failed_step
from seismorisk.engines.opensees._library import commands, opensees

LOADS = frozenset({"load", "eleLoad"})
# These only write output, and may name a different file each time.
_OUTPUT = frozenset({"recorder", "record", "logFile", "printModel", "printA", "printB", "printGID"})


@dataclass
class Calls:
    skip: frozenset[str]
    made: list[tuple[Any, ...]] = field(default_factory=list)
    last_analysis: int | None = None
    eigenvalue: float | None = None
    """The first one that the latest `eigen` gave."""

    def make(self, name: str, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        if name in self.skip:
            return None
        result = function(*arguments)
        if name == "analyze":
            self.last_analysis = result
            if result:
                forget_failed_step((self.last("constraints") or ("Transformation",))[0])
        if name == "eigen" and isinstance(result, list):
            self.eigenvalue = result[0]
        if name == "wipe":
            self.made.clear()
            self.last_analysis = self.eigenvalue = None
        elif name in ("analyze", "eigen") or (result is None and name not in _OUTPUT):
            # The count of modes that `eigen` finds decides which ones `modalDamping` damps.
            self.made.append((name, *arguments))
        return result

    def last(self, name: str) -> tuple[Any, ...] | None:
        """The arguments of the latest call to `name`."""
        return next((call[1:] for call in reversed(self.made) if call[0] == name), None)


def as_text(calls: Iterable[tuple[Any, ...]]) -> str:
    return "\n".join(f"{name}({', '.join(map(_show, rest))})" for name, *rest in calls)


Handler = Callable[[str, Callable[..., Any], tuple[Any, ...]], Any]
"""Takes a command's name, OpenSees's own function and the arguments, and gives the result."""
_handlers: list[Handler] = []


@contextlib.contextmanager
def intercept(handler: Handler) -> Iterator[None]:
    """Send every OpenSees call that the user's code makes to `handler`."""
    _handlers.append(handler)
    try:
        yield
    finally:
        _handlers.pop()


@contextlib.contextmanager
def watch(*, skip: frozenset[str] = frozenset()) -> Iterator[Calls]:
    calls = Calls(skip)
    with intercept(calls.make):
        yield calls


@functools.cache
def install() -> None:
    """Call this before any of the user's code is imported or unpickled."""
    for name, function in vars(commands()).items():
        if isinstance(function, BuiltinFunctionType):
            wrapper = _wrap(name, function)
            for module in (opensees(), sys.modules.get(function.__module__)):
                if module is not None:
                    setattr(module, name, wrapper)


def _wrap(name: str, function: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(function)
    def wrapper(*arguments: Any) -> Any:
        return _handlers[-1](name, function, arguments) if _handlers else function(*arguments)

    return wrapper


def _show(value: Any) -> str:
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        # Values that come from an eigenvalue solver differ in their last digits from run to run.
        return repr(float(f"{value:.7g}"))
    return repr(value)
