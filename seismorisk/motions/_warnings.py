"""Warnings about records, with many like ones merged into one."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from seismorisk.errors import SeismoriskWarning

_held: ContextVar[list[tuple[str, str]] | None] = ContextVar("held warnings", default=None)


def warn(where: str, what: str = "") -> None:
    """Warn that the file or record `where` is `what`. A whole message needs no `what`."""
    held = _held.get()
    if held is None:
        warnings.warn(f"{where} {what}".rstrip(), SeismoriskWarning, stacklevel=3)
    else:
        held.append((where, what))


@contextmanager
def merged_warnings() -> Iterator[list[str]]:
    """Hold warnings back, and give one of each kind at the end. The list then has their texts."""
    texts: list[str] = []
    held: list[tuple[str, str]] = []
    token = _held.set(held)
    try:
        yield texts
    finally:
        _held.reset(token)
    texts += merged(held)
    for text in texts:
        warn(text)


def merged(remarks: Iterable[tuple[str, str]]) -> list[str]:
    """One text for the remarks that differ only in their numbers and their details in brackets."""
    kinds = defaultdict(list)
    for where, what in dict.fromkeys(remarks):
        kind = re.sub(r"[-+]?[\d.]*\d(?:e[-+]?\d+)?|\(.*?\)|'.*?'", "", what)
        kinds[kind or where].append((where, what))
    texts = []
    for (where, what), *others in kinds.values():
        text = where + what if what.startswith((",", ":")) else f"{where} {what}".rstrip()
        if others:
            names = [re.split(r"[/\\]", other.partition(" (")[0])[-1] for other, _ in others]
            names = [
                other[other.rfind(name) :] for name, (other, _) in zip(names, others, strict=True)
            ]
            text += f". The same goes for {len(others):,} more: {some(names)}"
        texts.append(text)
    return texts


def some(names: list[str], separator: str = ", ", *, most: int = 5) -> str:
    more = [f"and {len(names) - most:,} more"] if len(names) > most else []
    return separator.join(names[:most] + more)
