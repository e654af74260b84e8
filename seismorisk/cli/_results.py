"""``seismorisk fit`` and ``seismorisk report``: results from a store, with no analysis."""

import dataclasses
import functools
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import seismorisk as sr
from seismorisk.cli import _options as option
from seismorisk.cli import _risk
from seismorisk.cli._output import JsonFlag, print_json, print_table
from seismorisk.cli._reliability import frame_report
from seismorisk.errors import AnalysisError, InputError

if TYPE_CHECKING:
    from seismorisk._workflow._findings import Findings, FitChoices

Distribution = Annotated[
    str,
    typer.Option(
        metavar="NAME", help="lognormal, gev, weibull, ..., or best for each limit state."
    ),
]


def fit(
    source: Annotated[
        Path,
        typer.Argument(
            metavar="DIR_OR_CSV", help="A study, or a table of stripes, capacities or runs."
        ),
    ],
    distribution: Distribution = "lognormal",
    rank: Annotated[bool, typer.Option("--rank", help="Also rank all 21 distributions.")] = False,
    resamples: Annotated[
        int, typer.Option(metavar="N", help="For the ranking's p-values and win rates; 0 for none.")
    ] = 200,
    limit_state: option.LimitStateTexts = None,
    added_dispersion: option.AddedDispersion = None,
    failed: option.FailedPolicy = "ignore",
    campaign: option.Campaign = None,
    column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ROLE=HEADING",
            help="A table's column, such as drift=theta: record, recording, intensity, drift, "
            "capacity, censored, n_records, n_collapses, collapsed, converged or outcome.",
        ),
    ] = None,
    same_records: Annotated[
        bool | None,
        typer.Option(
            "--same-records/--different-records",
            help="Whether a table's stripes were all run with the same records.",
        ),
    ] = None,
    json: JsonFlag = False,
) -> None:
    """Fit fragility curves to a study, or to a table."""
    from seismorisk._workflow._findings import FitChoices, findings, summarise_fits, with_warnings

    limits = option.limit_states(limit_state)
    if _is_study(source):
        if column or same_records is not None:
            raise InputError("--column and --same-records apply to a table, not a study")
        choices = FitChoices(None, limits, added_dispersion, failed, distribution)
        study = sr.open_study(source, campaign=campaign)
        cases = {name: findings(case, choices) for name, case in study.cases.items()}
    else:
        if campaign is not None:
            raise InputError("--campaign applies to a study, not a table")
        read = functools.partial(
            sr.fit_table,
            source,
            distribution=distribution,
            added_dispersion=added_dispersion,
            limit_states=limits,
            failed=failed,
            columns=_columns(column or []),
            same_records=same_records,
        )
        cases = {"": with_warnings(lambda: summarise_fits(read(), None))}
    document = _show(cases, json=json)
    if rank:
        document["rankings"] = _rank(cases, resamples, json=json)
    if not document["limit_states"]:
        raise AnalysisError(f"{source}: no limit state could be fitted, for the reasons above")
    if json:
        print_json(document)


def report(
    folder: option.StudyArgument,
    to: Annotated[
        Path | None, typer.Option(metavar="FILE", help="By default, DIR/report.html.")
    ] = None,
    distribution: Distribution = "lognormal",
    limit_state: option.LimitStateTexts = None,
    added_dispersion: option.AddedDispersion = None,
    failed: option.FailedPolicy = "ignore",
    campaign: option.Campaign = None,
    hazard: _risk.HazardFile = None,
    site: _risk.HazardSite = None,
    statistic: _risk.HazardStatistic = None,
    hazard_quantity: _risk.HazardQuantity = None,
    hazard_years: _risk.HazardYears = None,
    k0: _risk.HazardK0 = None,
    k: _risk.HazardK = None,
    json: JsonFlag = False,
) -> None:
    """Write a study's report again, from its store."""
    fitting = (limit_state, added_dispersion, hazard, k0, k, distribution != "lognormal" or None)
    if frame_report(folder, to, campaign, fitting, json=json):
        return
    choose = functools.partial(
        _risk.choose_hazard,
        site=site,
        statistic=statistic,
        quantity=hazard_quantity,
        years=hazard_years,
    )
    path = sr.open_study(folder, campaign=campaign).report(
        to,
        hazard=lambda measure: choose(hazard, k0, k, im=measure),
        limit_states=option.limit_states(limit_state),
        added_dispersion=added_dispersion,
        failed=failed,
        distribution=distribution,
    )
    if json:
        print_json({"report": str(path)})
    else:
        typer.echo(f"Report: {path}")


def show_fits(study: "sr.Study", choices: "FitChoices", *, json: bool) -> dict[str, Any]:
    """Print the fits, or with `json` only their warnings. Returns them as a JSON document."""
    from seismorisk._workflow._findings import findings

    return _show({name: findings(case, choices) for name, case in study.cases.items()}, json=json)


def _rank(cases: "dict[str, Findings]", resamples: int, *, json: bool) -> list[dict[str, Any]]:
    from seismorisk._workflow._ranking_text import ranking_rows, ranking_tables

    entries = []
    for case, found in cases.items():
        for name, curve in found.curves.items():
            ranking = sr.rank_distributions(curve, resamples=resamples)
            rows, unfitted = ranking_rows(ranking, found.hazard), dict(ranking.unfitted)
            entries.append(
                {
                    "case": case or None,
                    "name": name,
                    "families": rows,
                    "unfitted": unfitted,
                    "beats_lognormal": ranking.beats_lognormal,
                }
            )
            if not json:
                typer.echo(f"\nDistributions for {name}" + (f" of {case}" if case else ""))
                for _, headers, cells in ranking_tables(rows):
                    print_table(headers, cells)
                for reason in filter(None, [*unfitted.values(), ranking._caution()]):
                    typer.echo(reason)
    return entries


def _columns(texts: list[str]) -> dict[str, list[str]]:
    columns: dict[str, list[str]] = {}
    for text in texts:
        role, _, heading = text.partition("=")
        if not heading.strip():
            raise InputError(f"--column {text}: give a role and a heading, as in drift=theta_max")
        columns.setdefault(role.strip().casefold(), []).append(heading.strip())
    return columns


def _is_study(path: Path) -> bool:
    return path.is_dir() or path.suffix == ".sqlite" or not (path.suffix or path.exists())


def _show(cases: "dict[str, Findings]", *, json: bool) -> dict[str, Any]:
    from seismorisk._workflow._findings import CONFIDENCE

    by_policy: dict[str, list[dict[str, Any]]] = {}
    cautions = []
    for name, found in cases.items():
        measure = next((curve.im for curve in found.curves.values()), None)
        labels = {"case": name or None, "im": measure and measure.label}
        for policy, estimates in found.estimates.items():
            entries = ({**dataclasses.asdict(estimate), **labels} for estimate in estimates)
            by_policy.setdefault(policy, []).extend(
                {key: value for key, value in entry.items() if value is not None}
                for entry in entries
            )
        cautions += [f"{name}: {text}" if len(cases) > 1 else text for text in found.cautions]
        if not json:
            _print(name, found, measure)
    for caution in cautions:
        typer.echo(f"warning: {caution}", err=True)
    policy = next(iter(by_policy))
    return {
        "limit_states": by_policy.pop(policy),
        "confidence": CONFIDENCE,
        "failed_runs": sum(found.curves.failed_runs for found in cases.values()),
        "policy": policy or None,
        "alternatives": by_policy,
        "warnings": cautions,
    }


def _print(name: str, found: "Findings", measure: "sr.IntensityMeasure | None") -> None:
    from seismorisk._workflow._findings import BRACKETS, estimate_table
    from seismorisk._workflow._report_text import with_policy

    for policy, estimates in list(found.estimates.items())[: None if found.policy_matters else 1]:
        if not estimates:
            continue
        title = (
            "Fragility"
            + (f" of {name}" if name else "")
            + (f" in {measure.label}" if measure else "")
        )
        if found.curves.failed_runs:
            title = with_policy(title, policy, matters=found.policy_matters)
        typer.echo(f"\n{title}")
        print_table(
            *estimate_table([((), e) for e in estimates], [], measure.unit if measure else "g")
        )
    if found.bands:
        typer.echo(BRACKETS)
    if found.hazard:
        typer.echo(f"Hazard: {found.hazard.label}")
