"""The ways in which a side file's rows may be meant, and where its data begin."""

import re
from collections import Counter
from itertools import zip_longest

from seismorisk._files._numbers import NUMBER, to_number
from seismorisk._files._table import Row, Table
from seismorisk.motions._side._roles import role_of
from seismorisk.motions._side._targets import Targets

MAX_COLUMNS = 300
MAX_UNHEADED = 20_000  # cells; in a larger table, only columns with a telling heading are read
STEP_CELL = re.compile(rf"(?:dt\s*[=:]?\s*)?({NUMBER})\s*(m?s|sec|hz)?[.,;]?", re.IGNORECASE)


def shapes_of(table: Table) -> list[list[Row]]:
    """The rows as they are, with names joined that spaces had split, and turned on their side."""
    rows, shapes = list(table.rows), []
    if sum(len(row.cells) for row in rows) <= MAX_UNHEADED:
        rows = [_split(row) for row in rows]
        shapes = _with_whole_names(rows)
    elif not any(role_of(cell) for row in rows[:5] for cell in row.cells):
        return []
    shapes.insert(0, rows)
    if len(rows) <= 6 and max(len(row.cells) for row in rows) > len(rows) - 1:
        shapes.append(_turned(rows))
    return [shape for shape in shapes if shape]


def _split(row: Row) -> Row:
    """``gm1=0.01`` and ``gm1: 0.01`` are two cells."""
    found = re.fullmatch(rf"([^=]+?) ?[=:] ?({NUMBER} ?[a-z]*)[,;]?", row.text[:300])
    return Row(row.line, found.groups()) if found and role_of(found[1]) != "step" else row


def _with_whole_names(rows: list[Row]) -> list[list[Row]]:
    """Other ways to read a table that spaces separate, whose names may have spaces too."""
    if all(len(row.cells) == 1 for row in rows) or any(" " in c for c in rows[-1].cells):
        return []
    ends = [
        next((i for i, cell in enumerate(row.cells[::-1]) if to_number(cell) is None), 0)
        for row in rows
    ]
    numbers = min(filter(None, ends), default=0)

    def joined(row: Row, start: int) -> Row:
        stop = len(row.cells) - numbers
        name = " ".join(row.cells[start:stop])
        return Row(row.line, (*row.cells[:start], name, *row.cells[stop:])) if name else row

    # The name may follow the number of its row.
    return [
        [
            joined(row, start) if end or not numbers else row
            for row, end in zip(rows, ends, strict=True)
        ]
        for start in (0, 1)
    ]


def _turned(rows: list[Row]) -> list[Row]:
    longest = max(len(row.cells) for row in rows)
    lying = [row.cells for row in rows if len(row.cells) > longest / 2 and not row.is_comment]
    if any(len(cells) < longest for cells in lying):
        return []
    return [Row(n, cells) for n, cells in enumerate(zip_longest(*lying, fillvalue=""), start=1)]


def titles_and_body(rows: list[Row], targets: Targets) -> tuple[list[Row], list[Row]]:
    def holds_data(row: Row) -> bool:
        cells = row.cells[:MAX_COLUMNS]
        return not row.is_comment and any(STEP_CELL.fullmatch(c) or targets.named(c) for c in cells)

    data = [index for index, row in enumerate(rows) if holds_data(row)]
    if not data:
        return rows, []
    width = Counter(len(rows[i].cells) for i in reversed(data)).most_common(1)[0][0]
    start = next(i for i in data if len(rows[i].cells) == width or targets.named(rows[i].cells[0]))
    end = data[-1] + 1
    if width == 1:
        # A missing file's name still holds its place in a bare list, but a count does not.
        while start and _is_like_a_name(rows[start - 1]):
            start -= 1
        while end < len(rows) and _is_like_a_name(rows[end]):
            end += 1
        if rows[start].text == str(end - start - 1) and not targets.named(rows[start].text):
            start += 1
    body = [row for row in rows[start:end] if not row.is_comment and re.search(r"\w", row.text)]
    return rows[:start], body


def _is_like_a_name(row: Row) -> bool:
    if len(row.cells) > 1 or row.is_comment or " " in row.text:
        return False
    return bool(re.search(r"\d|\.\w", row.text)) or not role_of(row.text)
