"""What `os.scandir` gives a script, whose files are partly in the scratch folder."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any


class Entry:
    """Like `os.DirEntry`."""

    def __init__(self, folder: str, name: str, place: Path) -> None:
        self.name, self.path = name, os.path.join(folder, name)  # noqa: PTH118
        self._folder, self._link = place.is_dir(), place.is_symlink()

    def is_dir(self, *, follow_symlinks: bool = True) -> bool:
        return self._folder and (follow_symlinks or not self._link)

    def is_file(self, *, follow_symlinks: bool = True) -> bool:
        return not self._folder and (follow_symlinks or not self._link)

    def is_symlink(self) -> bool:
        return self._link

    def is_junction(self) -> bool:
        return False

    def stat(self, *, follow_symlinks: bool = True) -> os.stat_result:
        return Path(self.path).stat(follow_symlinks=follow_symlinks)

    def __fspath__(self) -> str:
        return self.path


class Scan(contextlib.AbstractContextManager["Scan"], Iterator[Entry]):
    def __init__(self, entries: Iterator[Entry]) -> None:
        self._entries = iter(list(entries))

    def __next__(self) -> Entry:
        return next(self._entries)

    def close(self, *error: Any) -> None:
        self._entries = iter(())

    __exit__ = close
