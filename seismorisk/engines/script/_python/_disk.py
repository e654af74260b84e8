"""Sending a Python script's use of files through the scratch folder."""

import builtins
import contextlib
import errno
import functools
import io
import os
import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from seismorisk.engines.script._python._patches import Patches
from seismorisk.engines.script._python._scan import Entry, Scan
from seismorisk.engines.script._session import Session

_WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC | os.O_APPEND
_SMALL_FILE = 5_000_000
_Function = Callable[..., Any]


def redirect_files(session: Session, patches: Patches, opened: list[Path]) -> None:
    """`opened` gets each file that the script opens to read."""
    disk, files = _Disk(session, opened), session.files

    def patch(owner: Any, names: str, handler: _Function) -> None:
        def for_paths(real: _Function, *arguments: Any, **options: Any) -> Any:
            if not arguments and (
                key := next((k for k in ("file", "path", "name") if k in options), None)
            ):
                arguments = (options.pop(key),)
            is_path = not arguments or isinstance(arguments[0], str | bytes | os.PathLike)
            if not is_path or options.get("dir_fd") is not None:
                return real(*arguments, **options)
            with files.direct():
                return handler(real, *arguments, **options)

        for name in names.split():
            patches.wrap(owner, name, for_paths)

    # NumPy opens text files with its own reference to `open`.
    for owner in (builtins, io, vars(np.lib)["_datasource"]):
        patch(owner, "open", disk.open)
    patch(os, "open", disk.open_descriptor)
    patch(os, "stat lstat access listxattr getxattr", disk.look)
    patch(os.path, "exists lexists isfile isdir", disk.look)
    patch(os, "chmod utime setxattr chflags truncate", disk.alter)
    patch(os, "mkdir", lambda real, path, *more, **options: files.make_folder(path))
    patch(os, "makedirs", lambda real, path, *more, **options: files.make_folder(path))
    patch(os, "remove unlink rmdir", disk.remove)
    patch(shutil, "rmtree", disk.remove)
    patch(os, "rename replace", disk.rename)
    if sys.platform == "win32":  # where shutil.copy2 does not call `open`
        patch(sys.modules["_winapi"], "CopyFile2", disk.copy)
    patch(os, "listdir", lambda real, path=".": list(files.listing(path)))
    patch(os, "scandir", disk.scan)
    patch(os, "chdir", disk.change_folder)
    patches.set(tempfile, "tempdir", str(files.temporary))
    _watch_writes()


class _Disk:
    def __init__(self, session: Session, opened: list[Path]) -> None:
        self._session, self._files, self._opened = session, session.files, opened

    def open(self, real: _Function, path: Any, mode: str = "r", *more: Any, **options: Any) -> Any:
        if set(mode) & set("wxa+"):
            place = self._files.for_writing(path, keep="w" not in mode and "x" not in mode)
            return real(str(place), mode, *more, **options)
        place = self._existing(path)
        self._opened.append(self._files.name(path))
        if "b" not in mode and len(more) < 2 and options.get("encoding") in (None, "locale"):
            options["encoding"] = _encoding(place)
        return real(str(place), mode, *more, **options)

    def open_descriptor(
        self, real: _Function, path: Any, flags: int, *more: Any, **options: Any
    ) -> Any:
        if flags & _WRITING and not os.path.isdir(path):  # noqa: PTH112
            return real(self._files.for_writing(path, keep=True), flags, *more, **options)
        return real(self._existing(path), flags, *more, **options)

    def look(self, real: _Function, path: Any, *more: Any, **options: Any) -> Any:
        place = self._files.for_reading(path, content=False) if os.fspath(path) else path
        try:
            return real(place, *more, **options)
        except FileNotFoundError:
            raise _missing(path) from None

    def alter(self, real: _Function, path: Any, *more: Any, **options: Any) -> Any:
        if not self._existing(path).is_dir():
            real(self._files.for_writing(path, keep=True), *more, **options)

    def remove(
        self, real: _Function, path: Any, ignore_errors: bool = False, **options: Any
    ) -> None:
        if not ignore_errors and not self._files.locate(self._files.name(path)).exists():
            raise _missing(path)
        self._files.remove(path)

    def rename(self, real: _Function, source: Any, target: Any, **options: Any) -> None:
        place = self._existing(source)
        if self._files.name(source) == self._files.name(target):
            return
        if place.is_dir():
            self._files.make_folder(target)
            for name in self._files.listing(source):
                self.rename(real, Path(source, name), Path(target, name))
        else:
            self.copy(real, source, target)
        self._files.remove(source)

    def copy(self, real: _Function, source: Any, target: Any, *more: Any) -> None:
        shutil.copyfile(self._existing(source), self._files.for_writing(target))

    def scan(self, real: _Function, path: Any = ".") -> Scan:
        places = self._files.listing(path).items()
        return Scan(Entry(os.fsdecode(path), name, place) for name, place in places)

    def change_folder(self, real: _Function, path: Any) -> None:
        name = self._files.name(path)
        place = name if name.is_dir() else self._files.locate(name)
        if place.is_dir():
            real(place)
        else:
            self._session.warn(
                f"{self._session.where()}: the script changes to the folder {path}, which does not "
                "exist. It stays where it is."
            )

    def _existing(self, path: Any) -> Path:
        place = self._files.for_reading(path)
        if not place.exists():
            raise _missing(path)
        return place


def _missing(path: Any) -> FileNotFoundError:
    return FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), os.fsdecode(path))


def _encoding(path: Path) -> str | None:
    """Text that was saved on Windows reads alike everywhere."""
    if not path.is_file() or path.stat().st_size > _SMALL_FILE:
        return None
    data = path.read_bytes()
    for encoding in ("utf-8-sig", "cp1252"):
        with contextlib.suppress(UnicodeDecodeError):
            data.decode(encoding)
            return encoding
    return "latin-1"


@functools.cache
def _watch_writes() -> None:
    """Refuse a write that found a way round the functions above. Python cannot undo this."""
    changes = {"os.remove", "os.rmdir", "os.mkdir", "os.rename", "os.link", "os.symlink"}

    def audit(event: str, arguments: tuple[Any, ...]) -> None:
        if (event != "open" and event not in changes) or not (files := Patches.redirecting()):
            return
        path = arguments[1 if event.endswith("link") else 0]
        if isinstance(path, int) or (event == "open" and not arguments[2] & _WRITING):
            return
        if not (Path.cwd() / os.fsdecode(path)).is_relative_to(files.scratch):
            raise PermissionError(f"a script may not change {path} while its model is read")

    sys.addaudithook(audit)
