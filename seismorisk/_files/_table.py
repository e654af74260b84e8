"""One reader for tables in text, CSV and xlsx files.

`read_table` gives the rows that hold anything, each with its line number and its cells as
stripped text. Title and ``#`` rows are kept, since some formats put facts there. Cells may be
separated by commas, semicolons, tabs, bars or spaces, and may be quoted. Numbers may have
decimal commas, Fortran ``D`` exponents or Persian digits.

A table with named columns::

    columns = read_table(path).find_header("im_g", "n_records")  # None if no row has both
    flags = columns.texts("censored") if "censored" in columns else None

Any other layout::

    table = read_table(path)
    for row in table.rows:
        if table.try_number(row.cells[0]) is not None:
            rate = table.number(row, 1)  # an InputError names the file, line and column
"""

import contextlib
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from seismorisk._files._delimited import delimiter_of, split_lines
from seismorisk._files._numbers import plain_digits, to_number
from seismorisk._files._text import FilePath, check_cells, decode, read_bytes
from seismorisk._files._workbook import is_zip, workbook_cells, workbook_sheets
from seismorisk.errors import InputError

SPREADSHEET_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?])")
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?!\1)[.,]\d+")


class Row(NamedTuple):
    line: int
    cells: tuple[str, ...]
    """Stripped, without the empty cells at the end."""

    @property
    def text(self) -> str:
        return " ".join(self.cells)

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def is_comment(self) -> bool:
        """Begins with ``#``, and is not a spreadsheet's error value such as ``#N/A``."""
        return self.cells[0].startswith("#") and not SPREADSHEET_ERROR.fullmatch(self.cells[0])


@dataclass(frozen=True)
class Table:
    source: str
    rows: tuple[Row, ...]
    decimal_mark: str = "."
    spaced_lines: Sequence[str] = field(default=(), repr=False, compare=False)
    """The file's lines, if only spaces separate its cells. An empty cell then leaves no trace."""

    def where(self, row: Row) -> str:
        """The start of an error message: ``"file.csv, line 7"``."""
        return f"{self.source}, line {row.line}"

    def try_number(self, cell: str) -> float | None:
        """The cell's finite value, or None."""
        if self.decimal_mark == "." and (value := to_number(cell)) is not None:
            return value
        # Among decimal points "1,234" could be either 1234 or 1.234, and the other way round.
        if self.decimal_mark not in cell and _MAYBE_THOUSANDS.fullmatch(cell):
            return None
        if grouped := _GROUPED.fullmatch(cell):
            cell = cell.replace(grouped[1], "")
        return to_number(cell.replace(",", "."))

    def number(self, row: Row, column: int, name: str = "") -> float:
        """The finite value in `column` (from 0) of `row`; errors call the column `name`."""
        cell = row.cell(column)
        value = self.try_number(cell)
        if value is not None:
            return value
        place = f"{self.where(row)}, column {name or column + 1}"
        if not cell:
            raise InputError(f"{place}: the value is missing; fill it in or remove the row")
        if _MAYBE_THOUSANDS.fullmatch(cell):
            raise InputError(
                f"{place}: {cell!r} is ambiguous, since other cells have {self.decimal_mark!r} "
                "as their decimal mark; use one decimal mark and no thousands separator"
            )
        raise InputError(f"{place}: {cell[:40]!r} is not a finite number; correct it")

    @contextlib.contextmanager
    def blaming(self, row: Row | None = None) -> Iterator[None]:
        """Puts the file and the line before the message of an `InputError` from the block."""
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.where(row) if row else self.source}: {error}") from None

    def require_headings(self, row: Row, count: int) -> None:
        # Unquoted decimal commas between commas shift every later cell.
        if len(row.cells) > count:
            raise InputError(
                f"{self.where(row)} has {len(row.cells)} cells under {count} headings; give every "
                "column a heading, and separate cells by semicolons if numbers have decimal commas"
            )

    def find_header(self, *names: str) -> "Columns | None":
        """The columns under the first row that has all of `names`.

        Names match whatever their case, spaces and punctuation: ``IM (g)`` is ``im_g``.
        Rows that begin with ``#``, and repeats of the header, are left out below it.
        """
        wanted = {_key(name) for name in names}
        for index, header in enumerate(self.rows):
            if wanted <= {_key(cell) for cell in header.cells}:
                below = self.rows[index + 1 :]
                rows = (r for r in below if r.cells != header.cells and not r.is_comment)
                return Columns(self, header, tuple(rows))
        return None


@dataclass(frozen=True)
class Columns:
    """The rows under a header, by column name."""

    table: Table
    header: Row
    rows: tuple[Row, ...]

    def __contains__(self, name: str) -> bool:
        return _key(name) in map(_key, self.header.cells)

    def index(self, name: str) -> int:
        found = [i for i, cell in enumerate(self.header.cells) if _key(cell) == _key(name)]
        if len(found) != 1:
            raise InputError(
                f"{self.table.where(self.header)}: {len(found)} columns are headed {name!r}; "
                "there must be exactly one"
            )
        return found[0]

    def texts(self, name: str) -> list[str]:
        column = self.index(name)
        return [row.cell(column) for row in self.rows]


def read_table(path: FilePath) -> Table:
    """The table in a text, CSV or xlsx file, told apart by content."""
    return parse_table(read_bytes(path), str(path))


def parse_table(data: bytes, source: str) -> Table:
    """What `read_table` does, for bytes that came from `source`."""
    if is_zip(data):
        return _table(workbook_cells(data, source), source)
    return table_of_lines(plain_digits(decode(data, source)).split("\n"), source)


def sheet_tables(data: bytes, source: str) -> dict[str, Table]:
    """By name, the table on each sheet of a workbook that holds numbers."""
    sheets = workbook_sheets(data, source)
    return {
        name: _table(cells, f"{source}, sheet {name}" if len(sheets) > 1 else source)
        for name, cells in sheets.items()
    }


def table_of_lines(lines: list[str], source: str) -> Table:
    """The table in lines that `plain_digits` has already been through."""
    delimiter = delimiter_of(lines, source)
    table = _table(split_lines(lines, delimiter), source)
    return table if delimiter else replace(table, spaced_lines=lines)


def _table(lines: Iterable[tuple[int, list[str]]], source: str) -> Table:
    rows, count = [], 0
    for line, raw in lines:
        count += len(raw)
        check_cells(count, source)
        cells = [cell.strip() for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(line, tuple(cells)))
    if not rows:
        raise InputError(f"{source} is empty; check that it was saved or downloaded in full")
    # A table that starts in column B is the same table. A title may still be in column A.
    margin = _margin(rows[-1]) and min(_margin(row) for row in rows if not _is_title(row, rows))
    if margin:
        rows = [Row(row.line, row.cells[min(margin, _margin(row)) :]) for row in rows]
    return Table(source, tuple(rows), _decimal_mark(rows))


def _is_title(row: Row, rows: list[Row]) -> bool:
    return len(row.cells) == 1 and to_number(row.cells[0]) is None and row is not rows[-1]


def _margin(row: Row) -> int:
    return 0 if row.cells[0] else next(i for i, cell in enumerate(row.cells) if cell)


def _decimal_mark(rows: list[Row]) -> str:
    sample = [cell for row in rows[:: len(rows) // 1000 + 1] for cell in row.cells[:200]]
    numbers = [cell for cell in sample if to_number(cell.replace(",", ".")) is not None]
    certain = [cell for cell in numbers if not _MAYBE_THOUSANDS.fullmatch(cell)]
    for cells in (certain, numbers):
        commas, points = (sum(mark in cell for cell in cells) for mark in ",.")
        if commas or points:
            return "," if commas > points else "."
    return "."


def _key(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())
