"""Finding the records that the cells of a list name."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from pathlib import PurePosixPath
from typing import NamedTuple

from seismorisk.motions._names import bare_name

_WORD = re.compile(r"[^\W\d_]+|\d+")
_DIRECTION_WORDS = re.compile(
    r"(?<![a-z])(?:[xyzewnsltv]|ns|ew|ud|up|f[np]|h[12]|(?:comp|dir)[-_]?[12]|acc[a-z]*)(?![a-z\d])"
)


class Target(NamedTuple):
    """A record file, or with a label one sheet or column of it."""

    path: PurePosixPath
    label: str = ""

    @property
    def name(self) -> str:
        return self.label or self.path.name


def _stem(name: str) -> str:
    return re.sub(r"\.(?:at2|txt|acc|dat)$", "", bare_name(name).casefold())


def _words(name: str) -> tuple[str, ...]:
    """So that ``GM_01`` is ``gm1``."""
    return tuple(word.lstrip("0") or "0" for word in _WORD.findall(_stem(name)))


def _without_direction(name: str) -> tuple[str, ...]:
    return _words(_DIRECTION_WORDS.sub(" ", _stem(name)) + ".txt")


def _number(name: str) -> tuple[str, ...]:
    """The record's number: PEER's, or else the only one in its name."""
    words = _without_direction(name)
    numbers = tuple(word for word in words if word.isdigit())
    return numbers[:1] if words[:1] == ("rsn",) or len(numbers) == 1 else ()


def _number_in_cell(cell: str) -> tuple[str, ...]:
    found = re.fullmatch(r"(?i:rsn)?[ _]?0*(\d+)(?:\.0)?", cell)
    return (found[1],) if found else ()


# From strict to loose: the key of a record's name, and that of a cell.
_KEYS: tuple[tuple[Callable[[str], Hashable], Callable[[str], Hashable]], ...] = (
    (str.casefold, str.casefold),
    (_stem, str.casefold),
    (_words, _words),
    (_without_direction, _words),
    (_number, _number_in_cell),
)


class Targets:
    """The records that one list can speak of, in the order of their names."""

    def __init__(self, targets: Iterable[Target]) -> None:
        self.all = list(targets)
        self.members = set(self.all)
        self.files = [target for target in self.all if not target.label]

    @cached_property
    def _indexes(self) -> list[dict[Hashable, list[Target]]]:
        indexes: list[dict[Hashable, list[Target]]] = [defaultdict(list) for _ in _KEYS]
        for index, (key_of, _) in zip(indexes, _KEYS, strict=True):
            for target in self.all:
                if key := key_of(target.name):
                    index[key].append(target)
        return indexes

    @cached_property
    def _vocabulary(self) -> set[str]:
        return {"rsn"}.union(*(_WORD.findall(target.name.casefold()) for target in self.all))

    def _find(self, cell: str, looseness: int) -> list[Target]:
        name = cell[-400:].strip("\"'{}[],;:= ").rpartition("/")[2].rpartition("\\")[2]
        first = _WORD.search(name.casefold())
        if not first or (first[0].isalpha() and first[0] not in self._vocabulary):
            return []  # the quick way out for most words
        return self._indexes[looseness].get(_KEYS[looseness][1](name), [])

    def named(self, cell: str) -> list[Target]:
        """The records that a word names, in full or without the extension."""
        return self._find(cell, 0) or self._find(cell, 1) or self._find(cell, 2)

    def named_in(self, cells: list[str]) -> list[list[Target]]:
        """For each cell of a column, its records. One way of naming holds for the whole column."""
        named = {cell: self.named(cell) for cell in set(cells)}
        found = [named[cell] for cell in cells]
        for looseness in range(3, len(_KEYS)):
            if not all(found):
                named = {cell: self._find(cell, looseness) for cell in named}
                looser = [named[cell] for cell in cells]
                found = looser if sum(map(bool, looser)) > sum(map(bool, found)) else found
        return _nearest(cells, found)

    @cached_property
    def numbered(self) -> list[list[list[Target]]]:
        """Each series of files such as gm1, gm2, ..., as the files that have each number.

        The columns or sheets of a single file are such a series too.
        """
        if len(self.files) == 1 and len(self.all) > 1:
            return [[[target] for target in self.all if target.label]]
        families = defaultdict(list)
        for target in self.files:
            words = _without_direction(target.name)
            pattern = tuple("#" if word.isdigit() else word for word in words)
            families[target.path.parent, pattern].append((target, words))
        return [series for family in families.values() if (series := _by_number(family))]


def _by_number(family: list[tuple[Target, tuple[str, ...]]]) -> list[list[Target]]:
    columns = zip(*(words for _, words in family), strict=True)
    numbers = next((column for column in columns if len(set(column)) > 1), ())
    groups = defaultdict(list)
    for (target, _), number in zip(family, numbers, strict=False):
        groups[int(number[:18])].append(target)
    order = sorted(groups)
    if not order or order[0] > 1 or order[-1] - order[0] >= len(order):
        return []
    return [groups[number] for number in order] if max(map(len, groups.values())) <= 3 else []


def _nearest(cells: list[str], found: list[list[Target]]) -> list[list[Target]]:
    """Where cells give folders too, keep the matches that share most of their path."""

    def shared(cell: str, target: Target) -> int:
        folders = re.split(r"[/\\]", cell.casefold())[-2::-1]
        own = [part.casefold() for part in target.path.parts[-2::-1]]
        same = [a == b for a, b in zip(folders, own, strict=False)]
        return [*same, False].index(False)

    if not any("/" in cell or "\\" in cell for cell in cells):
        return found
    scores = [{t: shared(cell, t) for t in hits} for cell, hits in zip(cells, found, strict=True)]
    best: dict[Target, int] = defaultdict(int)
    for row in scores:
        for target, score in row.items():
            best[target] = max(best[target], score)
    return [[t for t, n in row.items() if n == best[t] == max(row.values())] for row in scores]
