"""The record and the recording that each row of a table belongs to."""

import re

from seismorisk.fragility._tables._sheet import Column, Sheet


def names_of(sheet: Sheet, *, components: bool = True) -> tuple[str, ...]:
    """Each row's record, or nothing if no column names one."""
    columns = sheet.having("record")
    if len({_partition(column) for column in columns}) > 1:
        columns = [column] if (column := sheet.one("record")) else []
    columns = columns[:1]
    if not columns:
        # An earthquake and a station name a record together. A column that numbers rows does not.
        columns = sheet.having("label") or sheet.having("recording")
        columns = [c for c in columns if len(set(c.cells)) < len(c.cells)] or columns[:1]
    if columns and components:
        columns += [c for c in sheet.having("component") if len(set(c.cells)) > 1]
    cells = [_filled_down(column.cells) for column in columns]
    return tuple(" ".join(parts) if parts[0] else "" for parts in zip(*cells, strict=True))


def recordings_of(sheet: Sheet, names: tuple[str, ...]) -> tuple[str, ...]:
    """Each row's recording: from its own column, or from the record's name."""
    if column := sheet.one("recording"):
        own = _filled_down(column.cells)
    else:
        own = tuple(map(recording_in, names_of(sheet, components=False) or names))
    return tuple(recording or name for recording, name in zip(own, names, strict=True))


def recording_in(name: str) -> str:
    """The components of a PEER recording share its record sequence number."""
    numbers = re.findall(r"(?<![a-z])rsn[ _-]?0*(\d+)", name, re.IGNORECASE)
    return f"RSN{numbers[-1]}" if numbers else name


def _partition(column: Column) -> tuple[int, ...]:
    firsts: dict[str, int] = {}
    return tuple(firsts.setdefault(cell, index) for index, cell in enumerate(column.cells))


def _filled_down(cells: tuple[str, ...]) -> tuple[str, ...]:
    """Merged cells leave a name only in the first of its rows."""
    written = [cell for cell in cells if cell]
    if len(set(written)) < len(written) or 2 * len(written) > len(cells):
        return cells
    filled = list(cells)
    for index in range(1, len(cells)):
        filled[index] = filled[index] or filled[index - 1]
    return tuple(filled)
