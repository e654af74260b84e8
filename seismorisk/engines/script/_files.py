"""A scratch folder that takes every file that a script writes, in place of the user's folders."""

import contextlib
import os
import shutil
import tempfile
import threading
from collections.abc import Callable, Iterator
from os import PathLike
from pathlib import Path

from seismorisk.engines.script._stand_in import StandIn, may_be_record

AnyPath = str | bytes | PathLike[str] | PathLike[bytes]


class Files:
    """Relative paths start from the working directory, which is at first the script's folder."""

    def __init__(self, stand_in: StandIn | None = None) -> None:
        self.scratch = Path(tempfile.mkdtemp(prefix="seismorisk-script-")).resolve()
        self.temporary = self.scratch / "temporary"
        """For the script's temporary files, which need no other place."""
        self.temporary.mkdir()
        self._thread = threading.local()
        self.missing: list[Path] = []
        """The files that were looked for and not found, in order."""
        self.stood_in: list[Path] = []
        self.on_read_back: Callable[[Path], None] = lambda path: None
        self._stand_in = stand_in
        self._removed: set[Path] = set()

    @property
    def is_direct(self) -> bool:
        """Whether this thread is using the disk for us, and not for the script."""
        return bool(getattr(self._thread, "direct", False))

    def close(self) -> None:
        shutil.rmtree(self.scratch, ignore_errors=True)

    def for_reading(self, path: AnyPath, *, content: bool = True) -> Path:
        """Where the file is, or would be. Without `content`, the script only asks about it."""
        with self.direct():
            name = self.name(path)
            found = self.locate(name)
            if not found.exists():
                return self._in_place_of(name) or found
            if content and found != name:
                self.on_read_back(found)
            return found

    def for_writing(self, path: AnyPath, keep: bool = False) -> Path:
        """Where to write the file. With `keep`, its present content is already there."""
        with self.direct():
            name = self.name(path)
            if str(name) == os.devnull or name.parent == Path("/dev"):
                return name
            copy, present = self._copy(name), self.locate(name)
            copy.parent.mkdir(parents=True, exist_ok=True)
            if keep and present != copy and present.is_file():
                shutil.copyfile(present, copy)
            return copy

    def make_folder(self, path: AnyPath) -> None:
        with self.direct():
            self._copy(self.name(path)).mkdir(parents=True, exist_ok=True)

    def remove(self, path: AnyPath) -> None:
        """Hide a file, or a folder with all that it holds, from the script."""
        with self.direct():
            name = self.name(path)
            copy = self._copy(name)
            if copy.is_dir():
                shutil.rmtree(copy)
            elif copy.exists():
                copy.unlink()
            self._removed.add(name)

    def exists(self, path: AnyPath) -> bool:
        with self.direct():
            name = self.name(path)
            return self.locate(name).exists() or self._in_place_of(name) is not None

    def listing(self, path: AnyPath) -> dict[str, Path]:
        """The names in a folder, in order, and where each really is."""
        with self.direct():
            name = self.name(path)
            names = {entry.name for entry in self.locate(name).iterdir()}
            if name.is_dir():
                names |= {entry.name for entry in name.iterdir()}
            places = {entry: self.locate(name / entry) for entry in sorted(names)}
            return {entry: place for entry, place in places.items() if os.path.lexists(place)}

    def name(self, path: AnyPath) -> Path:
        """The absolute path that the script means, allowing for one written on Windows."""
        with self.direct():
            text = os.fsdecode(path)
            if "\\" in text and not os.path.lexists(text):
                text = text.replace("\\", "/")
            name = Path(os.path.normpath(Path.cwd() / text))
            if name.is_relative_to(self.scratch) and not name.is_relative_to(self.temporary):
                drive, *rest = name.relative_to(self.scratch).parts or ("",)
                name = Path(bytes.fromhex(drive).decode(), *rest) if drive else name
            return self._in_any_case(name)

    def locate(self, name: Path) -> Path:
        """Where the file that `name` gave is now: in the scratch folder or in the user's own."""
        with self.direct():
            copy = self._copy(name)
            hidden = self._removed and not self._removed.isdisjoint((name, *name.parents))
            if hidden or (copy.exists() and not (copy.is_dir() and not name.name)):
                return copy
            return name

    @contextlib.contextmanager
    def direct(self, direct: bool = True) -> Iterator[None]:
        before, self._thread.direct = self.is_direct, direct
        try:
            yield
        finally:
            self._thread.direct = before

    def _copy(self, name: Path) -> Path:
        if name.is_relative_to(self.temporary):
            return name
        return self.scratch.joinpath(name.anchor.encode().hex(), *name.parts[1:])

    def _in_any_case(self, name: Path) -> Path:
        if not name.name or os.path.lexists(name) or os.path.lexists(self._copy(name)):
            return name
        folder = self._in_any_case(name.parent)
        matches: set[str] = set()
        for place in (folder, self._copy(folder)):
            with contextlib.suppress(OSError):
                matches |= {p.name for p in place.iterdir() if p.name.lower() == name.name.lower()}
        return folder / (matches.pop() if len(matches) == 1 else name.name)

    def _in_place_of(self, name: Path) -> Path | None:
        if name not in self.missing:
            self.missing.append(name)
        if self._stand_in is None or not may_be_record(name) or not self._stand_in.covers(name):
            return None
        copy = self.for_writing(name)
        copy.write_text(self._stand_in.text(), encoding="ascii")
        self.stood_in.append(name)
        return copy
