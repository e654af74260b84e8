"""Fitting a curve to a table of stripes, of capacities or of IDA runs."""

import re
from dataclasses import replace

import numpy as np

from seismorisk._files._table import SPREADSHEET_ERROR, Columns, read_table
from seismorisk._files._text import FilePath
from seismorisk.campaigns._limit_states import COLLAPSE, FEMA356, LimitStates, as_limit_states
from seismorisk.errors import AnalysisError, InputError
from seismorisk.fragility._checks import Flags, not_negative
from seismorisk.fragility._curve import Fragility
from seismorisk.fragility._fit_capacities import fit_capacities
from seismorisk.fragility._fit_stripes import fit_stripes
from seismorisk.fragility._from_runs import finish, fit_runs
from seismorisk.fragility._ida_capacities import Curves, capacities, slope_cautions
from seismorisk.fragility._ida_table import find_ida, read_ida
from seismorisk.fragility._set import FragilitySet
from seismorisk.motions._arguments import Floats
from seismorisk.motions._intensity import IntensityMeasure
from seismorisk.uncertainty._checks import Policy, warn

_LAYOUTS = (
    "stripes (im_g, n_records, n_collapses), capacities (im_g, and optionally censored) "
    "or IDA runs (record, im_g, drift)"
)
_FLAGS = dict.fromkeys(["true", "yes", "t", "y"], True) | dict.fromkeys(
    ["false", "no", "f", "n"], False
)
# Beginnings of the words in a heading which show that the rows are not plain capacities.
_NOT_CAPACITIES = ("cens", "collaps", "exceed", "fail", "surviv", "drift", "idr", "edp", "prob")
_SUMMARY = re.compile(r"(?:total|sum|mean|average|geomean|median|std|stdev|beta):?", re.IGNORECASE)


def fit_table(
    path: FilePath,
    *,
    name: str = "collapse",
    im: IntensityMeasure | None = None,
    distribution: str = "lognormal",
    added_dispersion: float | None = None,
    limit_states: LimitStates | None = None,
    failed: Policy = "ignore",
) -> FragilitySet:
    """Fit curves to a CSV or xlsx table, whose header tells its layout.

    Parameters
    ----------
    path : path
        Stripes, headed ``im_g, n_records, n_collapses``, or capacities, headed ``im_g`` and
        optionally ``censored`` (true or false, yes or no, 1 or 0), or the runs of an IDA,
        headed ``record, im_g, drift``.
    name : str, optional
        The limit state of stripes or capacities.
    im : IntensityMeasure, optional
        The measure that ``im_g`` is in.
    distribution, added_dispersion, limit_states, failed : optional
        As in `Study.fragility`. The last two are for IDA runs alone.

    Raises
    ------
    InputError
        If the table is malformed.
    AnalysisError
        If its data have no finite fit.
    """
    table = read_table(path)
    if ida := find_ida(table):
        _refuse_rows_that_are_not_data(ida[0])
        limits = as_limit_states((*FEMA356, COLLAPSE) if limit_states is None else limit_states)
        if added_dispersion is not None:
            limits = tuple(replace(s, added_dispersion=added_dispersion) for s in limits)
        runs = read_ida(*ida)
        curves = fit_runs(
            "ida",
            runs,
            limits,
            im=im,
            collapse_drift=1.0,
            policy=failed,
            distribution=distribution,
            recordings={name: name for name in runs},
            beside=FEMA356 if COLLAPSE in limits else (),
        )
        _warn_of_gaps(runs, limits, curves.failed_runs, failed)
        return curves
    if limit_states is not None or failed != "ignore":
        raise InputError(
            f"{path}: limit states and a policy for failed runs apply to a study or to IDA runs "
            "(record, im_g, drift), which this table does not hold"
        )
    added = not_negative(added_dispersion or 0, "the added dispersion")
    columns = table.find_header("im_g")
    if columns is None:
        raise InputError(f"{path} has no column headed im_g: head it as {_LAYOUTS}")
    _refuse_rows_that_are_not_data(columns)
    levels = columns.numbers("im_g")
    _require(columns, "im_g", levels > 0, "above zero")
    curve: Fragility
    try:
        if "n_records" in columns and "n_collapses" in columns:
            total, collapses = columns.numbers("n_records"), columns.numbers("n_collapses")
            _require(columns, "n_records", _whole(total) & (total > 0), "a count of one or more")
            valid = _whole(collapses) & (collapses >= 0) & (collapses <= total)
            _require(columns, "n_collapses", valid, "a count from zero to n_records")
            curve = fit_stripes(levels, total, collapses, name=name, im=im)
        else:
            _refuse_other_layouts(columns)
            curve = fit_capacities(levels, censored=_censored(columns), name=name, im=im)
        curve = finish(curve, distribution, added)
    except AnalysisError as error:
        raise AnalysisError(f"{path}: {error}") from None
    return FragilitySet([curve])


def _warn_of_gaps(runs: Curves, limits: LimitStates, failed: int, policy: Policy) -> None:
    cautions = [f"{failed} runs failed; the policy for them is {policy!r}"] * bool(failed)
    for limit in as_limit_states(limits):
        brackets = capacities(runs, limit, policy).values()
        if missing := len(runs) - len(brackets):
            cautions.append(f"{limit.name}: {missing} records have no usable run and are left out")
        # Other programs often end a curve at its collapse, and write no row for that run.
        if short := sum(np.isinf(bracket.high) for bracket in brackets):
            cautions.append(
                f"{limit.name}: {short} records end short of it and are taken as censored. If "
                "their next run collapsed, add that row, with collapse as its drift"
            )
    for caution in cautions + slope_cautions(runs, as_limit_states(limits)):
        warn(caution)


def _refuse_rows_that_are_not_data(columns: Columns) -> None:
    for row in columns.table.rows:
        if row.line <= columns.header.line:
            continue
        # It begins with "#", so it could pass for a comment.
        if SPREADSHEET_ERROR.fullmatch(row.cells[0]):
            raise InputError(
                f"{columns.table.where(row)}: {row.cells[0]!r} is a spreadsheet error; correct it"
            )
        if _SUMMARY.fullmatch(row.cells[0]):
            raise InputError(
                f"{columns.table.where(row)}: the row {row.cells[0]!r} looks like a summary and "
                "would be fitted as a record; remove it"
            )


def _refuse_other_layouts(columns: Columns) -> None:
    """Stripes with a misspelt heading would otherwise be fitted as capacities, and look right."""
    known = {columns.index(name) for name in ("im_g", "censored") if name in columns}
    for index, heading in enumerate(columns.header.cells):
        key = "".join(filter(str.isalnum, heading.casefold()))
        counts = key == "n" or key.startswith(("nrec", "numrec", "numgm", "ngm", "total"))
        if index not in known and (counts or any(word in key for word in _NOT_CAPACITIES)):
            raise InputError(
                f"{columns.table.where(columns.header)}: the column {heading!r} suggests that the "
                f"rows are not plain capacities. Head the table as {_LAYOUTS}, or remove it"
            )


def _censored(columns: Columns) -> list[bool] | None:
    if "censored" not in columns:
        return None
    flags = [
        _FLAGS.get(text.casefold(), columns.table.try_number(text))
        for text in columns.texts("censored")
    ]
    _require(columns, "censored", np.array([f in (0, 1) for f in flags]), "true or false, 1 or 0")
    return [bool(flag) for flag in flags]


def _whole(values: Floats) -> Flags:
    return np.asarray(values == np.round(values))


def _require(columns: Columns, name: str, valid: Flags, rule: str) -> None:
    if not valid.all():
        index = int(np.argmin(valid))
        raise InputError(
            f"{columns.table.where(columns.rows[index])}, column {name}: "
            f"{columns.texts(name)[index]!r} must be {rule}"
        )
