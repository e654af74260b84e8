"""The code that a stopped script would still have run, as far as its text shows."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

from seismorisk.engines.script._tcl._sources import Place

_COMMENT = re.compile(r"(?m)(^|;)[ \t]*#.*")
_PROCEDURE = re.compile(r"(?m)^[ \t]*proc\s+(\S+)")
_SOURCED = re.compile(r'\bsource[ \t]+("[^"\n]*"|\[.*\]\S*|[^\s;]+)')
# A file that cannot be read may hold any part of the model.
_UNKNOWN_FILE = "element unknown"
_BRANCH = re.compile(r"\s*(if|switch|catch|try)\b")


def unreached(
    stack: Sequence[Place], texts: Mapping[Path, str], read: Callable[[str], str | None]
) -> str | None:
    """The rest of each running file and procedure, and all that they call or source.

    `read` gives the text of the file that an argument of `source` names.
    """
    if not stack:
        return None
    procedures: dict[str, str] = {}
    for text in texts.values():
        _without_procedures(_COMMENT.sub("", text), procedures)
    pieces = []
    for place, inner in zip(stack, [*stack[1:], None], strict=True):
        text = _COMMENT.sub("", texts[place.path])
        start = sum(len(line) + 1 for line in text.split("\n")[: place.line - 1])
        end = next((b for _, a, b in _procedures(text) if a <= start < b), len(text))
        if end < len(text) and (heading := _PROCEDURE.match(text, start)):
            start = heading.end()
        # A loop runs its first lines again, but a branch does not.
        if inner and inner.path == place.path and _BRANCH.match(text, start):
            command_end = _end_of_command(text, start)
            if place.line <= inner.line <= text.count("\n", 0, command_end) + 1:
                start = command_end
        pieces.append(text[start:end])
    sourced: set[str] = set()
    for number, piece in enumerate(pieces):
        pieces[number] = piece = _without_procedures(piece, procedures)
        for name in sorted(set(_SOURCED.findall(piece)) - sourced):
            sourced.add(name)
            code = read(name)
            pieces.append(_UNKNOWN_FILE if code is None else _COMMENT.sub("", code))
        for name in sorted(set(re.findall(r"\w+", piece)) & set(procedures)):
            pieces.append(procedures.pop(name))
    return "\n".join(pieces)


def _without_procedures(text: str, procedures: dict[str, str]) -> str:
    """Moves the definitions in `text` to `procedures`."""
    for name, start, end in reversed(list(_procedures(text))):
        procedures[name.rpartition("::")[2]] = _PROCEDURE.sub("", text[start:end], count=1)
        text = text[:start] + text[end:]
    return text


def _procedures(text: str) -> Iterator[tuple[str, int, int]]:
    end = 0
    while match := _PROCEDURE.search(text, end):
        end = _end_of_command(text, match.start())
        if text.count("{", match.start(), end) > text.count("}", match.start(), end):
            return  # A brace is missing, so what follows may be meant to run.
        yield match[1], match.start(), end


def _end_of_command(text: str, start: int) -> int:
    depth = 0
    for mark in re.compile(r"\\.|[{}\n]", re.DOTALL).finditer(text, start):
        depth += {"{": 1, "}": -1}.get(mark[0], 0)
        if mark[0] == "\n" and depth <= 0:
            return mark.start()
    return len(text)
