"""Running a Python script, and putting the worker back as it was."""

import ast
import builtins
import contextlib
import logging
import os
import runpy
import sys
import traceback
import warnings
from collections.abc import Iterator, Mapping
from importlib.machinery import PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from seismorisk.engines._user_code import own_imports
from seismorisk.engines.opensees import _watch
from seismorisk.engines.opensees._library import opensees
from seismorisk.engines.script._python import _stop
from seismorisk.engines.script._python._code import Code
from seismorisk.engines.script._python._disk import redirect_files
from seismorisk.engines.script._python._imports import Importer
from seismorisk.engines.script._python._libraries import Libraries
from seismorisk.engines.script._python._patches import Patches
from seismorisk.engines.script._python._processes import ProgramError
from seismorisk.engines.script._python._rest import unreached_calls
from seismorisk.engines.script._python._variables import Variables
from seismorisk.engines.script._session import ScriptError, Session


def run_python(path: Path, variables: Mapping[str, Any], session: Session) -> None:
    _watch.install()
    setter = Variables(variables, session)
    code = Code(session, setter)
    session.where, session.check_variables = code.where, setter.check
    main = ModuleType("__main__")
    try:
        with (
            _as_main(path, main),
            own_imports(path.parent),
            Patches(session.files) as patches,
            _watch.intercept(lambda name, function, arguments: session.call(name, *arguments)),
        ):
            sys.meta_path.insert(sys.meta_path.index(PathFinder), code)
            redirect_files(session, patches, code.opened)
            code.before_running = Libraries(session, patches).prepare_for
            code.builtins |= {"open": builtins.open, "__import__": Importer(session)}
            patches.set(runpy, "run_path", code.run_path)
            patches.wrap(SourceFileLoader, "exec_module", code.load)
            patches.set(sys, "stdin", _stop.NoKeyboard())
            with _stop.time_limit(session):
                code.run_file(path, vars(main))
    except (Exception, SystemExit, _stop.Stopped) as error:
        raise _explained(error, code, session) from None
    finally:
        _advise(code, session)


@contextlib.contextmanager
def _as_main(path: Path, main: ModuleType) -> Iterator[None]:
    """Also undoes the settings that scripts commonly change."""
    logger, ops = logging.getLogger(), opensees()
    before = (sys.argv, sys.modules["__main__"], sys.dont_write_bytecode, logger.handlers)
    environment, functions, level = dict(os.environ), dict(vars(ops)), logger.level
    depth = sys.getrecursionlimit()
    sys.argv, sys.modules["__main__"], sys.dont_write_bytecode = [str(path)], main, True
    logger.handlers = []
    os.environ["MPLBACKEND"] = "Agg"  # for a library that draws: a window would wait for the user
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(), np.printoptions():
            yield
    finally:
        for handler in logger.handlers:
            handler.close()
        sys.argv, sys.modules["__main__"], sys.dont_write_bytecode, logger.handlers = before
        logger.setLevel(level)
        sys.setrecursionlimit(depth)
        vars(ops).update(functions)
        if os.environ != environment:
            os.environ.clear()
            os.environ.update(environment)


def _explained(error: BaseException, code: Code, session: Session) -> ScriptError:
    frames = traceback.walk_tb(error.__traceback__)
    stack = [(frame.f_code.co_filename, line) for frame, line in frames if code.is_own(frame)]
    where = code.place(*stack[-1]) if stack else session.path.name
    rest = unreached_calls(stack, code.trees)
    if isinstance(error, _stop.Stopped):
        return ScriptError(str(error), where, error.kind, unreached=rest)
    if isinstance(error, SystemExit):
        finished = error.code in (None, 0)
        said = error.code if isinstance(error.code, str) else session.last_printed()
        cause = "the script exits" if finished or not said else f"the script exits with {said!r}"
        return ScriptError(cause, where, "exit", unreached=rest, failed=not finished)
    cause, missing, cure = f"{type(error).__name__}: {error}", None, None
    if isinstance(error, SyntaxError) and error.filename and Path(error.filename).is_file():
        where, cause = code.place(error.filename, error.lineno), f"SyntaxError: {error.msg}"
        rest += "\n" + session.sources.get(session.source_name(Path(error.filename)), "")
    elif isinstance(error, FileNotFoundError):
        # NumPy gives the name only in its message.
        missing = str(error.filename or str(error).removesuffix(" not found."))
        cause = f"the file {missing} is missing"
    elif isinstance(error, ModuleNotFoundError):
        cure = f"Install {error.name} with pip or, if it is your own, put it beside the script."
    elif isinstance(error, ProgramError):
        cause, cure = str(error), "Give the script that builds the model itself."
    elif isinstance(error, opensees().OpenSeesError):
        cause = str(error)
    return ScriptError(cause, where, "error", missing, rest, cure=cure)


def _advise(code: Code, session: Session) -> None:
    """For a file that builds no model because nothing calls its functions."""
    tree = code.trees.get(str(session.path))
    functions = [node for node in tree.body if isinstance(node, ast.FunctionDef)] if tree else []
    if functions:
        builders = (f for f in functions if "'model'" in ast.dump(f) or "'node'" in ast.dump(f))
        name = next(builders, functions[0]).name
        session.advice = (
            f"Call {name}() at its end, or give the function as {session.path.name}:{name}."
        )
