"""The report of a study over samples: what the samples show together, and never a list of them."""

import contextlib
import dataclasses
import functools
import itertools
import math
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from matplotlib.axes import Axes

from seismorisk._workflow import _report_text as text
from seismorisk._workflow import _sampled_text
from seismorisk._workflow._audit_report import add_audit
from seismorisk._workflow._comparison import side_by_side
from seismorisk._workflow._findings import BRACKETS, FitChoices, findings
from seismorisk._workflow._model_report import add_model_checks
from seismorisk._workflow._plots import plot_runs
from seismorisk._workflow._report import _folded, _observed, _rankings, _risk_pictures, _summary
from seismorisk._workflow._sampled_base import OverSamples
from seismorisk._workflow._sampled_ida import SampledIdaStudy
from seismorisk._workflow._sampled_study import SampledStudy
from seismorisk.campaigns._binding import MOTION
from seismorisk.errors import AnalysisError, InputError, SeismoriskWarning
from seismorisk.reporting._fragility_plots import draw_fits
from seismorisk.reporting._frame_plot import draw_sketch
from seismorisk.reporting._page import Picture, Section, Table, write_page
from seismorisk.reporting._response_plots import plot_spectra
from seismorisk.reporting._style import as_image
from seismorisk.reporting._uncertainty_plots import (
    draw_subset,
    plot_exceedance,
    plot_histogram,
    plot_tornado,
)
from seismorisk.uncertainty._checks import check_policy
from seismorisk.uncertainty._designs import RANDOM
from seismorisk.uncertainty._limits import Limit, Limits, System, as_limits
from seismorisk.uncertainty._output import Output

if TYPE_CHECKING:
    import pandas as pd

_MOST_CASES_DRAWN, _MOST_RESPONSES_DRAWN, _MOST_SPECTRA, _MOST_CAUTIONS = 7, 3, 50, 30


def write_sampled_report(
    study: OverSamples, path: Path, *, limits: Limits | None = None, **options: Any
) -> Path:
    choices = FitChoices(**options)
    check_policy(choices.failed)
    summary = Section("Summary", text=[_sampled_text.overview(study)])
    if len(study.cases) > _MOST_CASES_DRAWN:
        summary.text.append(f"Only the first {_MOST_CASES_DRAWN} cases are drawn.")
    chosen: tuple[Limit | System, ...] = ()
    rankings: list[Section] = []
    if isinstance(study, SampledStudy):
        if limits is None and choices.limit_states is not None:
            states = study._limits(choices.limit_states)
            limits = [Limit("max_drift", state.drift, name=state.name) for state in states]
        chosen = study.limits if limits is None else as_limits(limits)
        _reliability(study, chosen, choices, summary)
    elif limits is not None:
        raise InputError("an IDA's report takes limit_states, not limits")
    elif isinstance(study, SampledIdaStudy) and study.samples.design in RANDOM:
        rankings = _fragility(study, choices, summary)
    sections = [summary, _sampled_text.variables(study)]
    for name, case in list(study.cases.items())[:_MOST_CASES_DRAWN]:
        title = f"Case {name}" if len(study.cases) > 1 else "Model and sensitivity"
        sections.append(_case(title, case, _responses(chosen), choices))
    sections += [*rankings, _runs(study), _sampled_text.method(study, choices)]
    add_audit(study, sections)
    add_model_checks(study, sections)
    for section in sections:
        cautions = list(dict.fromkeys(section.cautions))
        more = len(cautions) - _MOST_CAUTIONS
        section.cautions = cautions[:_MOST_CAUTIONS] + [f"And {more} more."] * (more > 0)
    subject = next(iter(study.cases)) if len(study.cases) == 1 else f"{len(study.cases)} cases"
    return write_page(path, f"{_sampled_text.title(study)} of {subject}", sections)


@contextlib.contextmanager
def _noting(section: Section, case: str = "") -> Iterator[None]:
    """Warnings, and the reason why a result has no answer, become the section's cautions."""
    notes = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SeismoriskWarning)
        try:
            yield
        except (AnalysisError, InputError) as error:
            notes.append(str(error))
    notes += [str(w.message) for w in caught if issubclass(w.category, SeismoriskWarning)]
    section.cautions += [text.sentence(f"{case}: {note}" if case else note) for note in notes]


def _draw(section: Section, caption: str, draw: Callable[..., Axes], *what: Any) -> None:
    with _noting(section):
        section.pictures.append(Picture(caption, as_image(lambda ax: draw(*what, ax=ax))))


def _reliability(
    study: SampledStudy, limits: tuple[Limit | System, ...], choices: FitChoices, section: Section
) -> None:
    if study.samples.design == "subset":
        with _noting(section):
            section.text.append(f"{study.limits[0].name}: {study.subset}.")
            section.cautions += _sampled_text.subset_cautions(study)
            section.tables.append(_table("Levels", study.subset.to_frame()))
            _draw(section, "The levels, and the interval of Pf.", draw_subset, study.subset)
    if study.samples.design not in RANDOM:
        return
    several, found = len(study.cases) > 1, []
    for name, case in study.cases.items():
        for limit in limits:
            with _noting(section, name * several):
                found.append((name, case.reliability(limit, failed=choices.failed)))
    section.tables += _sampled_text.reliability_tables(found, several)
    section.tables.append(_sampled_text.capacities(limits))
    for index, response in enumerate(_responses(limits)):
        outputs = {}
        for name, case in list(study.cases.items())[:_MOST_CASES_DRAWN]:
            with _noting(section, name * several):
                outputs[name] = case.output(response, failed=choices.failed)
        if outputs:
            _draw(section, f"Exceedance of {response}.", plot_exceedance, outputs)
        if outputs and not index:
            _draw(section, f"Density of {response}.", plot_histogram, outputs)


def _responses(limits: tuple[Limit | System, ...]) -> list[str]:
    named = dict.fromkeys(leaf.response for limit in limits for leaf in limit._leaves())
    return list(named)[:_MOST_RESPONSES_DRAWN]


def _fragility(study: SampledIdaStudy, choices: FitChoices, section: Section) -> list[Section]:
    """Fills `section`, and returns those that compare cases and rank distributions."""
    found = {name: findings(case, choices) for name, case in study.cases.items()}
    usual, several, rows, rankings = _summary(study, found), len(found) > 1, [], []
    section.text += [line for line in usual.text if "azard" in line]
    if any(finding.bands for finding in found.values()):
        section.text.append(BRACKETS.replace("records", "records and of samples"))
    section.cautions += usual.cautions
    section.tables += usual.tables
    for name, case in study.cases.items():
        with _noting(section, name * several):
            table = case.dispersions(choices.limit_states, failed=choices.failed)
            rows += [
                [*[name] * several, str(state), *map(_number, betas)]
                for state, betas in table.filter(like="beta").iterrows()
            ]
    headers = [*["Case"] * several, "Limit state", "Record to record", "Modelling", "Together"]
    repeats = choices.distribution.casefold() == "lognormal"  # the table above has them then
    section.tables.append(Table("Lognormal dispersion by source", headers, rows, folded=repeats))
    for name, case in list(study.cases.items())[:_MOST_CASES_DRAWN]:
        if not (finding := found[name]).curves:
            continue
        draw = functools.partial(draw_fits, bands=finding.bands)
        caption = f"Fragility of {name}, over all samples."
        _draw(section, caption, draw, finding.curves, _observed(case, choices))
        if finding.hazard and not several:
            section.pictures += _risk_pictures(case, finding, finding.hazard, choices)
        if choices.distribution.casefold() == "best":
            rankings += _rankings(f"{name}, " * several, case, finding)
    return side_by_side(found) + rankings


def _case(title: str, case: OverSamples, responses: list[str], choices: FitChoices) -> Section:
    model = case.provenance()["model"]
    section = Section(title, text=[f"The nominal model. {text.model(case, model)}"])
    _draw(section, "The nominal model, to scale.", draw_sketch, model["sketch"])
    varies = case._case["applied"] or any(n.startswith(MOTION) for n in case.samples.names)
    if isinstance(case, SampledIdaStudy):
        states = case._limits(choices.limit_states)
        one = case if case.samples.design in RANDOM or not len(case.samples) else case.sample(0)
        caption = "IDA curves" + " of sample 0" * (one is not case) + ", and their fractiles."
        plot = functools.partial(plot_runs, limit_states=states, failed=choices.failed)
        _draw(section, caption, plot, one)
        for state in states if varies else []:
            with _noting(section):
                _sensitivity(case.output(state, failed=choices.failed), "median", section)
    elif isinstance(case, SampledStudy) and case.samples.design != "subset":
        for response in responses if varies else []:
            with _noting(section):
                _sensitivity(case.output(response, failed=choices.failed), "mean", section)
    if parameters := [[key, str(value)] for key, value in model["parameters"].items()]:
        section.tables.append(_folded("Nominal parameters", ["Name", "Value"], parameters, True))
    return section


def _sensitivity(output: Output, statistic: Any, section: Section) -> None:
    if output.samples.design == "one-at-a-time":
        caption = f"Sensitivity of the {statistic} {output.name}"
        table = output.sensitivity(statistic=statistic)
    elif output.samples.design == "saltelli":
        caption, table = f"Sobol indices of {output.name}", output.sobol_indices()
    else:
        caption, table = f"Rank correlations with {output.name}", output.rank_correlations()
    section.tables.append(_table(caption, table, folded=output.samples.design in RANDOM))
    _draw(section, f"{caption}.", plot_tornado, table)


def _runs(study: OverSamples) -> Section:
    counts, section = study.outcomes, Section("Records and runs")
    section.tables.append(Table("Outcomes", list(counts), [[str(n) for n in counts.values()]]))
    failures = [
        [run.case, str(run.sample), run.record, run.response.outcome, run.response.message]
        for run in (study._run(row) for row in study._rows if row.outcome.failed)
    ]
    if failures:
        headers = ["Case", "Sample", "Record", "Outcome", "Cause"]
        section.tables.append(_folded("Failed runs", headers, failures, words=True))
    first = dict(itertools.islice(study._motions.items(), _MOST_SPECTRA))
    records = dataclasses.replace(study, _motions=first).records
    section.text += [records.credit] * bool(records.credit)
    if records.left_out:
        left_out = [[item] for item in records.left_out]
        section.tables.append(_folded("Records left out", ["File and reason"], left_out, True))
    drawn = records[:_MOST_SPECTRA]
    caption = f"Spectra before scaling, of at most {_MOST_SPECTRA} records."
    _draw(section, caption, plot_spectra, drawn)
    return section


def _table(caption: str, table: "pd.DataFrame", *, folded: bool = False) -> Table:
    rows = [[str(name), *map(_number, row)] for name, row in table.iterrows()]
    return Table(caption, [str(table.index.name), *table.columns], rows, folded=folded)


def _number(value: float) -> str:
    return "-" if math.isnan(value) else f"{value:.3g}"
