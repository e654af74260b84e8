"""The arguments of a user's model function, or the variables of their script."""

import ast
import contextlib
import inspect
from typing import Any, NamedTuple

from seismorisk.structures._user_model import ModelFile, Script, UserModel


class Arguments(NamedTuple):
    defaults: dict[str, Any]
    """Of every named argument; None where there is none, or where it cannot be read."""
    required: set[str]
    open_ended: bool
    """Whether it may take other names too."""


def arguments_of(model: UserModel) -> Arguments:
    """A function is not run for this. A script has variables only once it has been surveyed."""
    code = model._function
    if isinstance(code, Script):
        return Arguments(dict(code.recording.variables) if code.recording else {}, set(), False)
    with contextlib.suppress(TypeError, ValueError, SyntaxError):
        if isinstance(code, ModelFile):
            return _in_file(code)
        if callable(code):
            given = inspect.signature(code).parameters.values()
            named = [p for p in given if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
            return Arguments(
                {p.name: None if p.default is p.empty else p.default for p in named},
                {p.name for p in named if p.default is p.empty},
                any(p.kind is p.VAR_KEYWORD for p in given),
            )
    return Arguments({}, set(), True)


def _in_file(code: ModelFile) -> Arguments:
    for node in reversed(ast.parse(code.source).body):
        if isinstance(node, ast.FunctionDef) and node.name == code.function:
            spec = node.args
            written = dict(zip(reversed(spec.args), reversed(spec.defaults), strict=False))
            pairs = [(arg, written.get(arg)) for arg in spec.args]
            pairs += zip(spec.kwonlyargs, spec.kw_defaults, strict=True)
            return Arguments(
                {arg.arg: _literal(default) for arg, default in pairs},
                {arg.arg for arg, default in pairs if default is None},
                spec.kwarg is not None,
            )
    return Arguments({}, set(), True)


def _literal(node: ast.expr | None) -> Any:
    with contextlib.suppress(ValueError, TypeError):
        return node and ast.literal_eval(node)
    return None
