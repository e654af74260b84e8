"""The code that a script had still to run when it stopped."""

import ast
import contextlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)


def unreached_calls(stack: Sequence[tuple[str, int]], trees: Mapping[str, ast.Module]) -> str:
    """A line such as "rayleigh(" for each call that may have followed.

    `stack` is the file and line of each of the script's frames, outermost first.
    """
    definitions: dict[str, list[ast.AST]] = {}
    for tree in trees.values():
        _add_definitions(tree, definitions)
    pending: list[ast.AST] = []
    for depth, (file, line) in enumerate(stack, start=1):
        scope = _scope(trees[file], line)
        pending += _after(scope, line, inclusive=depth == len(stack))
    folders = {Path(file).parent for file in trees}
    seen, calls = set(map(Path, trees)), set()
    for node in (inner for outer in pending for inner in _running(outer)):
        if isinstance(node, ast.Call):
            calls.add(_name(node.func))
        pending += definitions.pop(_name(node), [])
        for path in (folder / name for folder in folders for name in _files_named(node)):
            with contextlib.suppress(OSError, SyntaxError, ValueError):
                if path not in seen:
                    seen.add(path)
                    pending += ast.walk(ast.parse(path.read_bytes().decode("ascii", "ignore")))
    return "\n".join(f"{name}(" for name in sorted(calls))


def _add_definitions(tree: ast.AST, definitions: dict[str, list[ast.AST]]) -> None:
    for node in ast.walk(tree):
        if isinstance(node, ast.ClassDef):
            starts = (n for n in node.body if getattr(n, "name", "").startswith("__"))
            definitions.setdefault(node.name, []).extend(
                statement for start in starts for statement in getattr(start, "body", [])
            )
        elif isinstance(node, _DEFINITIONS):
            definitions.setdefault(node.name, []).extend(node.body)


def _running(node: ast.AST) -> Iterator[ast.AST]:
    """Like `ast.walk`, less the functions that are only defined."""
    if not isinstance(node, _DEFINITIONS):
        yield node
        for child in ast.iter_child_nodes(node):
            yield from _running(child)


def _name(node: ast.AST) -> str:
    return node.id if isinstance(node, ast.Name) else str(getattr(node, "attr", ""))


def _files_named(node: ast.AST) -> list[str]:
    if isinstance(node, ast.Constant) and str(node.value).endswith(".py"):
        return [str(node.value).replace("\\", "/")]
    if not isinstance(node, ast.Import | ast.ImportFrom):
        return []
    package = getattr(node, "module", None) or ""
    modules = [package, *(f"{package}.{alias.name}".lstrip(".") for alias in node.names)]
    return [m.replace(".", "/") + end for m in modules if m for end in (".py", "/__init__.py")]


def _holds(node: ast.AST, line: int) -> bool:
    return bool(getattr(node, "lineno", 0) <= line <= getattr(node, "end_lineno", -1))


def _scope(tree: ast.Module, line: int) -> list[ast.stmt]:
    """The body of the innermost function that holds the line, or of the file."""
    functions = (n for n in ast.walk(tree) if isinstance(n, ast.FunctionDef) and _holds(n, line))
    return [tree.body, *(function.body for function in functions)][-1]


def _after(body: Sequence[ast.AST], line: int, *, inclusive: bool) -> list[ast.AST]:
    at = next((k for k, node in enumerate(body) if _holds(node, line)), None)
    if at is None:
        return []
    node, later = body[at], list(body[at + 1 :])
    if isinstance(node, ast.For | ast.While):
        return [node, *later]
    names = ("body", "orelse", "finalbody", "handlers")
    blocks = [block for name in names if (block := getattr(node, name, None))]
    inside = [block for block in blocks if any(_holds(inner, line) for inner in block)]
    if inside:
        following = [*getattr(node, "finalbody", [])]
        if isinstance(node, ast.Try) and inside[0] is not node.orelse:
            following += [*node.body, *node.orelse] if inside[0] is node.handlers else node.orelse
        return [*_after(inside[0], line, inclusive=inclusive), *following, *later]
    return [node, *later] if inclusive or blocks else later
