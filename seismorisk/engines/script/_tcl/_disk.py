"""Tcl's file commands, which see the user's files but write only to a scratch folder."""

import errno
import fnmatch
import re
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from seismorisk.engines.script._session import Session
from seismorisk.engines.script._tcl._interpreter import PYTHON, Interpreter
from seismorisk.engines.script._tcl._sources import Sources, is_absolute
from seismorisk.engines.script._tcl._words import Refused

_NO_PROGRAMS = (
    "the script starts another program ({}), which could overwrite your files. "
    "Run that program yourself, and remove the command from the script"
)


class Disk:
    def __init__(self, session: Session, sources: Sources, tcl: Interpreter) -> None:
        self._session, self._files, self._sources, self._tcl = session, session.files, sources, tcl

    def commands(self) -> dict[str, Callable[..., Any]]:
        return {
            PYTHON + "source": lambda name: self._sources.prepare(name, self._tcl.stack()),
            PYTHON + "open": self._open,
            PYTHON + "cd": self._cd,
            PYTHON + "file_mkdir": self._mkdir,
            PYTHON + "file_delete": self._delete,
            PYTHON + "file_copy": self._copy,
            PYTHON + "file_rename": self._rename,
            PYTHON + "file_exists": self._exists,
            PYTHON + "file_query": self._query,
            "pwd": lambda: self._files.name(".").as_posix(),
            "glob": self._glob,
            "exec": self._exec,
        }

    def _open(self, name: str, access: str) -> str:
        if name.startswith("|"):
            raise Refused(_NO_PROGRAMS.format(name))
        if re.search(r"^[wa]|\+|WRONLY|RDWR|CREAT|TRUNC", access):
            keep = not re.search("^w|TRUNC", access)
            return self._files.for_writing(name, keep).as_posix()
        return name if self._sources.is_library(name) else self._existing(name).as_posix()

    def _exists(self, name: str) -> bool:
        """Tcl looks for many files of its own, and none of them is a missing record."""
        return Path(name).exists() if self._sources.is_library(name) else self._files.exists(name)

    def _existing(self, name: str) -> Path:
        path = self._files.for_reading(self._sources.on_this_computer(name))
        if not path.exists():
            raise FileNotFoundError(errno.ENOENT, "no such file", name)
        return path

    def _cd(self, name: str) -> str:
        path = self._files.locate(self._files.name(self._sources.on_this_computer(name)))
        if path.is_dir():
            return path.as_posix()
        if not is_absolute(name):
            raise ValueError(f"`cd` finds no folder {name}. Make it, or correct its path")
        self._session.warn(
            f"The folder {name} is not on this computer, so `cd` does nothing "
            f"({self._session.where()})."
        )
        return "."

    def _mkdir(self, *names: str) -> None:
        for name in names:
            self._files.make_folder(name)

    def _delete(self, *words: str) -> None:
        for name in filter(None, _paths(words)):
            self._files.remove(name)

    def _copy(self, *words: str) -> None:
        *names, target = _paths(words)
        into_folder = self._files.locate(self._files.name(target)).is_dir()
        for name in names:
            origin = self._files.name(name)
            self._copy_tree(origin, self._files.name(target) / (origin.name if into_folder else ""))

    def _copy_tree(self, origin: Path, target: Path) -> None:
        content = self._existing(str(origin))
        if content.is_dir():
            names = list(self._files.listing(origin))
            self._files.make_folder(target)
            for name in names:
                self._copy_tree(origin / name, target / name)
        elif origin != target:
            shutil.copyfile(content, self._files.for_writing(target, False))

    def _rename(self, *words: str) -> None:
        self._copy(*words)
        self._delete(*_paths(words)[:-1])

    def _query(self, action: str, name: str, *rest: str) -> list[str]:
        """The arguments for Tcl's own `file`. Some actions change a file when given a value."""
        if action == "link" and rest:
            raise Refused("`file link` is not supported. Use `file copy`")
        if len(rest) >= {"atime": 1, "mtime": 1, "attributes": 2}.get(action, len(rest) + 1):
            return [self._files.for_writing(name, True).as_posix(), *rest]
        return [self._files.for_reading(name).as_posix(), *rest]

    def _exec(self, *words: str) -> None:
        raise Refused(_NO_PROGRAMS.format(" ".join(("exec", *words[:2]))))

    def _glob(self, *arguments: str) -> list[str]:
        words, options = list(arguments), {}
        while words and words[0].startswith("-") and (flag := words.pop(0)) != "--":
            takes_value = flag[:3] in ("-di", "-d", "-pa", "-ty")
            options[flag[:3].replace("-di", "-d")] = words.pop(0) if takes_value else ""
        folder, _, prefix = options.get("-pa", "").rpartition("/")
        folder = options.get("-d", folder)
        patterns = ["/".join(words)] if "-jo" in options else words
        kinds = {"d", "f"} & set(options.get("-ty", "").split()) or {"d", "f"}
        names = [
            name if "-ta" in options or not folder else f"{folder.rstrip('/')}/{name}"
            for pattern in patterns
            for choice in _alternatives(prefix + pattern)
            for name in self._matches(folder, "", re.split(r"[\\/]", choice))
            if ("d" if self._locate(folder, name).is_dir() else "f") in kinds
        ]
        if not names and "-no" not in options:
            raise FileNotFoundError(errno.ENOENT, "no such file", str(Path(folder, patterns[0])))
        return names

    def _matches(self, folder: str, start: str, parts: list[str]) -> Iterator[str]:
        part, names = parts[0], parts[:1]
        if re.search(r"[*?\[]", part):
            is_folder = self._locate(folder, start).is_dir()
            listed = self._files.listing(Path(folder, start)) if is_folder else {}
            names = [
                name
                for name in listed
                if fnmatch.fnmatchcase(name.lower(), part.lower())
                and (part.startswith(".") or not name.startswith("."))
            ]
        for name in names:
            if parts[1:]:
                yield from self._matches(folder, f"{start}{name}/", parts[1:])
            elif self._locate(folder, start + name).exists():
                yield start + name

    def _locate(self, folder: str, name: str) -> Path:
        return self._files.locate(self._files.name(Path(folder, name)))


def _paths(words: tuple[str, ...]) -> list[str]:
    return [word for word in words if word not in ("-force", "--")]


def _alternatives(pattern: str) -> list[str]:
    """`*.{a,b}` is `*.a` and `*.b`."""
    match = re.search(r"\{([^{}]*)\}", pattern)
    if not match:
        return [pattern]
    before, after = pattern[: match.start()], pattern[match.end() :]
    return [each for word in match[1].split(",") for each in _alternatives(before + word + after)]
