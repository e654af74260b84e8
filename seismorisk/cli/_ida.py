"""``seismorisk ida`` and ``seismorisk demo``: the main job."""

from pathlib import Path
from typing import Annotated, Any

import typer

import seismorisk as sr
from seismorisk.cli import _options as option
from seismorisk.cli import _risk
from seismorisk.cli._audit import summary
from seismorisk.cli._model_options import takes_model
from seismorisk.cli._output import JsonFlag, print_json
from seismorisk.cli._results import show_fits
from seismorisk.cli._running import cluster, resumable
from seismorisk.errors import InputError

# One component from each of eight earthquakes, among the set's shorter records.
_DEMO_RECORDS = (0, 10, 12, 16, 22, 32, 40, 42)


@takes_model
def ida(
    model: Any,
    records: Annotated[
        str, typer.Option("--records", metavar="RECORDS", help="A named suite, manifest or folder.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where runs and the report are kept.")],
    limit: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Use only the first N records.")
    ] = None,
    jobs: option.Jobs = -1,
    engine: option.Engine = "opensees",
    audit: Annotated[
        int, typer.Option(metavar="N", min=0, help="Runs of the fast engine to repeat in OpenSees.")
    ] = 4,
    im: Annotated[str, typer.Option("--im", help="sa, sa(1.0), avgsa, pga or pgv.")] = "sa",
    tolerance: Annotated[
        float | None, typer.Option(help="Of each capacity, as a ratio; 0.05 by default.")
    ] = None,
    step: Annotated[float | None, typer.Option(help="Use fixed steps of this intensity.")] = None,
    max_intensity: Annotated[float | None, typer.Option(help="Run nothing above this.")] = None,
    limit_state: option.LimitStateTexts = None,
    time_step: option.TimeStep = None,
    timeout: option.Timeout = 3600,
    retry_failed: option.RetryFailed = False,
    scheduler: option.Scheduler = None,
    dt: option.RecordDt = None,
    units: option.RecordUnits = None,
    records_folder: option.RecordsFolder = None,
    allow_missing: option.AllowMissing = False,
    hazard: _risk.HazardFile = None,
    site: _risk.HazardSite = None,
    statistic: _risk.HazardStatistic = None,
    hazard_quantity: _risk.HazardQuantity = None,
    hazard_years: _risk.HazardYears = None,
    k0: _risk.HazardK0 = None,
    k: _risk.HazardK = None,
    json: JsonFlag = False,
) -> None:
    """Incremental dynamic analysis, fragility, risk and a report. Run it again to resume."""
    if step is not None and tolerance is not None:
        raise InputError("give --step for fixed steps or --tolerance for a search, not both")
    search: sr.FixedSteps | sr.HuntTraceFill
    if step is None:
        tolerance = 0.05 if tolerance is None else tolerance
        search = sr.HuntTraceFill(tolerance=tolerance, max_intensity=max_intensity)
    else:
        search = sr.FixedSteps(step, max_intensity=max_intensity)
    suite = sr.load_suite(
        records, dt=dt, units=units, folder=records_folder, allow_missing=allow_missing
    )[:limit]
    with resumable(), cluster(scheduler):
        study = sr.run_ida(
            model,
            suite,
            out=out,
            search=search,
            im=im,
            limit_states=option.limit_states(limit_state) or (*sr.FEMA356, sr.COLLAPSE),
            hazard=lambda measure: _risk.choose_hazard(
                hazard,
                k0,
                k,
                im=measure,
                site=site,
                statistic=statistic,
                quantity=hazard_quantity,
                years=hazard_years,
            ),
            settings=sr.Settings(time_step=time_step),
            jobs=jobs,
            timeout=timeout or None,
            retry_failed=retry_failed,
            engine=engine,
            audit=audit,
        )
    _conclude(study, json)


def demo(
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Where runs and the report are kept.")
    ] = Path("seismorisk-demo"),
    jobs: option.Jobs = -1,
    engine: option.Engine = "opensees",
    json: JsonFlag = False,
) -> None:
    """The main job on built-in inputs: a 4-story frame under 8 FEMA P695 records."""
    typer.echo("IDA of the 4-story frame smf4 under 8 records. It takes a few minutes.", err=True)
    far_field = sr.load_suite("p695-far-field")
    suite = sr.Suite("part of p695-far-field", [far_field[index] for index in _DEMO_RECORDS])
    # The coefficients that Maddahi, Gerami and Naderpour use for another frame.
    name = "an example only, not for any real site (annual rate = 3.03e-4 Sa^-2.69)"
    hazard = sr.PowerLawHazard(k0=3.03e-4, k=2.69, name=name)
    with resumable():
        study = sr.run_ida("smf4", suite, out=out, hazard=hazard, jobs=jobs, engine=engine)
    _conclude(study, json)


def _conclude(study: "sr.Study", json: bool) -> None:
    from seismorisk._workflow._findings import FitChoices
    from seismorisk._workflow._report_text import overview

    if not json:
        typer.echo(overview(study) + (f"\n{study.audit}" if study.audit else ""))
    document = show_fits(study, FitChoices(), json=json)
    report = study.report()
    if json:
        audit = study.audit and summary(study.audit)
        print_json({**document, "outcomes": study.outcomes, "audit": audit, "report": str(report)})
    else:
        typer.echo(f"Report: {report}")
