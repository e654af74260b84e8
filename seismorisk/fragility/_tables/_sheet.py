"""A table of results as columns, each with its heading and its role."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from seismorisk._files._headings import (
    UNITS,
    clauses_of,
    factor_of,
    imt_of,
    is_unit,
    unit_of,
    with_unit_in_notes,
)
from seismorisk._files._table import Row, Table
from seismorisk.errors import InputError
from seismorisk.fragility._tables._roles import NAMED, USUAL, key, level_in, role_of, words
from seismorisk.motions._arguments import Floats

Names = Mapping[str, Sequence[str]]
"""For each role that the caller gave, the headings or the numbers of its columns."""

_IMPOSSIBLE_G = 30
_TELLING = {*NAMED, "label", "demand", "fraction"}
_SUMMARY = re.compile(
    r"(?:total|sum|mean|average|geomean|median|std|stdev|std\.? dev\w*\.?|beta|dispersion"
    r"|max|min|(?:16|50|84)(?:%|th)(?: \w+ile)?):?",
    re.IGNORECASE,
)
_TRUE = dict.fromkeys(["true", "yes", "t", "y"], True)
_FLAGS = _TRUE | dict.fromkeys(["false", "no", "f", "n"], False)


@dataclass(frozen=True)
class Column:
    heading: str
    role: str
    cells: tuple[str, ...]
    lines: tuple[int, ...]
    above: str = ""
    """The cell above the heading, which may name a record."""
    given: bool = False
    """Whether the caller gave the role."""


@dataclass(frozen=True)
class Sheet:
    table: Table
    header: Row
    columns: tuple[Column, ...]
    notes: tuple[str, ...]

    def having(self, *roles: str) -> list[Column]:
        """The columns that the caller gave these roles, or else those whose headings have them."""
        found = [column for column in self.columns if column.role in roles]
        return [column for column in found if column.given] or found

    def one(self, role: str) -> Column | None:
        found = self.having(role)
        usual = [c for name in USUAL.get(role, ()) for c in found if key(c.heading) == name]
        if usual and [key(c.heading) for c in usual].count(key(usual[0].heading)) == 1:
            return usual[0]
        if len(found) > 1:
            raise self.error(
                f"{listed(found)} could each be the {role}; keep one of them, or {option(role)}"
            )
        return found[0] if found else None

    def error(self, message: str) -> InputError:
        return InputError(f"{self.table.where(self.header)}: {message}")

    def error_at(self, column: Column, index: int, message: str) -> InputError:
        place = f"{self.table.source}, line {column.lines[index]}"
        return InputError(f"{place}, column {column.heading}: {message}")

    def require(self, column: Column, valid: Sequence[bool] | np.ndarray, rule: str) -> None:
        for index in np.flatnonzero(np.logical_not(valid)).tolist():
            raise self.error_at(column, index, f"{column.cells[index]!r} must be {rule}")

    def number(self, column: Column, index: int) -> float:
        return self.table.number(
            Row(column.lines[index], column.cells[index:][:1]), 0, column.heading
        )

    def numbers(self, column: Column) -> Floats:
        return np.array([self.number(column, i) for i in range(len(column.cells))], dtype=float)

    def loose_numbers(self, column: Column) -> Floats:
        """NaN where a cell is not a number."""
        return np.array([self.table.try_number(c.rstrip("% ")) for c in column.cells], dtype=float)

    def is_numeric(self, column: Column) -> bool:
        return bool(
            2 * np.isfinite(self.loose_numbers(column)).sum() > sum(map(bool, column.cells))
        )

    def flags(self, column: Column) -> list[bool]:
        found = [_FLAGS.get(cell.casefold(), self.table.try_number(cell)) for cell in column.cells]
        self.require(column, [flag in (0, 1) for flag in found], "true or false, 1 or 0")
        return [bool(flag) for flag in found]

    def intensities(self, column: Column) -> Floats:
        """In g, or in m/s for PGV, whatever unit the heading or a title states."""
        velocity = imt_of(column.heading) == "PGV"
        with self.table.blaming(self.header):
            unit = with_unit_in_notes(unit_of(column.heading), self.notes, velocity=velocity)
            factor = self.factor(column, "intensity", "capacity")
        if velocity != unit.endswith("/s") and (unit or velocity):
            raise self.error(
                f"{column.heading!r} is in {unit or 'no stated unit'}, which does not fit its "
                "measure: head it such as 'PGV (cm/s)' or 'Sa (g)'"
            )
        # A cell may repeat the unit, as in "0.4 g".
        column = replace(column, cells=tuple(level_in(cell) or cell for cell in column.cells))
        values = self.numbers(column) * factor * (UNITS[unit][1] if unit else 1)
        if not unit and values.size and np.median(values) > _IMPOSSIBLE_G:
            raise self.error(
                f"the values under {column.heading!r} cannot be in g: put their unit in the "
                "heading, as in 'Sa (cm/s2)'"
            )
        return values

    def factor(self, column: Column, *roles: str) -> float:
        """The factor that the heading states, or else a title that speaks of these `roles`."""
        about = [clause for clause in clauses_of(self.notes) if role_of(clause) in roles]
        return next((f for f in map(factor_of, [column.heading, *about]) if f != 1), 1.0)

    def select(self, rows: Sequence[int]) -> "Sheet":
        columns = tuple(
            replace(c, cells=tuple(c.cells[i] for i in rows), lines=tuple(c.lines[i] for i in rows))
            for c in self.columns
        )
        return replace(self, columns=columns)


def listed(columns: Sequence[Column], most: int = 8) -> str:
    more = f" and {len(columns) - most} more" if len(columns) > most else ""
    return ", ".join(repr(column.heading) for column in columns[:most]) + more


def option(role: str) -> str:
    return f'name the column with --column {role}=HEADING (columns={{"{role}": "HEADING"}})'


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
