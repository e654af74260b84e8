"""Matching the rows of lists to records: by name, by a list of names beside them, or by order."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from seismorisk._files._numbers import to_number
from seismorisk.motions._formats._channel import orientation_of
from seismorisk.motions._formats._units import unit_named
from seismorisk.motions._names import names_a_vertical, words_of
from seismorisk.motions._sampling import steps_text
from seismorisk.motions._side._claims import Claim
from seismorisk.motions._side._columns import Column, are_usual
from seismorisk.motions._side._file import SideFile, has_list_name
from seismorisk.motions._side._roles import role_of
from seismorisk.motions._side._targets import Target, Targets

Claims = Iterator[tuple[Target, Claim]]
_VERTICAL = {"v", "z", "up", "ud", "vert", "vertical"}


@dataclass(frozen=True)
class RecordList:
    """Columns of equal length, from one table or from bare lists that lie side by side."""

    columns: list[Column]
    unmatched_names: str = ""
    """A bare list of names beside these steps, which has another length."""

    def of(self, role: str) -> list[Column]:
        return [column for column in self.columns if column.role == role]

    def cell(self, role: str, row: int) -> str:
        return next((column.cells[row] for column in self.of(role)), "")

    def __len__(self) -> int:
        return len(self.columns[0].cells)

    @cached_property
    def side(self) -> SideFile:
        return (self.of("step") or self.columns)[0].side

    @cached_property
    def origin(self) -> str:
        return self.side.path.name if self.side.in_workbook else str(self.side.path)

    @cached_property
    def steps(self) -> tuple[float, ...]:
        return tuple(dict.fromkeys(s for c in self.of("step") for s in c.steps if s))

    @cached_property
    def counts(self) -> list[int | None]:
        """Numbers of samples. With no heading they may be something else, such as years."""
        found = self.of("count")
        cells = found[0].cells if found else [""] * len(self)
        return [int(number) if (number := to_number(cell)) else None for cell in cells]

    @cached_property
    def steps_by_count(self) -> dict[int, frozenset[float]]:
        found = defaultdict(set)
        for column in self.of("step"):
            for count, step in zip(self.counts, column.steps, strict=True):
                if count and step:
                    found[count].add(step)
        return {count: frozenset(steps) for count, steps in found.items()}


def joined(lists: list[RecordList]) -> list[RecordList]:
    """The lists of one folder, with each bare list of names given the lists that go with it."""
    bare = [each for each in lists if len(each.columns) == 1 or not each.of("name")]
    names = [each for each in bare if each.of("name")]
    steps = [each for each in bare if each.of("step")]
    extras = [each for each in bare if not each.of("name") and not each.of("step")]
    groups: dict[int, list[RecordList]] = defaultdict(list)
    for listing in names:
        # With no steps to go with, lists such as H1 and H2 still go with each other.
        partners = _closest(listing, steps) or [next(n for n in names if _are_twins(listing, n))]
        for partner in partners:
            groups[id(partner)].append(listing)
    unmatched = next(
        (f"{n.origin} has {len(n)} names" for n in names if not _closest(n, steps)), ""
    )
    found = [each for each in lists if len(each.columns) > 1 and each.of("name")]
    for first in (*steps, *(each for each in names if id(each) in groups)):
        members = [each for each in groups[id(first)] if each is not first]
        added = [e for e in extras if any(first is c for c in _closest(e, steps or [first]))]
        columns = [column for each in (first, *members, *added) for column in each.columns]
        found.append(RecordList(columns, unmatched))
    return found


def _closest(listing: RecordList, others: list[RecordList]) -> list[RecordList]:
    """Those of its length whose file names share most words with its own."""
    words = set(words_of(listing.side.path.stem))
    alike = [other for other in others if len(other) == len(listing)]
    shared = [len(words & set(words_of(other.side.path.stem))) for other in alike]
    return [other for other, count in zip(alike, shared, strict=True) if count == max(shared)]


def _are_twins(first: RecordList, second: RecordList) -> bool:
    one, other = (re.sub(r"(?i)h[12]|(?<![a-z])[xy]\b", "", e.origin) for e in (first, second))
    return len(first) == len(second) and one == other


def claims_of(listing: RecordList, targets: Targets) -> Claims:
    if listing.of("name"):
        yield from _by_name(listing, targets)
    elif listing.of("step") and not listing.side.is_manifest:
        yield from _by_order(listing, targets)


def _by_name(listing: RecordList, targets: Targets) -> Claims:
    names = listing.of("name")
    listed = set()
    for row in range(len(listing)):
        together = _are_components(names, row)
        for place, column in enumerate(names):
            claim = _row_claim(listing, row, place)
            words = set(words_of(column.heading)) if len(names) > 1 else set()
            recording = f"{names[0].side.path}, row {row + 1}" if together else ""
            vertical = orientation_of(listing.cell("direction", row)) == "vertical"
            claim = replace(
                claim,
                recording=listing.cell("recording", row) or recording,
                vertical=bool(words & _VERTICAL) or (vertical and len(column.records[row]) == 1),
            )
            hits = column.records[row]
            if claim.steps and len({hit.path.parent for hit in hits}) > 1:
                doubt = f"{listing.origin} names {column.cells[row]}, which several folders hold"
                claim = replace(claim, doubt=doubt)
            listed.update(hits)
            yield from ((target, claim) for target in hits)
    if not listing.of("step") or listing.side.is_manifest:
        return
    # Rows that name no file may be about the files that no row names.
    spare = [row for row in range(len(listing)) if not any(c.records[row] for c in names)]
    steps = tuple(dict.fromkeys(s for r in spare for s in _row_claim(listing, r, 0).steps))
    doubt = f"{listing.origin} lists steps ({steps_text(listing.steps)}) but not this record"
    if steps:
        doubt += f", and names {names[0].cells[spare[0]]}, which is not there"
    claim = Claim(listing.origin, steps or listing.steps, doubt, unlisted=not steps)
    yield from ((target, claim) for target in targets.files if target not in listed)


def _are_components(names: list[Column], row: int) -> bool:
    """Whether the row names two or three different files as one recording."""
    files = {hits[0] for column in names if (hits := column.records[row])}
    if any(re.search(r"(?i)shock|original|scaled|match|set|train", c.heading) for c in names):
        return False
    return len(names) <= 3 and len(files) > 1 and names[0].stated


def _row_claim(listing: RecordList, row: int, place: int) -> Claim:
    """`place` counts the columns of names, each of which may have its own column of steps."""
    columns = listing.of("step")
    if len(columns) == len(listing.of("name")):
        columns = [columns[place]]
    steps = tuple(dict.fromkeys(step for column in columns if (step := column.steps[row])))
    doubt = ""
    if columns and not steps and not listing.side.is_manifest:
        doubt = f"its step in {listing.origin} is {columns[0].cells[row]!r}, not seconds"
    elif len(steps) > 1:
        doubt = f"{listing.origin} has several columns that may be its step ({steps_text(steps)})"
    elif columns and not columns[0].surely_holds_steps:
        doubt = f"{listing.origin} has {steps_text(steps)} for it, but no heading such as dt"
    scales = {to_number(column.cells[row]) for column in listing.of("scale")} - {None, 1}
    counted = any(column.stated for column in listing.of("count"))
    checks = counted or not listing.of("name")
    return Claim(
        listing.origin,
        steps,
        doubt,
        decisive=listing.side.is_manifest,
        count=listing.counts[row] if counted else None,
        steps_by_count=listing.steps_by_count if checks and not doubt else {},
        duration=to_number(listing.cell("duration", row)),
        units=next(filter(None, (unit_named(c.cells[row]) for c in listing.of("units"))), None),
        scaled_by=str(listing.of("scale")[0].side.path) if scales else "",
    )


def _by_order(listing: RecordList, targets: Targets) -> Claims:
    """A list of steps whose rows name no record."""
    size, origin, files = len(listing), listing.origin, targets.files
    if len(files) != size:
        files = [target for target in files if not names_a_vertical(target.path)] or files
    series = [each for each in targets.numbered if len(each) == size]
    fits = bool(series) or len(files) in (size, 2 * size, 3 * size)
    stated = listing.of("step")[0].stated or role_of(listing.side.path.name) == "step"
    bare = all(column.role != "text" for column in listing.columns)
    headed = stated and not bare and are_usual(listing.of("step")[0].steps)
    if not (has_list_name(listing.side.path) or (size > 1 and (fits or headed))):
        return
    rows = [_row_claim(listing, row, 0) for row in range(size)]
    sound = stated and not any(claim.doubt for claim in rows)
    sound = sound and not (listing.unmatched_names and len(listing.steps) > 1)
    if sound and bare and len(series) == 1:
        caution = ""
        if len(listing.steps) > 1 and _sorts_otherwise(series[0]) and not listing.of("count"):
            caution = f"takes its step from {origin} by the number in its name; check that order"
        for group, claim in zip(series[0], rows, strict=True):
            yield from ((t, replace(claim, caution=caution)) for t in group)
        doubt = f"{origin} lists steps ({steps_text(listing.steps)}) for the numbered files only"
        numbered = {target.path for group in series[0] for target in group}
        claim = Claim(origin, listing.steps, doubt, unlisted=True)
        yield from ((target, claim) for target in files if target.path not in numbered)
    elif sound and bare and len(listing.steps) == 1 and (fits or size == 1):
        yield from ((target, replace(rows[0], count=None)) for target in files)
    else:
        cause = "not which file has which" if fits or not bare else f"there are {len(files)} files"
        if not all(claim.steps for claim in rows):
            cause = "not all of them are numbers of seconds"
        cause = listing.unmatched_names or cause
        values = f" ({steps_text(listing.steps)})" if listing.steps else ""
        doubt = f"{origin} lists {size} steps{values}, but {cause}"
        for place, target in enumerate(files):
            guess = rows[place * size // len(files)].steps if fits else ()
            steps = tuple(dict.fromkeys((*guess, *listing.steps)))
            yield target, Claim(origin, steps, doubt, steps_by_count=listing.steps_by_count)


def _sorts_otherwise(series: list[list[Target]]) -> bool:
    """Whether a program that sorts names as text would put gm10 before gm2."""
    names = [group[0].name for group in series if not group[0].label]
    return names != sorted(names)
