"""Turning a table whose series lie along its rows, so that each series is a column."""

import math
import re
from itertools import pairwise, zip_longest

import numpy as np

from seismorisk._files._table import Row, Table
from seismorisk.errors import InputError
from seismorisk.motions._arguments import Floats
from seismorisk.motions._formats._cells import looks_like_data
from seismorisk.motions._formats._time_column import rises

_LONG_ROW = 40  # formats that wrap one series put fewer values than this on a line
_MAX_LABELS = 4


def series_in_columns(table: Table, count: int | None = None) -> Table:
    """The table as it is, or turned. `count` is the number of samples that its titles state."""
    widths = [len(row.cells) for row in table.rows]
    if max(widths) < _LONG_ROW or len(widths) > max(widths):
        return table
    split = [_label_and_values(table, row) for row in table.rows]
    long = [i for i, (_, values) in enumerate(split) if values.size >= _LONG_ROW]
    if not long:
        return table
    labels, series = zip(*(split[i] for i in long), strict=True)
    if not _lie_along_rows(table.source, any(labels), series, count):
        return table
    rows = table.rows[long[0] : long[-1] + 1]
    cells = [row.cells[len(split[i][0]) :] for i, row in enumerate(rows, start=long[0])]
    for row in table.rows[long[-1] + 1 :]:
        if _label_and_values(table, row)[1].size > _MAX_LABELS:
            raise InputError(
                f"{table.where(row)} has far fewer numbers than the rows above; repair it"
            )
    names = [_heading(split[i][0]) for i in range(long[0], long[-1] + 1)]
    turned = [
        Row(place, _without_empty_end(column))
        for place, column in enumerate(zip_longest(*cells, fillvalue=""), start=1)
    ]
    heading = [Row(0, tuple(names))] if all(names) else []
    return Table(
        f"{table.source} (turned, so that a line below is a place along the rows)",
        (*table.rows[: long[0]], *heading, *(row for row in turned if row.cells)),
        table.decimal_mark,
    )


def _label_and_values(table: Table, row: Row) -> tuple[tuple[str, ...], Floats]:
    """The words that begin the row, and the numbers that follow them."""
    numbers = [table.try_number(cell) for cell in row.cells]
    start = next((i for i, number in enumerate(numbers) if number is not None), 0)
    values = [number for number in numbers[start:] if number is not None]
    label = row.cells[:start]
    # A damaged first value is not part of the name.
    damaged = (
        i
        for i, cell in enumerate(label)
        if (cell and looks_like_data(Row(0, (cell,)))) or (i and re.search(r"^$|[.,]\d{4}", cell))
    )
    label = label[: next(damaged, start)] if start <= _MAX_LABELS else ()
    # A row of headings may hold a few numbers.
    return label, np.array(values if 2 * len(values) > len(label) else [])


def _heading(label: tuple[str, ...]) -> str:
    return " ".join(label).strip(" :=")


def _without_empty_end(cells: tuple[str, ...]) -> tuple[str, ...]:
    return cells[: max((i + 1 for i, cell in enumerate(cells) if cell), default=0)]


def _lie_along_rows(
    source: str, labelled: bool, series: tuple[Floats, ...], count: int | None
) -> bool:
    sizes = [values.size for values in series]
    if len(series) == 1:
        return labelled
    if count == sum(sizes):
        return False
    grid = np.array([values[: min(sizes)] for values in series])
    if len(series) >= 8 and _roughness(grid[1:, 1:].T) < _roughness(grid[1:, 1:]):
        return False  # many records, one in each column
    if labelled or count in sizes or any(map(rises, series)) or all(map(_stands_alone, series)):
        return True
    if all(map(rises, (values[::2] for values in series))) or _is_one_series(series):
        return False
    raise InputError(
        f"{source} has {len(series)} rows of about {max(sizes)} values, which may be "
        f"{len(series)} records or one; begin each row with its record's name, or for one record "
        f"add a first line 'npts = {sum(sizes)}'"
    )


def _roughness(grid: Floats) -> float:
    """The typical change between neighbours along the rows."""
    return float(np.abs(np.diff(grid)).mean())


def _stands_alone(values: Floats) -> bool:
    """Whether the row begins and ends quietly, as a whole record does and a piece does not."""
    edge = math.ceil(values.size / 40)
    ends = np.concatenate([values[:edge], values[-edge:]])
    return bool(np.abs(ends).max() < 0.1 * np.abs(values).max())


def _is_one_series(series: tuple[Floats, ...]) -> bool:
    """Whether each row carries on from where the row above it ends."""
    if len(series) < 5:
        return False
    ends, starts = np.array([(a[-1], b[0]) for a, b in pairwise(series)]).T
    return bool(np.sum((ends - starts) ** 2) < 0.4 * np.sum(ends**2 + starts**2))
