"""A table of results as columns, each with its heading and its role."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from seismorisk._files._headings import (
    UNITS,
    clauses_of,
    factor_of,
    imt_of,
    unit_of,
    with_unit_in_notes,
)
from seismorisk._files._table import Row, Table
from seismorisk.errors import InputError
from seismorisk.fragility._tables._roles import USUAL, key, level_in, role_of
from seismorisk.motions._arguments import Floats

_IMPOSSIBLE_G = 30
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
