"""Reading another program's runs, each with its record, intensity and drift."""

import math
import re
import unicodedata
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seismorisk._files._headings import clauses_of, has, is_percent
from seismorisk.campaigns._ida_curve import Point
from seismorisk.engines._response import Outcome
from seismorisk.errors import InputError
from seismorisk.fragility._ida_capacities import Curves
from seismorisk.fragility._tables._collapses import with_collapses
from seismorisk.fragility._tables._layout import Layout, Series
from seismorisk.fragility._tables._records import recording_in, recordings_of
from seismorisk.fragility._tables._roles import key, role_of
from seismorisk.fragility._tables._sheet import Column, Sheet

_OUTCOMES = (
    {key(outcome.value): outcome for outcome in Outcome}
    | dict.fromkeys(["ok", "success", "converged", "nocollapse", "stable"], Outcome.COMPLETED)
    | dict.fromkeys(["collapse", "inf", "infinity", "dynamicinstability"], Outcome.COLLAPSED)
    | dict.fromkeys(["nonconverged", "nonconvergence", "diverged", "failed"], Outcome.NOT_CONVERGED)
)
_IF_TRUE = {
    "collapsed": (Outcome.COLLAPSED, Outcome.COMPLETED),
    "converged": (Outcome.COMPLETED, Outcome.NOT_CONVERGED),
    "failed": (Outcome.NOT_CONVERGED, Outcome.COMPLETED),
}
_NO_VALUE = ("", "nan", "na", "none", "null")


class Runs(NamedTuple):
    curves: dict[str, list[Point]]
    recordings: dict[str, str]


def read_runs(sheet: Sheet, layout: Layout, collapse_drift: float, *, stripes: bool) -> Runs:
    """With `stripes`, a name that returns at another level is another record."""
    curves: dict[str, list[Point]] = {}
    recordings: dict[str, str] = {}
    spellings: dict[str, str] = {}
    long = layout.kind == "long"
    _refuse_several_structures(sheet, layout)
    if not long and sheet.table.spaced_lines and not all(all(c.cells) for c in sheet.columns):
        raise sheet.error(
            "some rows are short, and spaces do not show which record's cells are empty: write NaN "
            "in them, or separate the cells by commas"
        )
    for series in layout.series:
        names = series.records * (1 if long else len(series.level.cells))
        own = recordings_of(sheet, names) if long else tuple(map(recording_in, names))
        if not long and names[0] in curves:
            raise sheet.error(f"two records are named {names[0]!r}; rename one")
        for index, point in _points(sheet, series, layout.kind):
            if not names[index]:
                raise sheet.error_at(series.level, index, "this run has no record's name")
            plain = unicodedata.normalize("NFKC", names[index]).casefold().rstrip(".")
            name = spellings.setdefault(plain, names[index])
            name = f"{name} at {point.level:g}" if stripes else name
            recordings.setdefault(name, name if stripes else own[index])
            earlier = [p for p in curves.setdefault(name, []) if p.level == point.level]
            # A flat line is drawn as a second point, far out, at the last intensity.
            flat = point.outcome is Outcome.COLLAPSED or point.drift >= collapse_drift
            if earlier and long and not flat:
                raise InputError(
                    f"{sheet.table.source}, line {series.level.lines[index]}: {name} was already "
                    f"run at {point.level:g}. Give one structure a table, and each record its own "
                    "name"
                )
            curves[name].append(
                point._replace(outcome=Outcome.COLLAPSED) if earlier and flat else point
            )
    for points in curves.values():
        points.sort(key=lambda point: (point.level, point.outcome is Outcome.COLLAPSED))
    if layout.kind == "wide":
        curves = _without_padding(curves, collapse_drift)
    with sheet.table.blaming():
        return Runs(
            with_collapses(curves, collapse_drift, layout.series[0].drifts[0].heading), recordings
        )


def _outcomes(sheet: Sheet) -> list[Outcome]:
    """How each row's run ended, from every column that says so."""
    found = [[Outcome.COMPLETED] * len(sheet.columns[0].cells)]
    for column in sheet.columns:
        told = [_OUTCOMES.get(key(cell)) for cell in column.cells]
        if column.role in _IF_TRUE:
            found.append([_IF_TRUE[column.role][not flag] for flag in sheet.flags(column)])
        elif column.role == "outcome":
            if (
                all(told)
                or column.given
                or key(column.heading) == "outcome"
                or _hints(*column.cells)
            ):
                sheet.require(column, list(map(bool, told)), f"one of {', '.join(Outcome)}")
                found.append([outcome for outcome in told if outcome])
        elif re.search("collaps|converg", key(column.heading)) and not column.given:
            raise sheet.error(
                f"the column {column.heading!r} may mark how runs ended. Head it collapsed or "
                "converged, with true or false in it, or remove it"
            )
    return [
        Outcome.COLLAPSED
        if Outcome.COLLAPSED in row
        else min(set(row) - {Outcome.COMPLETED}, default=Outcome.COMPLETED)
        for row in zip(*found, strict=True)
    ]


def _hints(*texts: str) -> bool:
    return any(re.search("collaps|converg|fail|instab", key(text)) for text in texts)


def _points(sheet: Sheet, series: Series, kind: str) -> list[tuple[int, Point]]:
    """Each run, with the index of its row."""
    level, count = series.level, len(series.level.cells)
    if kind in ("pairs", "by_drift"):  # the shorter curves end in empty cells
        beside = series.drifts[0].cells if kind == "pairs" else ("",) * count
        cells = tuple(
            "0" if key(cell) in _NO_VALUE and key(drift) in _NO_VALUE else cell
            for cell, drift in zip(level.cells, beside, strict=True)
        )
        level = replace(level, cells=cells)
    levels = sheet.intensities(level)
    sheet.require(level, levels >= 0, "an intensity of 0 or more")
    outcomes = _outcomes(sheet) if kind == "long" else [Outcome.COMPLETED] * count
    factors = [_drift_factor(sheet, column) for column in series.drifts]
    points = []
    for index in np.flatnonzero(levels).tolist():
        drifts, outcome = [], outcomes[index]
        for column, factor in zip(series.drifts, factors, strict=True):
            text = column.cells[index]
            if (drift := _drift(sheet, text, factor)) is not None:
                drifts.append(drift)
            elif (told := _OUTCOMES.get(key(text), Outcome.COMPLETED)) is not Outcome.COMPLETED:
                outcome = outcome if outcome is Outcome.COLLAPSED else told
            elif outcome is Outcome.COMPLETED and (kind == "long" or key(text) not in _NO_VALUE):
                raise sheet.error_at(
                    column,
                    index,
                    f"{text!r} is not a drift. Write collapse for a collapse, and failed for a run "
                    "that did not converge",
                )
        # Programs fill the place of a run that gave nothing with a zero, too.
        drift = max(drifts, default=0) or math.nan
        if math.isnan(drift) and outcome is Outcome.COMPLETED:
            outcome = Outcome.NOT_CONVERGED
        points.append((index, Point(float(levels[index]), drift, outcome)))
    return points


def _drift(sheet: Sheet, text: str, factor: float) -> float | None:
    """A cell may hold a list with each story's drift."""
    listed = re.fullmatch(r"\[(.+)\]", text)
    parts = re.split(r"[,;]? +|[,;]", listed[1].strip()) if listed else [text]
    values = [sheet.table.try_number(part.removesuffix("%").strip()) for part in parts]
    if None in values:
        return None
    return max(abs(value or 0) for value in values) * (0.01 if "%" in text else factor)


def _drift_factor(sheet: Sheet, column: Column) -> float:
    headed = column.role in ("drift", "demand")
    if headed and has(r"[cm]?m|ft|inch(?:es)?|(?<=[(\[])in", column.heading):
        raise sheet.error(
            f"{column.heading!r} is a length: divide it by the story's height to get a drift ratio"
        )
    about = [c for c in clauses_of(sheet.notes) if role_of(c) == "drift" or has("values?", c)]
    if any(map(is_percent, [column.heading, *about])):
        return 0.01
    with sheet.table.blaming(sheet.header):
        # A record's name is no place for a factor, though it may look like one.
        return sheet.factor(column if headed else replace(column, heading=""), "drift")


def _without_padding(curves: Curves, collapse_drift: float) -> dict[str, list[Point]]:
    """The empty cells under a record's last run count as one failed run, unless it collapsed."""

    def is_empty(point: Point) -> bool:
        return point.outcome.failed and math.isnan(point.drift)

    found, gaps = {}, 0
    for name, points in curves.items():
        end = max((i + 1 for i, point in enumerate(points) if not is_empty(point)), default=0)
        fell = any(p.outcome is Outcome.COLLAPSED or p.drift >= collapse_drift for p in points)
        found[name] = list(points[: end if fell else end + 1])
        gaps += sum(map(is_empty, points[:end]))
    # Many gaps show that the records were run at different intensities.
    if 3 * gaps > sum(map(len, found.values())):
        return {name: [p for p in points if not is_empty(p)] for name, points in found.items()}
    return found


def _refuse_several_structures(sheet: Sheet, layout: Layout) -> None:
    names = layout.series[0].records
    for column in sheet.having("structure") if layout.kind == "long" else ():
        met = Counter(name for name, _ in set(zip(names, column.cells, strict=True)))
        if max(met.values()) > 1 and len(set(column.cells)) < len(names):
            raise sheet.error(
                f"{column.heading!r} names {len(set(column.cells))} structures, under the same "
                "records. Give one structure a table"
            )
