"""Plain hazard tables: a column of intensities beside rates, probabilities or return periods."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from seismorisk._files._headings import factor_of, imt_of, imt_of_period, is_unit, unit_of
from seismorisk._files._table import Row, Table
from seismorisk.errors import InputError
from seismorisk.motions._arguments import Floats
from seismorisk.risk import _headings as headings
from seismorisk.risk._listed import Listed

# A long table stacks several curves, and names each row's in such columns.
_LABELS = {
    "imt": r"imt|(?:period|t)[\s_]*(?:[(\[]?s(?:ec)?[)\]]?)?",
    "statistic": r"stat(?:istic)?|(?:fract|quant|percent)ile",
    "site": r"site(?:[\s_]*(?:name|id))?|location|city",
    "unit": r"(?:im[\s_]*)?units?",
}
_GROUPED_YEARS = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*")
_MAX_COLUMNS = 200


def read_columns(table: Table) -> list[Listed]:
    header, rows, notes = _split(table)
    levels, values = _columns(header)
    if not (levels and values):
        header, levels, values = _two_columns(table, header, rows)
    labels = {
        key: i
        for key, pattern in _LABELS.items()
        for i, cell in enumerate(header)
        if re.fullmatch(pattern, cell, re.IGNORECASE)
    }
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        table.require_headings(row, len(header))
        cells = {key: row.cell(i) for key, i in labels.items()}
        cells["imt"] = imt_of_period(cells.get("imt", ""))
        groups.setdefault(tuple(cells.get(key, "") for key in _LABELS), []).append(row)
    if max(map(len, groups.values())) == 1 and "imt" not in labels:  # the labels name no curves
        groups = {("", "", "", next(iter(groups))[-1]): rows}
    with table.blaming():
        curves = [
            _curve(table, header, group, (x, y), (levels, values), label)
            for label, group in groups.items()
            for x in levels
            for y in values
        ]
        return [headings.with_notes(curve, notes) for curve in curves]


def _curve(
    table: Table,
    header: list[str],
    rows: list[Row],
    pair: tuple[int, int],
    columns: tuple[list[int], list[int]],
    label: tuple[str, ...],
) -> Listed:
    (x, y), (imt, statistic, site, unit) = pair, label
    level, value = (_completed(header, *own) for own in zip(pair, columns, strict=True))
    for index, others in zip(pair, columns, strict=True):
        fractiles = any(headings.is_statistic(header[i]) for i in others)
        several = index == y and not _measure_of_values(header[y])
        if len(others) > 1 and (fractiles or several):
            # Beside fractiles, a column that is headed as none is the mean.
            unnamed = fractiles and not headings.is_statistic(header[index])
            statistic = statistic or (f"{header[index]} (mean)" if unnamed else header[index])
    # The unit of "PGA (g)" above a column of rates is that of the levels.
    stated = unit_of(unit) or unit_of(level) or (unit_of(value) if imt_of(value) else "")
    factor, years = headings.of_values(value)
    return Listed(
        place=table.source,
        numbers=partial(_numbers, table, header, rows, x, y, factor),
        site=site,
        site_name=site,
        statistic=statistic,
        imt=imt or _measure_of_values(value) or imt_of(level),
        unit=stated,
        quantity=headings.quantity_of(value),
        years=years,
        level_factor=factor_of(level),
        value_factor=factor,
        maximum_direction=any(map(headings.is_maximum_direction, (level, value, imt))),
    )


def _completed(header: list[str], index: int, others: list[int]) -> str:
    """A column that is headed only ``84th`` holds what its fully headed neighbour holds."""
    named = [header[i] for i in others if not _is_bare_statistic(header[i])]
    return named[0] if named and _is_bare_statistic(header[index]) else header[index]


def _is_bare_statistic(heading: str) -> bool:
    return headings.is_statistic(heading) and not (
        headings.is_level(heading) or headings.quantity_of(heading)
    )


def _measure_of_values(heading: str) -> str:
    imt = imt_of(heading)
    return "" if imt == "Sa" else imt


def _split(table: Table) -> tuple[list[str], list[Row], list[str]]:
    """The headings, if any, the rows of numbers, and the titles, comments and notes."""
    start = next((i for i, row in enumerate(table.rows) if _is_data(table, row)), None)
    if start is None or len(table.rows[start].cells) > _MAX_COLUMNS:
        raise InputError(
            f"{table.source} holds no hazard curve: expected an OpenQuake, USGS or New Zealand "
            "hazard file, or columns headed such as 'im_g' and 'annual_rate'"
        )
    header: list[str] = []
    top = start
    # The nearest row that reads as a header wins, so that a damaged first row of numbers is
    # reported and not taken for a title.
    for index in reversed(range(max(start - 20, 0), start)):
        cells = _uncommented(table.rows[index])
        if len(cells) > len(table.rows[start].cells) == 2:
            cells = headings.as_two(cells)
        following = table.rows[index + 1].cells
        has_units = index + 1 < start and all(map(is_unit, following))
        if has_units:
            cells = [" ".join([cell, *following[i : i + 1]]) for i, cell in enumerate(cells)]
        if all(_columns(cells)):
            header, top, start = cells, index, index + 1 + has_units
            break
        if index + 1 + has_units == start:
            header, top = cells, index if len(cells) == len(table.rows[start].cells) else top
    repeated = table.rows[start - 1].cells if start else ()
    rows = [row for row in table.rows[start:] if not row.is_comment and row.cells != repeated]
    # A line of words alone under the table is a note.
    while all(_value(table, cell) is None for cell in rows[-1].cells):
        rows.pop()
    others = [*table.rows[:top], *(r for r in table.rows[start:] if r.is_comment)]
    others += [row for row in table.rows if row.line > rows[-1].line and not row.is_comment]
    return header, rows, [row.text for row in others]


def _is_data(table: Table, row: Row) -> bool:
    numbers = sum(_value(table, cell) is not None for cell in row.cells)
    return row.cells[0][:1] != "#" and numbers >= max(2, len(row.cells) / 2)


def _uncommented(row: Row) -> list[str]:
    cells = row.cells[1:] if row.cells[0] in ("#", "%") else row.cells
    return [cell.lstrip("# ") for cell in cells]


def _columns(header: Sequence[str]) -> tuple[list[int], list[int]]:
    """Which columns hold intensities, and which the most direct kind of value that is present."""
    levels = [i for i, cell in enumerate(header) if headings.is_level(cell)]
    kinds = [headings.quantity_of(cell) for cell in header]
    best = next((k for k in ("rate", "return_period", "probability") if k in kinds), "")
    values = [i for i, kind in enumerate(kinds) if kind == best]
    bare = [i for i, cell in enumerate(header) if _is_bare_statistic(cell)]
    if not (levels or values):
        return [], []
    if not values and not bare and len(levels) > 1 and not imt_of(header[levels[0]]):
        # Under "IML, PGA, SA(1.0)" are the levels, and then the values for each measure.
        return levels[:1], [i for i in levels[1:] if _measure_of_values(header[i])]
    # Fractiles are of the same kind as the nearest column to their left, or of the missing kind.
    for i in bare:
        left = max((j for j in levels + values if j < i), default=None)
        of_levels = not levels or (bool(values) and left in levels and values[0] < levels[0])
        (levels if of_levels else values).append(i)
    return sorted(levels), sorted(values)


def _two_columns(
    table: Table, header: list[str], rows: list[Row]
) -> tuple[list[str], list[int], list[int]]:
    """The layout of a table whose headings leave it open."""
    cure = "head the columns such as 'im_g' and 'annual_rate'"
    if len(rows[0].cells) != 2:
        raise InputError(
            f"{table.where(rows[0])}: cannot tell which of the {len(rows[0].cells)} columns are "
            f"the hazard curve; {cure}"
        )
    header = header if len(header) == 2 else ["", ""]
    levels, values = _columns(header)
    if len(levels) == 2 or len(values) == 2:
        raise InputError(f"{table.source}: both columns are headed alike; {cure}")
    if levels == [1] or values == [0]:
        return header, [1], [0]
    if not (levels or values) and _number(table, rows[0], 0, "") > _number(table, rows[-1], 0, ""):
        raise InputError(
            f"{table.where(rows[0])}: the first column falls, so it may not be intensity; {cure}"
        )
    return header, [0], [1]


def _numbers(
    table: Table, header: list[str], rows: list[Row], x: int, y: int, factor: float
) -> tuple[Floats, Floats]:
    """The values leave out the heading's `factor`, for which a cell's own ``%`` stands."""
    levels = np.array([table.number(row, x, header[x]) for row in rows])
    values = [_number(table, row, y, header[y]) for row in rows]
    own = [factor if row.cell(y).endswith("%") else 1 for row in rows]
    return levels, np.array(values) / own


def _number(table: Table, row: Row, column: int, heading: str) -> float:
    cell = row.cell(column)
    if (value := _value(table, cell)) is not None:
        return value
    # A return period is in thousands of years far more often than in thousandths.
    grouped = _GROUPED_YEARS.fullmatch(cell)
    if grouped and headings.quantity_of(heading) == "return_period":
        return float(cell.replace(grouped[1], ""))
    return table.number(row, column, heading)


def _value(table: Table, cell: str) -> float | None:
    value = table.try_number(cell.removesuffix("%").strip())
    return value / 100 if value is not None and cell.endswith("%") else value
