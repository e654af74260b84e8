"""``seismorisk status``: what a study's store holds."""

import json as json_text

import typer

from seismorisk.cli._audit import summary
from seismorisk.cli._options import StudyArgument
from seismorisk.cli._output import JsonFlag, print_json, print_table
from seismorisk.cli._reliability import frame_status

_FAILURES_SHOWN = 5


def status(folder: StudyArgument, json: JsonFlag = False) -> None:
    """Count a study's stored runs by outcome. It works while the study runs."""
    from seismorisk._workflow._audit import Audit
    from seismorisk.campaigns._database import FORMAT, study_folder
    from seismorisk.campaigns._store_reader import open_for_reading

    if frame_status(folder, json=json):
        return
    with open_for_reading(study_folder(folder)) as store:
        outcomes, sizes, campaigns = store.outcome_counts(), store.point_counts(), store.campaigns()
        rows = store.rows(campaigns[-1]) if campaigns else []
        samples = {campaign.number: store.sample_count(campaign) for campaign in campaigns}
        if campaigns and (outdated := store.outdated(campaigns[-1])):
            typer.echo(f"warning: {outdated}", err=True)
        sampled = bool(campaigns and samples[campaigns[-1].number])
        simulated = store.samples(campaigns[-1])[1] if sampled else {}
        audits = {c.number: Audit(c.plan, store.audits(c)) for c in campaigns if c.needs_audit}
    listed = [
        {
            "campaign": campaign.number,
            "kind": campaign.plan["kind"],
            "cases": [case["name"] for case in campaign.plan["cases"]],
            "records": len(campaign.plan["records"]),
            "samples": samples[campaign.number],
            "runs": sizes.get(campaign.number, 0),
            "finished": campaign.finished,
            "engine": campaign.plan["engine"]["name"],
            "audit": summary(audits[campaign.number]) if campaign.needs_audit else None,
        }
        for campaign in campaigns
    ]
    failures = [
        {
            "case": campaigns[-1].plan["cases"][row.case]["name"],
            "record": simulated.get(row.sample, campaigns[-1].plan["records"][row.record])["name"],
            "sample": row.sample if sampled else None,
            "intensity": row.level,
            "outcome": row.outcome,
            "message": json_text.loads(row.response)["message"],
        }
        for row in rows
        if row.outcome.failed
    ]
    total = sum(outcomes.values())
    if json:
        details = {"campaigns": listed, "failures": failures, "format": FORMAT}
        print_json({"runs": total, "outcomes": outcomes, **details})
        return
    print_table(["Stored runs", *outcomes], [[total, *outcomes.values()]])
    typer.echo("\nCampaigns, the current one last")
    print_table(
        ["Campaign", "Kind", "Model", "Engine", "Records", "Runs", "Finished"],
        (
            [
                c["campaign"],
                c["kind"],
                _models(c["cases"]) + f", {c['samples']} samples" * bool(c["samples"]),
                c["engine"],
                c["records"],
                c["runs"],
                "yes" if c["finished"] else "no",
            ]
            for c in listed
        ),
    )
    for number, audit in audits.items():
        typer.echo("\n".join([f"\nAudit of campaign {number}. {audit}", *audit._alarms()]))
    for failure in failures[:_FAILURES_SHOWN]:
        line = "\n{case}, " + "sample {sample}, " * sampled + "{record} at {intensity:g}: "
        typer.echo((line + "{outcome}: {message}").format(**failure))
    if len(failures) > _FAILURES_SHOWN:
        typer.echo(f"\n--json lists all {len(failures)} failed runs.")


def _models(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"{len(names)} cases"
