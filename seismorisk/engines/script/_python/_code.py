"""Reading, preparing and running each file of a script's own code."""

import ast
import builtins
import contextlib
import io
import os
import sys
import tokenize
from collections.abc import Callable, Mapping, Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, FrameType, ModuleType
from typing import Any

from seismorisk._files._text import decode
from seismorisk.engines._user_code import OwnFinder, is_users_path
from seismorisk.engines.script._python import _stop, _variables
from seismorisk.engines.script._session import Session

_PASS_ON = "__seismorisk_pass_on__"


class Code(OwnFinder):
    """The script's code gets builtins of its own, so libraries see no change."""

    def __init__(self, session: Session, variables: _variables.Variables) -> None:
        self._session, self._variables = session, variables
        self.trees: dict[str, ast.Module] = {}
        self.opened: list[Path] = []
        """Files that the script opened, and may be about to `exec`."""
        self.before_running: Callable[[str], None] = lambda text: None
        self.builtins = vars(builtins) | {
            "exec": self._exec,
            "compile": self._compile,
            "input": _stop.refuse_input,
            "breakpoint": _stop.refuse_input,
            "exit": sys.exit,
            "quit": sys.exit,
            _variables.HOOK: variables.assigned,
            _PASS_ON: _stop.pass_on_stop,
        }

    def run_file(self, path: Path, namespace: dict[str, Any]) -> None:
        namespace |= {"__file__": str(path), "__builtins__": self.builtins}
        code = self._prepared(self._read(path), path)
        with self._session.files.direct(False):
            exec(code, namespace)

    def run_path(
        self, path_name: Any, init_globals: Mapping[str, Any] | None = None, run_name: Any = None
    ) -> dict[str, Any]:
        """Takes the place of `runpy.run_path`."""
        namespace = {**(init_globals or {}), "__name__": run_name or "<run_path>"}
        self.run_file(self._session.files.name(path_name), namespace)
        return namespace

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: Any = None
    ) -> ModuleSpec | None:
        files = self._session.files
        with files.direct():
            folders = []
            for entry in map(os.fspath, sys.path if path is None else path):
                if is_users_path(entry):
                    # The script may have written the module, or named its folder as on Windows.
                    folder = files.name(entry)
                    sys.path_importer_cache.pop(str(files.locate(folder)), None)
                    folders += [str(files.locate(folder)), str(folder)]
                else:
                    folders.append(entry)
            spec = PathFinder.find_spec(name, list(dict.fromkeys(folders)))
        if spec and spec.origin and spec.origin.endswith(".py") and is_users_path(spec.origin):
            spec.loader, spec.origin = self, str(files.name(spec.origin))
        return spec

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None
        self.run_file(Path(str(module.__spec__.origin)), vars(module))

    def load(self, real: Any, loader: SourceFileLoader, module: ModuleType) -> None:
        """For a module that the script loads by its path."""
        if is_users_path(loader.path):
            self.run_file(self._session.files.name(loader.path), vars(module))
        else:
            with self._session.files.direct():
                real(loader, module)

    def is_own(self, frame: FrameType) -> bool:
        return frame.f_code.co_filename in self.trees

    def place(self, file: str, line: int | None) -> str:
        return f"{self._session.source_name(Path(file))}, line {line}"

    def where(self) -> str:
        frame: FrameType | None = sys._getframe()
        while frame and not self.is_own(frame):
            frame = frame.f_back
        if frame is None:
            return self._session.path.name
        return self.place(frame.f_code.co_filename, frame.f_lineno)

    def _read(self, path: Path) -> str:
        files = self._session.files
        with files.direct():
            data = files.locate(files.name(path)).read_bytes()
        with contextlib.suppress(SyntaxError, UnicodeError):
            encoding = tokenize.detect_encoding(io.BytesIO(data).readline)[0]
            data = data.decode(encoding).encode()
        return decode(data, str(path))

    def _prepared(self, text: str, path: Path) -> CodeType:
        self._session.add_source(path, text)
        tree = ast.parse(text, str(path))
        self._variables.prepare(tree, main=path == self._session.path)
        if "except" in text:
            _pass_on_stops(tree)
        self.trees[str(path)] = tree
        self.before_running(text)
        return compile(tree, str(path), "exec", dont_inherit=True)

    def _compile(self, source: Any, filename: Any, mode: str, *more: Any, **options: Any) -> Any:
        """Text that the script has read from a file is known by that file's name."""
        if mode == "exec" and isinstance(source, str | bytes) and not (more or options):
            data = source if isinstance(source, bytes) else source.encode(errors="replace")
            for path in reversed(self.opened):
                with contextlib.suppress(OSError, ValueError):
                    if _in_ascii(text := self._read(path)) == _in_ascii(data.decode("latin-1")):
                        return self._prepared(text, path)
        return compile(source, filename, mode, *more, **options)

    def _exec(self, source: Any, outer: Any = None, inner: Any = None, /, **options: Any) -> None:
        outer, inner = options.pop("globals", outer), options.pop("locals", inner)
        if outer is None:
            caller = sys._getframe(1)
            outer, inner = caller.f_globals, caller.f_locals if inner is None else inner
        outer.setdefault("__builtins__", self.builtins)
        if isinstance(source, str | bytes):
            source = self._compile(source.lstrip(), "<string>", "exec")
        exec(source, outer, inner, **options)


def _in_ascii(text: str) -> list[bytes]:
    """The same for any encoding and any line ending."""
    return text.encode("ascii", errors="ignore").split()


def _pass_on_stops(tree: ast.Module) -> None:
    for node in ast.walk(tree):
        if isinstance(node, ast.ExceptHandler):
            node.body.insert(0, statement := ast.parse(f"{_PASS_ON}()").body[0])
            for part in ast.walk(statement):
                ast.copy_location(part, node)
