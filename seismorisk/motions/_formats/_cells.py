"""Telling the numbers in a plain table's cells from notes and from damaged values."""

import re
from collections import Counter
from itertools import groupby

import numpy as np

from seismorisk._files._table import SPREADSHEET_ERROR, Row, Table
from seismorisk.motions._formats._channel import orientation_of
from seismorisk.motions._formats._lines import plain_numbers, split_numbers
from seismorisk.motions._formats._time_column import rises

_NO_VALUE = re.compile(
    rf"(?i:[-+]?(?:nan|inf(?:inity)?|null|n/?a))|{SPREADSHEET_ERROR.pattern}|.*#(?:IND|INF|QNAN).*"
)
_TITLES = 10  # rows at the top that say nothing about the columns


def numbers_in(table: Table, row: Row) -> list[float]:
    """The row's numbers, or none if any cell is something else."""
    if table.decimal_mark == "." and (plain := plain_numbers(row.cells)):
        return plain
    values = []
    for cell in row.cells:
        if (value := table.try_number(cell)) is not None:
            values.append(value)
            continue
        if values and cell.startswith("# "):
            break
        for word in words_in(cell) or [""]:
            pointed = word.replace(",", ".") if table.decimal_mark == "," else word
            numbers = None if word == cell and pointed.count(".") < 2 else split_numbers(pointed)
            if numbers is None:
                return []
            values += numbers
    return values


def words_in(cell: str) -> list[str]:
    """A leading ``npts dt`` line need not have the separator of the rows below it."""
    return re.findall(r"[^\s;,]+" if "." in cell else r"[^\s;]+", cell)


def looks_like_data(row: Row) -> bool:
    """A bad first or last row of data must not pass for a title or a footnote."""
    words = [word[:100] for word in row.text.split(None, 20)]
    if any(re.search(r"[^\W\d]{3}", word) and not _NO_VALUE.fullmatch(word) for word in words):
        # "0.00 error" is still data; "1940 El Centro" and "0.02 s time step" are not.
        return len(words) == 2 and bool(re.fullmatch(r"0|\d*[.,]\d+", words[0]))
    if re.fullmatch(r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}", words[0]):  # a date
        return False
    return bool(_NO_VALUE.fullmatch(words[0]) or re.match(r"[-+]?(?:\d*[.,]\d|0$)", words[0]))


def is_note(cell: str) -> bool:
    return bool(re.search(r"[^\W\deEdD]", cell)) and not _NO_VALUE.fullmatch(cell[:100])


def without_notes(table: Table) -> list[Row]:
    """The rows, less empty columns and columns of notes."""
    rows = list(table.rows)
    last = rows[-20:]
    sample = [*last, *rows[_TITLES :: len(rows) // 20 + 1]]
    width = max(len(row.cells) for row in last)
    width = max([width, *(len(row.cells) for row in sample if "" in row.cells)])
    if len(rows) < 30 or width > 400 or all(numbers_in(table, row) for row in sample):
        return rows
    numbers = [[table.try_number(cell) for cell in _column(last, i)] for i in range(width)]
    timed = any(None not in column and rises(np.array(column)) for column in numbers)
    first_number = next((i for i, n in enumerate(numbers) if set(n) != {None}), 0)
    dropped, margins = set(), set()
    for i in (i for i in range(width) if set(numbers[i]) == {None}):
        # A column with numbers higher up is a record that ends early, not a note.
        if any(table.try_number(cell) is not None for cell in _column(rows[_TITLES:], i)):
            continue
        texts = [cell for cell in _column(last, i) if cell]
        empty = not any(_column(rows[_TITLES:], i))
        if all(map(is_note, texts)) and (empty or timed or _is_safe(table, i, first_number)):
            dropped.add(i)
            margins |= {i} if empty and i < first_number else set()
    # In a column that is otherwise empty, "dt" or "npts" labels a title.
    shorter = (row if _is_labelled(table, row, margins) else _without(row, dropped) for row in rows)
    return [new if new.cells else old for new, old in zip(shorter, rows, strict=True)]


def _is_labelled(table: Table, row: Row, margins: set[int]) -> bool:
    labelled = any(row.cells[i] for i in margins if i < len(row.cells))
    return labelled and table.try_number(row.cells[-1]) is not None


def _without(row: Row, dropped: set[int]) -> Row:
    cells = [cell for i, cell in enumerate(row.cells) if i not in dropped]
    while cells and not cells[-1]:
        cells.pop()
    return Row(row.line, tuple(cells))


def _column(rows: list[Row], index: int) -> list[str]:
    return [row.cells[index] if index < len(row.cells) else "" for row in rows]


def _is_safe(table: Table, column: int, number_column: int) -> bool:
    """With no times to check, whether the text can go and turn no title into a sample."""
    rows = list(table.rows)
    numbers = map(table.try_number, _column(rows, number_column))
    texts = [t for t, n in zip(_column(rows, column), numbers, strict=True) if n is not None]
    uses = Counter(texts)
    if _tells_series_apart(table, column):
        return False
    if column < number_column:  # "dt, 0.01" and "Max, 0.3" have their words here
        return min(uses.values(), default=0) >= 3
    headed = any(len(row.cells) > column and all(map(is_note, row.cells)) for row in rows[:_TITLES])
    usual = 2 * uses[""] < len(texts)
    return bool(texts) and (usual or (headed and not texts[0] and not texts[-1]))


def _tells_series_apart(table: Table, column: int) -> bool:
    """Whether a column of text may mark stacked records, or may be the time of day."""
    cells = _column(list(table.rows[_TITLES:]), column)
    texts = [cell[:100] for cell in cells if cell]
    different = set(texts)
    if len(different) < 2:
        return False
    in_long_runs = sum(1 for _ in groupby(texts)) < len(texts) / 10
    numbered = len({re.sub(r"\d+", "", text) for text in different}) == 1
    return (
        in_long_runs
        or (numbered and (len(different) < len(texts) / 10 or ":" in texts[0]))
        or all(orientation_of(text) != "unknown" for text in different)
    )
