"""A study's report, made from its store alone."""

import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from seismorisk._workflow import _report_text as text
from seismorisk._workflow._audit_report import add_audit
from seismorisk._workflow._comparison import side_by_side
from seismorisk._workflow._findings import (
    BRACKETS,
    CONFIDENCE,
    Findings,
    FitChoices,
    estimate_table,
    findings,
)
from seismorisk._workflow._ida_study import IdaStudy
from seismorisk._workflow._model_report import add_model_checks
from seismorisk._workflow._plots import plot_runs
from seismorisk._workflow._ranking_text import ranking_rows, ranking_tables
from seismorisk._workflow._study import Study
from seismorisk.campaigns._ida_curve import demand
from seismorisk.engines._response import Floats, Outcome
from seismorisk.errors import SeismoriskWarning
from seismorisk.fragility._goodness import steps
from seismorisk.fragility._ranking import rank_distributions
from seismorisk.reporting._fragility_plots import (
    draw_disaggregation,
    draw_drift_hazard,
    draw_fits,
    draw_hazard,
)
from seismorisk.reporting._frame_plot import draw_sketch
from seismorisk.reporting._page import Picture, Section, Table, write_page
from seismorisk.reporting._response_plots import draw_drift_profiles, plot_spectra
from seismorisk.reporting._style import as_image
from seismorisk.risk._hazard import Hazard

_MOST_CASES_DRAWN = 12
_MOST_ROWS = 500
_MOST_CURVES_RESAMPLED = 100


def write_report(study: Study, path: Path, choices: FitChoices) -> Path:
    cases = study.cases
    fitted = study.kind != "suite"
    found = {name: findings(case, choices) for name, case in cases.items() if fitted}
    sections = [_summary(study, found), *side_by_side(found)]
    for name, case in list(cases.items())[:_MOST_CASES_DRAWN]:
        title = f"Case {name}" if len(cases) > 1 else "Model and results"
        sections.append(_case(title, case, found.get(name), choices))
        if name in found and choices.distribution.casefold() == "best":
            sections += _rankings(f"{name}, " * (len(cases) > 1), case, found[name])
    sections += [_records(study), _runs(study), text.method(study, choices)]
    add_audit(study, sections)
    add_model_checks(study, sections)
    subject = next(iter(cases)) if len(cases) == 1 else f"{len(cases)} cases"
    return write_page(path, f"{text.KINDS[study.kind]} of {subject}", sections)


def _summary(study: Study, found: dict[str, Findings]) -> Section:
    several = len(study.cases) > 1
    section = Section("Summary", text=[text.overview(study)])
    if len(study.cases) > _MOST_CASES_DRAWN:
        section.text.append(f"Only the first {_MOST_CASES_DRAWN} cases are drawn.")
    if not found:
        return section
    hazards = dict.fromkeys(f.hazard.label for f in found.values() if f.hazard)
    section.text.append(
        f"Hazard: {'; '.join(hazards)}."
        if hazards
        else "No hazard was given, so there are no annual rates. Add one with --hazard."
    )
    if any(finding.bands for finding in found.values()):
        section.text.append(BRACKETS)
    section.cautions = [
        text.sentence(f"{name}: {caution}" if several else caution)
        for name, finding in found.items()
        for caution in finding.cautions
    ][:_MOST_ROWS]
    policies = list(dict.fromkeys(policy for f in found.values() for policy in f.estimates))
    measures = {name: case.im for name, case in study.cases.items()}
    first = next(iter(measures.values()))
    matters = any(finding.policy_matters for finding in found.values())
    for policy in policies if matters else policies[:1]:
        rows = [
            ((name, measures[name].label) if several else (), estimate)
            for name, finding in found.items()
            for estimate in finding.estimates.get(policy, [])
        ]
        caption = (
            "Fragility" + ("" if several else f" in {first.label}") + " and risk" * bool(hazards)
        )
        if len(policies) > 1:
            caption = text.with_policy(caption, policy, matters=matters)
        leading = ["Case", "Intensity measure"] * several
        section.tables.append(Table(caption, *estimate_table(rows, leading, first.unit)))
    return section


def _case(title: str, case: Study, found: Findings | None, choices: FitChoices) -> Section:
    model = case.provenance()["model"]
    section = Section(title, text=[text.model(case, model)])

    def picture(caption: str, draw: Callable[[Axes], object]) -> None:
        section.pictures.append(Picture(caption, as_image(draw)))

    picture("The model, to scale.", lambda ax: draw_sketch(model["sketch"], ax))
    picture(
        "Each record's IDA curve, and fractiles of intensity given drift."
        if isinstance(case, IdaStudy)
        else "Each run's intensity and drift.",
        lambda ax: plot_runs(case, limit_states=choices.limit_states, failed=choices.failed, ax=ax),
    )
    if found is None:
        whole = [
            r.response.peak_drift for r in case.runs if r.response.outcome is Outcome.COMPLETED
        ]
        if whole:
            picture("Drift by story.", lambda ax: draw_drift_profiles(np.array(whole), ax))
    elif found.curves:
        seen = _observed(case, choices)
        caption = "Fitted fragility curves" + f" in {CONFIDENCE:.0%} bands" * bool(found.bands)
        caption += ", and the observed fractions." * bool(seen)
        picture(text.sentence(caption), lambda ax: draw_fits(found.curves, seen, ax, found.bands))
        if hazard := found.hazard:
            caption = text.sentence(f"Hazard: {hazard.label}")
            picture(caption, lambda ax: draw_hazard(hazard, found.curves, ax))
            section.pictures += _risk_pictures(case, found, hazard, choices)
    if isinstance(case, IdaStudy):
        section.tables.append(_capacity_table(case, choices))
    parameters = [[key, str(value)] for key, value in model["parameters"].items()]
    if parameters:
        caption = "Model parameters" + " (N, m, kg)" * ("structure" in model)
        section.tables.append(
            Table(caption, ["Name", "Value"], parameters, folded=True, words=True)
        )
    return section


def _risk_pictures(
    case: Study, found: Findings, hazard: Hazard, choices: FitChoices
) -> list[Picture]:
    pictures = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SeismoriskWarning)  # the summary has the limit states' own
        if any(e.annual_rate for e in next(iter(found.estimates.values()))):
            image = as_image(lambda ax: draw_disaggregation(hazard, found.curves, ax))
            pictures.append(Picture("The intensities that each annual rate comes from.", image))
        rates = case.drift_hazard(hazard, failed=choices.failed, confidence=None)["annual_rate"]
    if (rates > 0).sum() > 1:
        image = as_image(lambda ax: draw_drift_hazard(rates.index.to_numpy(), rates.to_numpy(), ax))
        caption = "Drift hazard, from a fit at each drift, with no added dispersion."
        pictures.append(Picture(caption, image))
    return pictures


def _rankings(prefix: str, case: Study, found: Findings) -> list[Section]:
    from seismorisk.reporting import _distribution_plots as plots

    drawings = {
        "Densities over the capacities' histogram.": plots.plot_density,
        "Fitted against observed quantiles.": plots.plot_qq,
        "Observed less fitted probabilities.": plots.plot_probability_difference,
    }
    sections = []
    for name, curve in found.curves.items():
        small = len(case._curves) <= _MOST_CURVES_RESAMPLED
        ranking = rank_distributions(curve, resamples=200 * small)
        section = Section(f"Distributions: {prefix}{name}", text=[text.RANKING])
        section.text += map(text.sentence, ranking.unfitted.values())
        section.text += ["For win rates on so many curves, run fit --rank."] * (not small)
        tables = enumerate(ranking_tables(ranking_rows(ranking, found.hazard)))
        section.tables += [Table(*table, folded=index > 0) for index, table in tables]
        for caption, plot in drawings.items() if case.kind == "ida" else ():
            image = as_image(lambda ax: plot(ranking, ax=ax))  # noqa: B023 (called at once)
            section.pictures.append(Picture(caption, image))
        sections.append(section)
    return sections


def _observed(case: Study, choices: FitChoices) -> dict[str, tuple[Floats, Floats]]:
    observed = {}
    for limit in case._limits(choices.limit_states):
        if isinstance(case, IdaStudy):
            table = case.capacities(limit, failed=choices.failed).query("capacity > 0")
            columns = ["capacity", "censored"]
            levels, censored = table[columns].sort_values(columns).to_numpy(float).T
            # Kaplan and Meier's estimate, which allows for censored records.
            middle = np.mean(steps(1 - censored[None]), axis=0)[0]
            every = max(1, len(levels) // 200)
            observed[limit.name] = (
                levels[censored == 0][::every],
                middle[censored == 0][::every],
            )
        elif case.kind == "stripes":
            stripes: dict[float, list[bool]] = {}
            for point in (point for curve in case._curves.values() for point in curve):
                if (drift := demand(point, limit.drift, choices.failed)) is not None:
                    stripes.setdefault(point.level, []).append(drift >= limit.drift)
            fractions = [np.mean(reached) for reached in stripes.values()]
            observed[limit.name] = (np.array(list(stripes)), np.array(fractions))
    return observed


def _capacity_table(case: IdaStudy, choices: FitChoices) -> Table:
    table = case.capacities(choices.limit_states, failed=choices.failed)
    cells: dict[str, list[str]] = {}
    for record, value, censored in table[["record", "capacity", "censored"]].to_numpy():
        cells.setdefault(record, [record]).append(f"{'> ' * censored}{value:#.3g}")
    caption = f"Capacity of each record, {case.im.label} in {case.im.unit} (> marks a lower bound)"
    headers = ["Record", *table["limit_state"].unique()]
    return _folded(caption, headers, list(cells.values()))


def _records(study: Study) -> Section:
    records = study.records
    period = study.provenance()["model"]["periods"][0] if len(study.cases) == 1 else None
    section = Section("Records", text=[f"{records.name}: {len(records)} records. {records.credit}"])
    if records.left_out:
        left_out = [[item] for item in records.left_out]
        section.tables.append(_folded("Left out", ["File and reason"], left_out, words=True))
    caption, drawn = "Spectra of the records as given, before scaling.", records[:_MOST_ROWS]
    if len(drawn) < len(records):
        caption += f" Only the first {len(drawn)} are used here."
    section.pictures.append(
        Picture(caption, as_image(lambda ax: plot_spectra(drawn, period=period, ax=ax)))
    )
    rows = [[r.name, f"{r.dt:g}", f"{r.duration:.1f}", f"{r.pga_g:.3f}"] for r in records]
    section.tables.append(
        _folded("Each record", ["Record", "dt (s)", "Duration (s)", "PGA (g)"], rows)
    )
    return section


def _runs(study: Study) -> Section:
    counts = study.outcomes
    section = Section("Runs")
    cells = [str(count) for count in (sum(counts.values()), *counts.values())]
    section.tables.append(Table("Outcomes", ["All", *counts], [cells]))
    failures = [
        [run.case, run.record, f"{run.intensity:.4g}", run.response.outcome, run.response.message]
        for run in (study._run(row) for row in study._rows if row.outcome.failed)
    ]
    if failures:
        headers = ["Case", "Record", "Intensity", "Outcome", "Cause"]
        section.tables.append(_folded("Failed runs", headers, failures, words=True))
    return section


def _folded(caption: str, headers: list[str], rows: list[list[str]], words: bool = False) -> Table:
    if len(rows) > _MOST_ROWS:
        caption += f": the first {_MOST_ROWS} of {len(rows)}"
    return Table(caption, headers, rows[:_MOST_ROWS], folded=True, words=words)
