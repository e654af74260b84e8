"""Reading the user's target spectrum."""

import re

from seismorisk._files._table import Row, Table, read_table
from seismorisk._files._text import FilePath
from seismorisk.errors import InputError
from seismorisk.motions._formats._cells import looks_like_data
from seismorisk.motions._formats._headings import Heading, column_headings
from seismorisk.motions._formats._units import UNIT_CHOICES, UNITS, given_unit
from seismorisk.motions._targets import TabulatedSpectrum


def read_spectrum(path: FilePath, *, units: str | None = None) -> TabulatedSpectrum:
    """Read a target spectrum from two columns, period (s) and Sa, of a text, CSV or xlsx file.

    `units` are those of Sa. They are needed unless its heading gives them, as ``Sa (g)`` and
    ``sa_g`` do.
    """
    table = read_table(path)
    data = [index for index, row in enumerate(table.rows) if _is_data(table, row)]
    if not data:
        raise InputError(f"{path} has no rows of numbers; give two columns, period and Sa")
    rows = [row for row in table.rows[data[0] : data[-1] + 1] if not row.is_comment]
    width = max(2, *(len(row.cells) for row in rows))
    headings = column_headings(list(table.rows[: data[0]]), width) or [Heading()] * width
    first, second = _columns(headings, table.where(rows[0]))
    sa = headings[second]
    unit = sa.units if units is None else given_unit(units)
    if unit is None:
        raise InputError(
            f"{path} does not state the units of Sa; head the column 'Sa (g)', or give units= "
            f"({UNIT_CHOICES})"
        )
    if sa.units not in (None, unit):
        raise InputError(f"{path} has Sa in {sa.units}, not {unit}; leave units= out")
    periods = [table.number(row, first) for row in rows]
    sa_g = [table.number(row, second) * UNITS[unit] for row in rows]
    try:
        return TabulatedSpectrum(periods, sa_g)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _is_data(table: Table, row: Row) -> bool:
    numbers = sum(table.try_number(cell) is not None for cell in row.cells)
    return 2 * numbers > len(row.cells) or looks_like_data(row)


def _columns(headings: list[Heading], where: str) -> tuple[int, int]:
    """The columns of period and Sa."""
    names = [heading.text.lower().replace("_", " ") for heading in headings]
    periods = [i for i, name in enumerate(names) if re.match(r"period|t\b", name)]
    ordinates = [
        i for i, name in enumerate(names) if re.match(r"p?sa\b", name) or headings[i].units
    ]
    if len(periods) == len(ordinates) == 1 and periods != ordinates:
        return periods[0], ordinates[0]
    if len(names) == 2 and 0 not in ordinates and not re.search("freq|hz", names[0]):
        return 0, 1
    raise InputError(
        f"{where}: cannot tell the period and Sa among these {len(names)} columns; "
        "give two, headed 'period (s)' and 'Sa (g)'"
    )
