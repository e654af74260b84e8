"""Which kind of results a table holds, and in which of its columns."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from seismorisk.errors import InputError
from seismorisk.fragility._tables._not_capacities import signs_of_other_results
from seismorisk.fragility._tables._records import names_of
from seismorisk.fragility._tables._roles import key, level_in, words
from seismorisk.fragility._tables._sheet import Column, Sheet, listed, option

_KNOWN = (
    "Head the table as stripes (im_g, n_records, n_collapses), capacities (im_g, and optionally "
    "censored) or IDA runs (record, im_g, drift), or name its columns with --column ROLE=HEADING "
    "(columns= in Python)"
)
_NOT_A_RECORD = r"\b(?:stor(?:e?y|ies)|level|io|ls|cp|ds|slight|moderate|extensive|complete)\b"
_MEANINGS = {"label": "record", "demand": "drift", "response": "another response"}


@dataclass(frozen=True)
class Series:
    """Runs that stand one under another. They belong to one record, or to those in `records`."""

    records: tuple[str, ...]
    level: Column
    drifts: tuple[Column, ...]
    """The largest of these is a run's drift."""


@dataclass(frozen=True)
class Layout:
    """`long` has a run in each row, `wide` a column for each record, and `pairs` two.

    `by_drift` is wide with common drifts, and `outcomes` is long with no drifts.
    """

    kind: Literal["stripes", "capacities", "outcomes", "long", "wide", "pairs", "by_drift"]
    levels: tuple[Column, ...]
    series: tuple[Series, ...] = ()
    assumed: str = ""
    """What the table does not say and the layout takes for granted."""


def layout_of(sheet: Sheet) -> Layout:
    if not sheet.columns[0].cells:
        raise InputError(
            f"{sheet.table.source} has no run under its header; check that it is whole"
        )
    if (capacities := sheet.having("capacity")) and capacities[0].given:
        return _capacities(sheet, capacities)
    if paired := _pairs(sheet):
        return paired
    drifts = _drifts(sheet)
    level = sheet.one("intensity") if not (capacities and not drifts) else None
    if level and level_in(level.heading) and not level.given and "=" in level.heading:
        raise sheet.error(
            f"the table holds one stripe, {level.heading}, and one stripe has no fit. Count the "
            "collapses in each stripe, and list them under im_g, n_records and n_collapses"
        )
    if capacities and not drifts:
        usual = [c for c in sheet.having("intensity") if key(c.heading) == "img"]
        return _capacities(sheet, capacities + usual)
    if level is None:
        if len(drifts) == 1 and not names_of(sheet) and (others := _unheaded(sheet)):
            return _by_drift(drifts[0], others)
        raise unknown(sheet, "none of them is an intensity")
    _refuse_step_numbers(sheet, level)
    if sheet.having("n_records") and sheet.having("n_collapses", "collapsed", "fraction"):
        return Layout("stripes", (level,))
    names, assumed = names_of(sheet), []
    if drifts and not names and (column := _unheaded_names(sheet, level)):
        names, assumed = column.cells, [f"{column.heading!r} is taken to name the records"]
    if names and drifts:
        if drifts[0].role == "demand":
            assumed.append(f"{drifts[0].heading!r} is taken as the peak story drift")
        series = Series(names, level, _largest_of(sheet, drifts))
        return Layout("long", (level,), (series,), ", and ".join(assumed))
    if not names and (wide := _wide(sheet, level, drifts)):
        return wide
    if drifts:
        raise unknown(sheet, "none of them names the records, and drifts are not plain capacities")
    if sheet.having("collapsed") and np.median(list(Counter(level.cells).values())) >= 3:
        repeats = names and np.median(list(Counter(names).values())) > 1
        # Capacities from fixed steps repeat too, but then only the highest level has survivors.
        at, fell = sheet.intensities(level), np.array(sheet.flags(sheet.having("collapsed")[0]))
        if repeats or np.unique(at[~fell]).size > 1:
            return Layout("outcomes", (level,))
    return _capacities(sheet, [level])


def unknown(sheet: Sheet, reason: str) -> InputError:
    shown = [c for c in sheet.columns if c.heading][:12]
    found = ", ".join(
        repr(c.heading)
        + (f" ({_MEANINGS.get(c.role, c.role)})" if c.role not in ("", "note") else "")
        for c in shown
    )
    more = f" and {len(sheet.columns) - len(shown)} more" if len(sheet.columns) > 12 else ""
    if all(c.heading == str(i + 1) for i, c in enumerate(sheet.columns)):
        return sheet.error(f"the table has {len(sheet.columns)} columns and no headings. {_KNOWN}")
    return sheet.error(f"the columns are {found}{more}, but {reason}. {_KNOWN}")


def not_capacities(sheet: Sheet, reason: str) -> InputError:
    if sheet.having("n_records") and not sheet.having("n_collapses", "collapsed", "fraction"):
        reason = f"none of them counts the collapses, and {reason}"
    error = unknown(sheet, f"{reason}, so the rows are not plain capacities")
    return InputError(f"{error}. If they are capacities, give --column capacity=HEADING")


def _drifts(sheet: Sheet) -> list[Column]:
    return sheet.having("drift") or sheet.having("demand")


def _largest_of(sheet: Sheet, drifts: list[Column]) -> tuple[Column, ...]:
    """The column of the peak over all stories, or else the stories' own."""
    whole = [c for c in drifts if not re.search(r"\d", words(c.heading))]
    usual = [c for c in whole if not re.search(r"\b(?:mean|avg|average|min)\b", words(c.heading))]
    stems = {re.sub(r"\d+", "", words(c.heading)) for c in drifts}
    if drifts[0].given or len(drifts) == 1 or (not whole and len(stems) == 1):
        return tuple(drifts)
    if len(usual) != 1:
        raise sheet.error(
            f"{listed(drifts)} are all drifts; keep one of them, or {option('drift')}. If you "
            "name several, their largest is used"
        )
    return (usual[0],)


def _refuse_step_numbers(sheet: Sheet, level: Column) -> None:
    values = np.unique(sheet.loose_numbers(level))
    counts = values.size > 2 and values[0] in (0, 1) and (np.diff(values) == 1).all()
    if counts and not level.given and re.search(r"level|stripe|^iml$", words(level.heading)):
        raise sheet.error(
            f"{level.heading!r} seems to number the levels, and not to give their intensity. If it "
            f"does give it, {option('intensity')}"
        )


def _pairs(sheet: Sheet) -> Layout | None:
    levels, drifts = sheet.having("intensity"), _drifts(sheet)
    if len(levels) < 2 or len(levels) != len(drifts) or sheet.having("record", "label"):
        return None
    order = [c for c in sheet.columns if any(c is d for d in levels + drifts)]
    series = []
    for number, pair in enumerate(zip(order[::2], order[1::2], strict=True), start=1):
        if [c.role for c in pair] != [c.role for c in order[:2]] or pair[0].role == pair[1].role:
            return None
        level, drift = pair if pair[0].role == "intensity" else pair[::-1]
        shared = [
            word for word in words(level.heading).split() if word in words(drift.heading).split()
        ]
        name = pair[0].above or pair[1].above or " ".join(shared)
        series.append(Series((f"{name} (pair {number})".strip(),), level, (drift,)))
    return Layout("pairs", tuple(levels), tuple(series))


def _unheaded_names(sheet: Sheet, level: Column) -> Column | None:
    """The one column whose entries each have several rows, at different intensities."""
    found = [
        column
        for column in sheet.columns
        if column.role in ("", "note", "structure")
        and 1 < len(set(column.cells)) <= len(column.cells) / 2
        and len(set(zip(column.cells, level.cells, strict=True))) == len(column.cells)
        and not re.search(_NOT_A_RECORD, words(column.heading))
    ]
    return found[0] if len(found) == 1 else None


def _unheaded(sheet: Sheet) -> list[Column]:
    """The columns that may each be a record, if there are several and nothing else is."""
    found = [c for c in sheet.columns if not c.role and _may_hold_runs(sheet, c)]
    others = sheet.having(
        "n_records", "n_collapses", "fraction", "censored", "response", "structure"
    )
    if len(found) < 2 or others or any(re.search(_NOT_A_RECORD, words(c.heading)) for c in found):
        return []
    numeric = [c for c in found if np.isfinite(sheet.loose_numbers(c)).any()]
    return found if len(numeric) > len(found) / 2 else []


def _may_hold_runs(sheet: Sheet, column: Column) -> bool:
    """A column of remarks does not. An empty one does, so that it is not left out in silence."""
    filled = [key(cell) for cell in column.cells if cell]
    marked = all(re.match("collaps|inf|nan|fail", cell) for cell in filled)
    return marked or bool(np.isfinite(sheet.loose_numbers(column)).any())


def _wide(sheet: Sheet, level: Column, drifts: list[Column]) -> Layout | None:
    # "GM1 drift" names a record, but "drift 1" may as well be a story.
    named = [
        c
        for c in drifts
        if c.given or re.search(r"\b(?:gmr?|eq|rec|record|rsn)\b", words(c.heading))
    ]
    columns = named if len(named) > 1 else [] if drifts else _unheaded(sheet)
    values = np.array([sheet.loose_numbers(column) for column in columns])
    known = values[np.isfinite(values)]
    if (known == known.round()).all():  # counts, or no columns at all
        return None
    at = sheet.intensities(level)
    if np.unique(at).size < at.size or not (named or len(set(np.diff(at) > 0)) == 1):
        return None
    # Each record's drift grows with intensity, which few other numbers beside capacities do.
    rows = values[:, np.argsort(at)]
    ends = [row[np.isfinite(row) & (row != 0)] for row in np.abs(rows)]
    if np.mean([row[-1] > 1.5 * row[0] for row in ends if row.size > 1] or [0]) < 0.7:
        return None
    told = named or any(re.search("drift|idr", text, re.IGNORECASE) for text in sheet.notes)
    assumed = "" if told else f"{listed(columns, 3)} are taken as the peak story drifts of records"
    series = tuple(Series((c.heading,), level, (c,)) for c in columns)
    return Layout("wide", (level,), series, assumed)


def _by_drift(drift: Column, columns: list[Column]) -> Layout:
    """IDA curves that were interpolated at common drifts."""
    series = tuple(Series((c.heading,), replace(c, role="intensity"), (drift,)) for c in columns)
    assumed = f"{listed(columns, 3)} are taken as the intensities of records, in g"
    return Layout("by_drift", (), series, assumed)


def _capacities(sheet: Sheet, columns: list[Column]) -> Layout:
    if not columns[0].given and (reason := next(signs_of_other_results(sheet, columns), "")):
        raise not_capacities(sheet, reason)
    return Layout("capacities", tuple(columns))
