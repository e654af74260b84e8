"""Fitting the tables that hold no drifts: stripes and capacities."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from seismorisk._files._headings import is_percent
from seismorisk.fragility._curve import Fragility
from seismorisk.fragility._fit_capacities import fit_capacities
from seismorisk.fragility._fit_stripes import fit_stripes
from seismorisk.fragility._tables._layout import Layout, not_capacities
from seismorisk.fragility._tables._records import names_of, recordings_of
from seismorisk.fragility._tables._roles import limit_state_in, words
from seismorisk.fragility._tables._sheet import Column, Sheet
from seismorisk.motions._arguments import Floats


def of_stripes(
    sheet: Sheet, layout: Layout, name: str, same_records: bool | None
) -> list[Fragility]:
    """Several columns of counts give a curve each."""
    levels = _levels(sheet, layout.levels[0])
    if layout.kind == "outcomes":
        column, names = sheet.one("collapsed"), names_of(sheet)
        assert column
        if names and same_records is not False:
            records = recordings_of(sheet, names)
            return [fit_stripes(levels, 1, sheet.flags(column), records=records, name=name)]
        return [fit_stripes(levels, 1, sheet.flags(column), same_records=same_records, name=name)]
    run = sheet.one("n_records")
    assert run
    totals = sheet.numbers(run)
    sheet.require(run, (totals == totals.round()) & (totals > 0), "a count of one or more")
    columns = _columns_of_counts(sheet, totals)
    counts = [sheet.numbers(column) for column in columns]
    if not columns:
        columns = [column for column in [sheet.one("fraction")] if column]
        counts = [_counts_of_fractions(sheet, columns[0], totals)]
    curves: list[Fragility] = []
    for column, count in zip(columns, counts, strict=True):
        valid = (count == count.round()) & (count >= 0) & (count <= totals)
        sheet.require(column, valid, f"a count from zero to {run.heading}")
        own = name if len(columns) == 1 else column.heading
        curves.append(fit_stripes(levels, totals, count, same_records=same_records, name=own))
    return curves


def _columns_of_counts(sheet: Sheet, totals: Floats) -> list[Column]:
    """``No collapse`` is short for their number, unless it and another column add up to all."""
    both = sheet.having("n_collapses", "collapsed")
    others = [column for column in both if not re.match(r"no (?!of)", words(column.heading))]
    adds_up = np.array_equal(sum(map(sheet.loose_numbers, both)), totals)
    if adds_up and (len(both), len(others)) == (2, 1):
        return others
    return sheet.having("n_collapses") or both


def of_capacities(sheet: Sheet, layout: Layout, name: str) -> Iterator[Fragility]:
    """There is a curve for each column of capacities, or for each limit state in the rows."""
    states = sheet.one("limit_state")
    labels = states.cells if states else ("",) * len(layout.levels[0].cells)
    titles = [limit_state_in(column.heading) for column in layout.levels]
    for state in dict.fromkeys(labels):
        part = sheet.select([i for i, label in enumerate(labels) if label == state])
        for whole, title in zip(layout.levels, titles, strict=True):
            column = part.columns[sheet.columns.index(whole)]
            title = title if titles.count(title) == 1 else column.heading
            own = " ".join(filter(None, [state, title if len(titles) > 1 else ""]))
            yield _of_column(part, column, own or name, alone=len(titles) == 1)


def _of_column(sheet: Sheet, column: Column, name: str, *, alone: bool) -> Fragility:
    censored = np.array([cell.startswith((">", "≥")) for cell in column.cells])
    if flags := sheet.one("censored"):
        if not alone and any(sheet.flags(flags)):
            raise sheet.error(
                f"{flags.heading!r} does not say which of the capacities it is about. Write > "
                "before each one that is a lower bound, and remove that column"
            )
        censored |= sheet.flags(flags)
    plain = replace(column, cells=tuple(cell.lstrip(">≥= ") for cell in column.cells))
    names = names_of(sheet)
    repeated, times = max(Counter(filter(None, names)).items(), key=lambda n: n[1], default=("", 0))
    # Several records may come from one earthquake, but not from one under many levels.
    usual = np.median(list(Counter(names).values())) if names else 0
    declared = column.given or flags is not None
    if times > 1 and not declared and (sheet.having("record") or usual > 2):
        raise not_capacities(sheet, f"the record {repeated!r} has {times} rows")
    records = None
    if names and all(names) and (times == 1 or sheet.having("record", "recording")):
        records = recordings_of(sheet, names)
    return fit_capacities(_levels(sheet, plain), censored=censored, records=records, name=name)


def _levels(sheet: Sheet, column: Column) -> Floats:
    levels = sheet.intensities(column)
    sheet.require(column, levels > 0, "above zero")
    return levels


def _counts_of_fractions(sheet: Sheet, column: Column, totals: Floats) -> Floats:
    shares = sheet.numbers(replace(column, cells=tuple(c.rstrip("% ") for c in column.cells)))
    percent = is_percent(column.heading) or any("%" in cell for cell in column.cells)
    counts = totals * shares / (100 if percent else 1)
    # A fraction may have been rounded to two decimals. A fitted probability is no count at all.
    near = np.abs(counts - counts.round()) <= np.minimum(0.00501 * totals, 0.25)
    sheet.require(column, near, "the share of a whole number of the records")
    return counts.round()
