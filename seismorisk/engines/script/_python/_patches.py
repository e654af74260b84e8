"""Replacing functions of Python and its libraries while a script runs."""

import contextlib
import functools
import threading
from collections.abc import Callable
from typing import Any, ClassVar, Self

from seismorisk.engines.script._files import Files


class Patches(contextlib.ExitStack):
    """A library that is imported meanwhile may keep a replacement. It then acts as the original."""

    _current: ClassVar["Patches | None"] = None

    def __init__(self, files: Files) -> None:
        super().__init__()
        self._files = files
        self._others = {thread.ident for thread in threading.enumerate()} - {threading.get_ident()}
        self._handlers: dict[tuple[int, str], Callable[..., Any]] = {}

    def __enter__(self) -> Self:
        self.set(Patches, "_current", self)
        return self

    @classmethod
    def redirecting(cls) -> Files | None:
        """The script's files, if the code that is running works for the script."""
        current = cls._current
        if current is None or current._files.is_direct or threading.get_ident() in current._others:
            return None
        return current._files

    def set(self, owner: Any, name: str, value: Any) -> None:
        if name in vars(owner):
            self.callback(setattr, owner, name, vars(owner)[name])
        else:
            self.callback(delattr, owner, name)
        setattr(owner, name, value)

    def wrap(self, owner: Any, name: str, handler: Callable[..., Any]) -> None:
        """`handler` gets the original function, then the arguments."""
        key = (id(owner), name)
        if key in self._handlers or not hasattr(owner, name):
            return
        self._handlers[key], real = handler, getattr(owner, name)

        @functools.wraps(real, updated=())
        def replacement(*arguments: Any, **options: Any) -> Any:
            current = Patches._current
            if current and key in current._handlers and Patches.redirecting():
                return current._handlers[key](real, *arguments, **options)
            return real(*arguments, **options)

        self.set(owner, name, replacement)

    def skip(self, owner: Any, *names: str) -> None:
        for name in names:
            self.wrap(owner, name, lambda *arguments, **options: None)
