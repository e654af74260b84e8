"""Fitting curves to a table of stripes, of capacities or of runs."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from seismorisk._files._headings import imt_of
from seismorisk._files._table import read_table
from seismorisk._files._text import FilePath
from seismorisk.campaigns._limit_states import (
    COLLAPSE,
    FEMA356,
    LimitState,
    LimitStates,
    as_limit_states,
)
from seismorisk.errors import AnalysisError, InputError
from seismorisk.fragility._checks import not_negative
from seismorisk.fragility._failed_runs import effect_of_failed_runs
from seismorisk.fragility._from_runs import finish, fit_runs
from seismorisk.fragility._ida_capacities import Curves, capacities, slope_cautions
from seismorisk.fragility._set import FragilitySet
from seismorisk.fragility._tables._header import refuse_summaries, sheet_of
from seismorisk.fragility._tables._layout import Layout, layout_of
from seismorisk.fragility._tables._outcomes import of_capacities, of_stripes
from seismorisk.fragility._tables._runs import read_runs
from seismorisk.fragility._tables._sheet import Sheet
from seismorisk.motions._intensity import IntensityMeasure, intensity_measure
from seismorisk.uncertainty._checks import Policy, warn


def fit_table(
    path: FilePath,
    *,
    name: str = "collapse",
    im: IntensityMeasure | None = None,
    distribution: str = "lognormal",
    added_dispersion: float | None = None,
    limit_states: LimitStates | None = None,
    failed: Policy = "ignore",
    columns: Mapping[str, str | int | Sequence[str | int]] | None = None,
    same_records: bool | None = None,
) -> FragilitySet:
    """Fit curves to a text, CSV or xlsx table, whose headings tell its layout.

    Parameters
    ----------
    path : path
        Stripes, headed such as ``im_g, n_records, n_collapses``; capacities, headed such as
        ``im_g`` and optionally ``censored``; or the runs of an IDA, headed such as
        ``record, im_g, drift``, or with one or two columns for each record.
    name : str, optional
        The limit state of stripes or capacities.
    im : IntensityMeasure, optional
        The measure that the intensities are in, if their heading does not say.
    distribution, added_dispersion, limit_states, failed : optional
        As in `Study.fragility`. The last two are for runs with drifts alone.
    columns : mapping, optional
        For a role such as ``"intensity"`` or ``"drift"``, the heading of its column, or its number
        counted from 1. A list of drifts means their largest.
    same_records : bool, optional
        Whether every stripe was run with the same records, as in `fit_stripes`. With False, runs
        are fitted as stripes and not as IDA curves.

    Raises
    ------
    InputError
        If the table is malformed, or its layout is not clear.
    AnalysisError
        If its data have no finite fit.
    """
    names = {
        role: [str(n) for n in ([given] if isinstance(given, str | int) else given)]
        for role, given in (columns or {}).items()
    }
    sheet = sheet_of(read_table(path), names)
    layout = layout_of(sheet)
    refuse_summaries(sheet)
    im = _measure(sheet, layout, im)
    if layout.series:
        limits = as_limit_states((*FEMA356, COLLAPSE) if limit_states is None else limit_states)
        if added_dispersion is not None:
            limits = tuple(replace(s, added_dispersion=added_dispersion) for s in limits)
        return _of_runs(sheet, layout, limits, im, failed, distribution, same_records)
    if limit_states is not None or failed != "ignore":
        raise InputError(
            f"{path}: limit states and a policy for failed runs apply to a study or to IDA runs "
            "(record, im_g, drift), which this table does not hold"
        )
    if layout.kind == "capacities" and same_records is not None:
        raise InputError(f"{path} holds capacities, and same_records applies only to stripes")
    added = not_negative(added_dispersion or 0, "the added dispersion")
    try:
        if layout.kind == "capacities":
            curves = list(of_capacities(sheet, layout, name))
        else:
            curves = of_stripes(sheet, layout, name, same_records)
        return FragilitySet([finish(replace(c, im=im), distribution, added) for c in curves])
    except AnalysisError as error:
        raise AnalysisError(f"{path}: {error}") from None


def _measure(sheet: Sheet, layout: Layout, im: IntensityMeasure | None) -> IntensityMeasure | None:
    """The caller's measure, or else one that the headings name in full."""
    stated = {imt_of(column.heading) for column in layout.levels} - {""}
    kinds = {imt.partition("(")[0].casefold() for imt in stated}
    if len(kinds) > 1:
        raise sheet.error(
            f"the columns are in different measures ({', '.join(sorted(stated))}); keep one"
        )
    if im is not None and kinds and kinds != {type(im).__name__.casefold()}:
        raise sheet.error(
            f"the intensities are headed as {min(stated)}, not {im.label}; leave out im="
        )
    # A number beside Sa may count the records, so only one with its unit or brackets is a period.
    heading = layout.levels[0].heading if layout.levels else ""
    whole = stated <= {"PGA", "PGV"} or ("SA(" in min(stated)[:3] and "(" in heading[:4])
    return intensity_measure(min(stated)) if im is None and len(stated) == 1 and whole else im


def _of_runs(
    sheet: Sheet,
    layout: Layout,
    limits: tuple[LimitState, ...],
    im: IntensityMeasure | None,
    policy: Policy,
    distribution: str,
    same_records: bool | None,
) -> FragilitySet:
    source, series = sheet.table.source, layout.series[0]
    collapse_drift = max(limit.drift for limit in (*limits, COLLAPSE))
    runs, recordings = read_runs(sheet, layout, collapse_drift, stripes=same_records is False)
    if not any(runs.values()):
        raise InputError(f"{source} has no run under its header; check that it is whole")
    cautions = [f"{source}: {layout.assumed}"] if layout.assumed else []
    kind = "ida"
    # A line from the origin through one run would pass for an IDA curve, and look right.
    if np.median([len(points) for points in runs.values()]) < 2:
        kind = "stripes"
        levels = Counter(point.level for points in runs.values() for point in points)
        outcomes = {point.drift >= collapse_drift for points in runs.values() for point in points}
        if same_records is not False:
            shared = np.median(list(levels.values())) >= 3 and outcomes != {True}
            raise InputError(
                f"{source}: most records have one run, so this is no IDA. "
                + ("For stripes, give --different-records (same_records=False). " if shared else "")
                + f"For capacities, remove the column {series.drifts[0].heading!r}; for a cloud, "
                "use fit_cloud"
            )
    elif alone := [
        name
        for name, points in runs.items()
        if len(points) == 1 and points[0].drift < collapse_drift
    ]:
        cautions.append(
            f"{source}: {len(alone)} records, such as {alone[0]!r}, have only one run. Check "
            "that each record's name is spelt alike in all of its rows"
        )
    beside = FEMA356 if COLLAPSE in [replace(s, added_dispersion=0) for s in limits] else ()
    curves = fit_runs(
        kind,
        runs,
        limits,
        im=im,
        collapse_drift=1.0,
        policy=policy,
        distribution=distribution,
        recordings=recordings,
        beside=beside,
    )
    if curves.failed_runs:
        empty = "" if layout.kind == "long" else " or have an empty cell"
        cautions.append(f"{curves.failed_runs} runs failed{empty}. {effect_of_failed_runs(curves)}")
    if kind == "ida":
        cautions += _gaps(runs, limits, beside, policy) + slope_cautions(runs, limits)
    for caution in cautions:
        warn(caution)
    return curves


def _gaps(
    runs: Curves, limits: Sequence[LimitState], beside: Sequence[LimitState], policy: Policy
) -> list[str]:
    cautions = []
    for limit in limits:
        brackets = capacities(runs, limit, policy, [*limits, *beside])
        if missing := len(runs) - len(brackets):
            cautions.append(f"{limit.name}: {missing} records have no usable run and are left out")
        # Other programs often end a curve at its collapse, and write no row for that run.
        ends = [runs[name][-1] for name, bracket in brackets.items() if np.isinf(bracket.high)]
        if short := sum(not end.outcome.failed for end in ends):
            cautions.append(
                f"{limit.name}: {short} records end short of it and are taken as censored. If "
                "their next run collapsed, add that row, with collapse as its drift"
            )
    return cautions
