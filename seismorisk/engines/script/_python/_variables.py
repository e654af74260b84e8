"""Setting a script's top-level variables at the place where the script first sets them."""

import ast
import copy
import numbers
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from seismorisk._files._toml import did_you_mean
from seismorisk.engines.script._session import Session
from seismorisk.errors import InputError

HOOK = "__seismorisk_assigned__"
_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, ast.Lambda)
_LONGEST_LIST = 200  # A longer one is a record or a result.


class Variables:
    def __init__(self, wanted: Mapping[str, Any], session: Session) -> None:
        self._wanted, self._session = wanted, session
        self._first: dict[str, tuple[Any, str, int]] = {}
        self._in_main: set[str] = set()
        self._placeholders: set[str] = set()
        self._used: set[str] = set()
        self._conflict: str | None = None

    def prepare(self, tree: ast.Module, *, main: bool) -> None:
        """After each top-level `name = value`, add `name = hook("name", name)`."""
        if main:
            self._in_main = _set_before_use(tree)
        for node in ast.walk(tree) if self._wanted else ():
            if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
                self._used.add(node.id)
            elif isinstance(node, ast.Attribute | ast.alias | ast.Constant):
                self._used.update(v for v in vars(node).values() if isinstance(v, str))
        _AfterAssignments(main).visit(tree)

    def check(self) -> None:
        """After the run: each value that the caller gave must have had its effect."""
        if self._conflict:
            raise InputError(self._conflict)
        script, known = self._session.path.name, self._session.variables
        for name in self._wanted:
            if name in self._first and name not in self._used:
                raise InputError(
                    f"{script} sets {name} but never uses it, so your value would have no effect. "
                    "Choose another variable."
                )
            if name in self._first or name in self._placeholders:
                continue
            if name in ("floors", "length_unit"):
                advice = f"to give the {name.replace('_', ' ')}, use `seismorisk.load_script`"
            elif known:
                advice = did_you_mean(name, list(known))
            else:
                advice = "set it at the top of the script, outside any function"
            raise InputError(
                f"{script} sets no top-level variable {name!r} before its transient analysis; "
                f"{advice}{'' if advice.endswith('?') else '.'}"
            )

    def assigned(self, name: str, value: Any, main: bool, derived: bool) -> Any:
        session = self._session
        if value is None and name in self._wanted and name not in self._first:
            self._placeholders.add(name)  # a later value, if one comes, counts as the first
            return self._wanted[name]
        if value is None or (derived and name in self._first):
            return value
        if name in self._in_main and not main:
            if name in self._wanted:
                session.warn(
                    f"{name} is set in {session.path.name} only. Another variable of that name "
                    f"({session.where()}) keeps its own value."
                )
            return value
        if name not in self._first:
            self._note(name, value)
        if name not in self._wanted:
            return value
        original, where, size = self._first[name]
        wanted = _like(value, self._wanted[name])
        if _equal(value, original) or _equal(value, wanted):
            return wanted
        again = f"{name} is set at {where}, and again to another value at {session.where()}."
        if size == self._size():
            self._conflict = f"{again} Remove or rename one, so that it can be varied."
        elif not any(text.startswith(f"{name} is set at") for text in session.warnings):
            session.warn(f"{again} Only the first takes the value that you gave.")
        return value

    def _note(self, name: str, value: Any) -> None:
        session = self._session
        if name in self._wanted:
            self._first[name] = (copy.deepcopy(value), session.where(), self._size())
        else:
            self._first[name] = (None, "", 0)
        if (listed := _as_numbers(value)) is not None:
            session.variables[name] = listed

    def _size(self) -> int:
        return sum(len(model.log.entries) for model in self._session.models)


class _AfterAssignments(ast.NodeTransformer):
    def __init__(self, main: bool) -> None:
        self._main = main

    def visit(self, node: ast.AST) -> Any:
        if isinstance(node, (*_SCOPES, ast.expr)):
            return node
        if not isinstance(node, ast.Assign | ast.AnnAssign) or node.value is None:
            return self.generic_visit(node)
        targets = node.targets if isinstance(node, ast.Assign) else [node.target]
        read = {n.id for n in ast.walk(node.value) if isinstance(n, ast.Name)}
        added = []
        for name in (name for target in targets for name in _names(target)):
            text = f"{name} = {HOOK}({name!r}, {name}, {self._main}, {name in read})"
            added.append(statement := ast.parse(text).body[0])
            for part in ast.walk(statement):
                ast.copy_location(part, node)
        return [node, *added]


def _names(target: ast.expr) -> Iterator[str]:
    if isinstance(target, ast.Name):
        yield target.id
    elif isinstance(target, ast.Tuple | ast.List):
        for element in target.elts:
            yield from _names(element)


def _set_before_use(tree: ast.Module) -> set[str]:
    """The names that the script gives a value of its own, whatever its helpers call theirs."""
    own: dict[str, bool] = {}

    def visit(node: ast.AST) -> None:
        if isinstance(node, ast.Assign):
            visit(node.value)
            own.update({n: True for t in node.targets for n in _names(t) if n not in own})
        elif isinstance(node, ast.Name):
            own.setdefault(node.id, False)
        elif isinstance(node, ast.Attribute):
            own.setdefault(node.attr, False)
        if not isinstance(node, _SCOPES):
            for child in ast.iter_child_nodes(node):
                visit(child)

    visit(tree)
    return {name for name, is_own in own.items() if is_own}


def _as_numbers(value: Any) -> Any:
    """A plain number or list of numbers, or None."""
    if isinstance(value, bool):
        return None
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    is_list = isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim)
    if is_list and 0 < len(value) <= _LONGEST_LIST:
        items = [_as_numbers(item) for item in value]
        return None if None in items else items
    return None


def _like(original: Any, value: Any) -> Any:
    """The caller's value in the type that the script uses, where that loses nothing."""
    if isinstance(original, np.ndarray):
        return np.array(value, dtype=float if original.dtype.kind == "f" else None)
    if isinstance(original, list | tuple) and isinstance(value, list | tuple | np.ndarray):
        items = [_like(original[0] if original else None, item) for item in value]
        return tuple(items) if isinstance(original, tuple) else items
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        number = float(value)
        if isinstance(original, numbers.Integral) and number.is_integer():
            return int(number)
        return number if isinstance(original, numbers.Real) else value
    return copy.deepcopy(value)


def _equal(first: Any, second: Any) -> bool:
    try:
        return bool(np.array_equal(first, second))
    except (TypeError, ValueError):
        return False
