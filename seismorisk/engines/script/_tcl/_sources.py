"""The files of a Tcl script, and the file and line at which a command or an error is.

Tcl reads a UTF-8 copy of each file, because it counts lines only in files that it reads itself.
"""

import contextlib
import errno
import re
import shutil
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from seismorisk._files._text import decode, read_bytes
from seismorisk.engines.script._session import Session
from seismorisk.engines.script._tcl._words import as_tcl

_LEVEL = re.compile(r'\n    (?:while executing|invoked from within|while compiling)\n"')
_LINE = re.compile(r'\n    \((?:(file|procedure) "(.*)"|.*) line (\d+)\)')
_FOLDERS_ABOVE = 2


@dataclass(frozen=True)
class Place:
    path: Path
    line: int


class Sources:
    def __init__(self, script: Path, session: Session) -> None:
        self._script, self._session = script, session
        self._folder = Path(tempfile.mkdtemp(prefix="seismorisk-tcl-"))
        self._originals: dict[str, Path] = {}
        self._procedures: dict[str, Place] = {}
        self.texts: dict[Path, str] = {}
        self.libraries: list[str] = []
        """The folders of Tcl's own files, which are no part of the script."""
        self.on_new_text: Callable[[str], None] = lambda text: None

    def close(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    def prepare(self, name: str, stack: list[Place]) -> str:
        """The file that Tcl must read for `source name`."""
        if self.is_library(name):
            return name
        path = self._find(name, stack)
        text = script_text(read_bytes(self._session.files.for_reading(path)), str(path))
        if self.texts.get(path) != text:
            self.texts[path] = text
            self._session.add_source(path, text)
            self.on_new_text(text)
        copy = self._folder / f"script-{len(self._originals)}.tcl"
        self._originals[copy.name] = path
        # On the first line, so that every line keeps its number.
        copy.write_text(f"{as_tcl(['info', 'script', path.as_posix()])};{text}", "utf-8")
        return copy.as_posix()

    def is_library(self, name: str) -> bool:
        inside = Path(name).is_relative_to
        return any(map(inside, self.libraries)) and not inside(self._script.parent)

    def add_procedure(self, name: str, stack: list[Place]) -> None:
        if stack:
            self._procedures[name.rpartition("::")[2]] = stack[-1]

    def places(self, frames: Iterable[tuple[str, int, str]]) -> list[Place]:
        """From the file, line and text of each running command."""
        stack: list[Place] = []
        for file, line, command in frames:
            if path := self._originals.get(Path(file).name):
                stack.append(Place(path, line))
            elif command and stack:
                found = self._search(command, Place(stack[-1].path, stack[-1].line + line - 1))
                stack += [found] if found else []
        return stack

    def places_of_error(self, trace: str) -> list[Place]:
        """Read Tcl's `errorInfo`, whose lines count from the start of a procedure or a body.

        A body may start below its command, and Tcl joins continued lines. So each number is only
        the first line on which to look for the command's text.
        """
        stack: list[Place] = []
        for level in reversed(_LEVEL.split(trace)[1:]):
            kind, name, line = (_LINE.findall(level) or [("", "", "1")])[-1]
            if kind == "file":
                start = self.places([(name, 1, "")])
            elif kind == "procedure":
                known = self._procedures.get(name.rpartition("::")[2])
                start = [known] if known else []
            else:
                start = stack[-1:]
            for place in start:
                first = Place(place.path, place.line + int(line) - 1)
                if found := self._search(level, first) or (kind and first):
                    stack.append(found)
        return stack

    def where(self, stack: list[Place]) -> str:
        if not stack:
            return self._script.name
        return f"{self._session.source_name(stack[-1].path)}, line {stack[-1].line}"

    def text_of(self, argument: str) -> str | None:
        """The text that a `source` would run, by the file's name if its folder is computed."""
        name = re.split(r"[\\/ ]", argument.strip('"{}[]'))[-1]
        places: list[str | Path] = [
            argument.strip('"{}'),
            name,
            *(path.parent / name for path in self.texts),
        ]
        paths = {self._session.files.name(place) for place in places}
        texts = [path.read_text("latin-1") for path in sorted(paths) if path.is_file()]
        return "\n".join(texts) if texts else None

    def _search(self, level: str, first: Place) -> Place | None:
        # Tcl ends a command with a quote, and cuts a long one short, so the last word may differ.
        words = level.partition("\n")[0].removesuffix('"').removesuffix("...").split()
        pattern = r"(?:\s|\\\n)+".join(map(re.escape, words)).removesuffix(r"\\")
        rest = "\n".join(self.texts[first.path].split("\n")[first.line - 1 :])
        match = re.search(rf"(?m)^(?![ \t]*#).*?{pattern}", rest)
        return match and Place(first.path, first.line + rest.count("\n", 0, match.start()))

    def _find(self, name: str, stack: list[Place]) -> Path:
        """Tcl looks only in the working folder. We look beside the calling file too."""
        files = self._session.files
        folders = [place.path.parent for place in stack[-1:]] + [self._script.parent]
        for folder in [Path(), *folders]:
            path = files.name(folder / self.on_this_computer(name).replace("\\", "/"))
            if files.locate(path).is_file():
                return path
        files.exists(name)  # The session notes that it is missing.
        raise FileNotFoundError(errno.ENOENT, "no such file", name)

    def on_this_computer(self, name: str) -> str:
        """For an absolute path from another computer, the place near the script that ends alike."""
        files, parts = self._session.files, re.split(r"[\\/]+", name.rstrip("\\/"))
        if not is_absolute(name) or files.locate(files.name(name)).exists():
            return name
        for start in range(1, len(parts)):
            # A file's name alone is too little to go by, unless it is beside the script.
            alone = start == len(parts) - 1 and Path(parts[-1]).suffix
            for folder in self._script.parents[: 1 if alone else _FOLDERS_ABOVE + 1]:
                path = files.name(folder.joinpath(*parts[start:]))
                if files.locate(path).exists():
                    found = self._session.source_name(path)
                    self._session.warn(f"{name} is not on this computer, so {found} is used.")
                    return str(path)
        return name


def is_absolute(name: str) -> bool:
    """On any system."""
    return bool(re.match(r"[\\/]|[A-Za-z]:[\\/]", name))


def script_text(data: bytes, name: str) -> str:
    """Tcl stops reading at Ctrl-Z."""
    if b"\0" not in data[:4096]:
        data = re.sub(rb"[\x00-\x08\x0e-\x19\x1b-\x1f]", b" ", data.partition(b"\x1a")[0])
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # The second byte of a Chinese letter can be a backslash or a brace, which Tcl would obey.
        if re.search(rb"[\x81-\xfe]{4}", data):
            with contextlib.suppress(UnicodeDecodeError):
                data = data.decode("gb18030").encode()
    return decode(data, name)
