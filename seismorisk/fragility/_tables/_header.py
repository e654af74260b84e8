"""Finding a table's header and its rows of data among titles, units and notes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from seismorisk._files._headings import (
    is_unit,
)
from seismorisk._files._table import Row, Table
from seismorisk.errors import InputError
from seismorisk.fragility._tables._roles import NAMED, key, level_in, role_of, words
from seismorisk.fragility._tables._sheet import Column, Sheet, listed

Names = Mapping[str, Sequence[str]]
"""For each role that the caller gave, the headings or the numbers of its columns."""

_TELLING = {*NAMED, "label", "demand", "fraction"}
_SUMMARY = re.compile(
    r"(?:total|sum|mean|average|geomean|median|std|stdev|std\.? dev\w*\.?|beta|dispersion"
    r"|max|min|(?:16|50|84)(?:%|th)(?: \w+ile)?):?",
    re.IGNORECASE,
)


def sheet_of(table: Table, names: Names) -> Sheet:
    """Finds the header, and leaves out titles, comments and notes."""
    for role in set(names) - set(NAMED):
        raise InputError(f"no column can be the {role!r}; the roles are {', '.join(NAMED)}")
    index = _header_index(table, names)
    first = 0 if index is None else index + 1
    header = table.rows[index or 0]
    below = [r for r in table.rows[first:] if index is None or r.cells != header.cells]
    rows = [row for row in below if not row.is_comment]
    width = max((len(row.cells) for row in rows), default=0)
    headings = (
        [str(i + 1) for i in range(width)] if index is None else _headings(table, header, width)
    )
    if rows and any(rows[0].cells) and all(map(is_unit, rows[0].cells)):
        units = rows.pop(0)
        headings = [
            f"{h} ({units.cell(i).strip('()[]')})" if units.cell(i).strip("()[]-") else h
            for i, h in enumerate(headings)
        ]
    notes = [*table.rows[: index or 0], *(row for row in below if row.is_comment)]
    while rows and len(rows[-1].cells) == 1 and _is_note(rows[-1].cells[0]):
        notes.append(rows.pop())
    headings, rows = _without_side_table(headings, rows)
    over = table.rows[index - 1] if index else Row(0, ())
    for row in rows:
        table.require_headings(row, len(headings))
    lines = tuple(row.line for row in rows)
    columns = [
        Column(heading, role_of(heading), tuple(row.cell(i) for row in rows), lines, over.cell(i))
        for i, heading in enumerate(headings)
    ]
    sheet = Sheet(table, header, tuple(columns), tuple(row.text for row in notes))
    return _with_names(sheet if index is None else _upright(sheet, names), names)


def refuse_summaries(sheet: Sheet) -> None:
    for column in [sheet.columns[0], *sheet.having("record", "label")]:
        for index in (i for i, cell in enumerate(column.cells) if _SUMMARY.fullmatch(cell)):
            raise InputError(
                f"{sheet.table.source}, line {column.lines[index]}: the row "
                f"{column.cells[index]!r} looks like a summary and would be fitted as a record; "
                "remove it"
            )


def _is_note(text: str) -> bool:
    return len(re.findall(r"[^\W\d_]{2,}", text)) > 2 or bool(re.match(r"[^\W\d]+: ", text))


def _header_index(table: Table, names: Names) -> int | None:
    """The row of words that names the most roles and stands over numbers; None if there is none."""
    given = {key(name) for chosen in names.values() for name in chosen}

    def has_number(row: Row) -> bool:
        return any(table.try_number(cell.rstrip("% ")) is not None for cell in row.cells)

    def merit(index: int) -> tuple[int, bool, int, bool]:
        row = table.rows[index]
        texts = [cell for cell in row.cells if cell and table.try_number(cell) is None]
        roles = {role_of(cell) for cell in texts} - {"", "note"}
        following = (r for r in table.rows[index + 1 :] if not all(map(is_unit, r.cells)))
        data = next((r for r in following if not r.is_comment), None)
        fits = data is not None and has_number(data) and len(data.cells) <= 2 * len(row.cells)
        named = len(given & set(map(key, texts)))
        return named, fits and bool(roles), len(roles & _TELLING), fits

    wordy = [
        index
        for index, row in enumerate(table.rows[:100])
        if not all(map(is_unit, row.cells)) and _may_be_header(table, row)
    ]
    # In a table that lies on its side, every row has a heading, and the first is the header.
    return max(wordy, key=merit, default=None)


def _may_be_header(table: Table, row: Row) -> bool:
    numbers = sum(table.try_number(cell) is not None for cell in row.cells)
    if not numbers:
        return True
    # Records or levels may be headed by their numbers, but not the first column.
    corner = not row.cells[0] or role_of(row.cells[0]) not in ("", "note", "summary")
    return len(row.cells) > 2 and (corner or bool(re.search(r"[\\/]", row.cells[0][:12])))


def _headings(table: Table, header: Row, width: int) -> list[str]:
    cells = list(header.cells)
    if cells[0] in ("#", "%") and len(cells) > width:
        del cells[0]
    if table.spaced_lines and len(cells) > width > 0:
        # The spaces inside a heading have split it too.
        line = table.spaced_lines[header.line - 1].strip().lstrip("#% ")
        for gap in (r"\s{2,}|\t", r"\s+(?![\s(\[])", r"$^"):
            if len(cells := re.split(gap, line)) == width:
                break
        else:
            raise InputError(
                f"{table.where(header)}: {len(header.cells)} words stand over {width} columns; "
                "separate the cells by commas, or write each heading as one word"
            )
    if cells[0] != "#":
        cells[0] = re.sub(r"^[#%] *(?!of )", "", cells[0])
    return cells


def _without_side_table(headings: list[str], rows: list[Row]) -> tuple[list[str], list[Row]]:
    """A spreadsheet that fits stripes has its fitted curve beside them, and its results below."""
    width = headings.index("", 1) if "" in headings[1:] else len(headings)
    if width == len(headings) or "n_records" not in map(role_of, headings[:width]):
        return headings, rows
    last = max((i for i, row in enumerate(rows) if row.cells[0]), default=0)
    after = rows[last + 1 : last + 2]
    if not after or not any(after[0].cells[:width]):
        rows = rows[: last + 1]
    return headings[:width], [Row(r.line, r.cells[:width]) for r in rows if any(r.cells[:width])]


def _upright(sheet: Sheet, names: Names) -> Sheet:
    """Turns a table whose intensities run along its first row."""
    first, *others = sheet.columns
    given = {key(name) for chosen in names.values() for name in chosen}
    labels = {role_of(cell) for cell in first.cells} & {"n_records", "n_collapses", "drift"}
    by_row = bool(labels or given & set(map(key, first.cells))) and not sheet.is_numeric(first)
    levels = [level_in(column.heading) for column in others]
    if len(others) < 2 or not all(levels):
        return sheet
    # Whole numbers from 0 or 1 count records or stories, unless the corner says otherwise.
    counted = [column.heading for column in others] in (
        [str(start + i) for i in range(len(others))] for start in (0, 1)
    )
    if not by_row and (counted or (first.role == "intensity" and sheet.is_numeric(first))):
        return sheet
    stated = others[0].heading.replace(levels[0], "")
    corner = first.heading if role_of(first.heading) == "intensity" else f"IM {stated}".strip()
    count = len(others)
    columns = [Column(corner, "intensity", tuple(levels), (sheet.header.line,) * count)]
    for index, heading in enumerate(first.cells):
        cells = tuple(column.cells[index] for column in others)
        columns.append(Column(heading, role_of(heading), cells, (first.lines[index],) * count))
    return replace(sheet, columns=tuple(columns))


def _with_names(sheet: Sheet, names: Names) -> Sheet:
    columns = list(sheet.columns)
    for role, chosen in names.items():
        for name in chosen:
            found = [i for i, c in enumerate(columns) if c.heading == name]
            found = found or [i for i, c in enumerate(columns) if words(c.heading) == words(name)]
            if not found and name.isdecimal() and 1 <= int(name) <= len(columns):
                found = [int(name) - 1]
            if not found:
                raise sheet.error(
                    f"no column is headed {name!r}: choose the {role} from "
                    f"{listed(columns, 30)}, or give its number"
                )
            for index in found:
                columns[index] = replace(columns[index], role=role, given=True)
    return replace(sheet, columns=tuple(columns))
