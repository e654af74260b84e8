"""Carrying a user's Python to a worker that may not see their files."""

import contextlib
import functools
import importlib.abc
import importlib.util
import io
import linecache
import marshal
import re
import sys
import sysconfig
import threading
import traceback
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import cloudpickle

from seismorisk.engines._user_source import source_of as source_of
from seismorisk.engines._user_source import written_source
from seismorisk.errors import InputError
from seismorisk.structures._user_model import ModelFile, Packed, Script, UserModel

_NOT_USERS = (sysconfig.get_path("stdlib"), str(Path(__file__).parents[1] / "_")[:-1], "<")
_INSTALLED = re.compile("site-packages|dist-packages")
_pickling = threading.Lock()
_imported: dict[str, tuple[str, bytes]] = {}


class UserCodeError(InputError):
    """An exception in a worker. It may be a passing fault, so alone it does not stop a study."""


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        # cloudpickle drops a function's file name, which an error message needs.
        if isinstance(value, CodeType):
            return marshal.loads, (marshal.dumps(value),)
        return super().reducer_override(value)


def explain(error: BaseException) -> str:
    """The exception, and the line of the user's own code that it came from."""
    package = Path(__file__).parents[1]
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if package not in Path(frame.filename).parents and "site-packages" not in frame.filename
    ]
    text = f"{type(error).__name__}: {error}"
    if frames:
        text += f"\n  at {frames[-1].filename}, line {frames[-1].lineno}: {frames[-1].line or ''}"
    return text


def pack(model: UserModel) -> UserModel:
    """Pickle a function with the user's modules by value, as they are in memory now."""
    function = model._function
    if isinstance(function, ModelFile | Packed | Script):
        return model
    data = io.BytesIO()
    with _pickling, _by_value():
        try:
            _Pickler(data).dump(function)
        except Exception as error:
            raise InputError(
                f"model {model.name} cannot be sent to a worker process: {error}. "
                "Let the function open its own files and connections, or give it as file.py:name."
            ) from None
    return replace(model, _function=Packed(data.getvalue(), written_source(function)))


def function_of(model: UserModel) -> tuple[Callable[..., Any], str]:
    """In a worker: the function and its source. It is a fresh copy, so no state survives a run."""
    code = model._function
    if isinstance(code, Packed):
        return cloudpickle.loads(code.data), code.source
    assert isinstance(code, ModelFile)
    return functools.partial(_call_in_file, code), importlib.util.decode_source(code.source)


def with_helpers(model: UserModel) -> UserModel:
    """In a worker, after a build: the model with the neighbouring modules that it imported."""
    code = model._function
    if not isinstance(code, ModelFile):
        return model
    return replace(model, _function=replace(code, helpers={**code.helpers, **_imported}))


def _call_in_file(code: ModelFile, /, **parameters: Any) -> Any:
    with _neighbours(code):
        module = ModuleType(f"_seismorisk_model_{code.path.stem}")
        sys.modules[module.__name__] = module
        _execute(module, str(code.path), code.source)
        # A star import of OpenSeesPy brings functions of its own, one of them named "build".
        functions = {
            name: value
            for name, value in vars(module).items()
            if callable(value)
            and "opensees" not in str(getattr(value, "__module__", "")).split(".")
        }
        if code.function not in functions:
            raise InputError(
                f"{code.path} has no function {code.function!r}. It defines: "
                f"{', '.join(functions) or 'none'}."
            )
        return functions[code.function](**parameters)


def _execute(module: ModuleType, path: str, source: bytes) -> None:
    module.__file__ = path
    lines = importlib.util.decode_source(source).splitlines(keepends=True)
    linecache.cache[path] = (len(source), None, lines, path)
    exec(compile(source, path, "exec"), vars(module))


@contextlib.contextmanager
def own_imports(folder: Path) -> Iterator[dict[str, ModuleType]]:
    """Let a file import from its own folder. Afterwards, forget and give the modules."""
    before, path, finders = set(sys.modules), sys.path, sys.meta_path
    forgotten: dict[str, ModuleType] = {}
    searched = set(sys.path_importer_cache)
    sys.path, sys.meta_path = [str(folder), *path], list(finders)
    try:
        yield forgotten
    finally:
        new = {name: sys.modules[name] for name in set(sys.modules) - before}
        forgotten |= {name: module for name, module in new.items() if _is_users(module)}
        for name in [*forgotten, *(n for n, module in new.items() if _is_users_folder(module))]:
            del sys.modules[name]
        for entry in set(sys.path_importer_cache) - searched:
            if is_users_path(entry):
                del sys.path_importer_cache[entry]
        # A library may have installed a finder of its own.
        added = [f for f in sys.meta_path if f not in finders and not isinstance(f, OwnFinder)]
        sys.path, sys.meta_path = path, finders
        finders += added


@contextlib.contextmanager
def _neighbours(code: ModelFile) -> Iterator[None]:
    _imported.clear()
    with own_imports(code.path.parent) as modules:
        sys.meta_path.insert(0, _HelperFinder(code.helpers))
        yield
    for name, module in modules.items():
        if name not in code.helpers and (path := str(module.__file__)) != str(code.path):
            _imported[name] = (path, Path(path).read_bytes())


class OwnFinder(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Finds and runs the user's modules, until `own_imports` ends."""


class _HelperFinder(OwnFinder):
    def __init__(self, helpers: Mapping[str, tuple[str, bytes]]) -> None:
        self._helpers = helpers

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name in self._helpers:
            package = Path(self._helpers[name][0]).stem == "__init__"
            return ModuleSpec(name, self, is_package=package)
        if any(helper.startswith(f"{name}.") for helper in self._helpers):
            return ModuleSpec(name, None, is_package=True)
        return None

    def exec_module(self, module: ModuleType) -> None:
        _execute(module, *self._helpers[module.__name__])


@contextlib.contextmanager
def _by_value() -> Iterator[None]:
    already = cloudpickle.list_registry_pickle_by_value()
    modules = [
        module
        for name, module in list(sys.modules.items())
        if name not in already and _is_users(module) and module.__name__ == name
    ]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def is_users_path(path: str) -> bool:
    """Whether this is outside the standard library, installed packages and us."""
    return not path.startswith(_NOT_USERS) and not _INSTALLED.search(path)


def _is_users(module: object) -> bool:
    file = vars(module).get("__file__") if isinstance(module, ModuleType) else None
    return isinstance(file, str) and file.endswith(".py") and is_users_path(file)


def _is_users_folder(module: object) -> bool:
    """A package that has no __init__.py."""
    if not isinstance(module, ModuleType) or vars(module).get("__file__"):
        return False
    return any(map(is_users_path, vars(module).get("__path__", ())))
