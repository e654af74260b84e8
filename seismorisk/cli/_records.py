"""``seismorisk records``: how a suite is read."""

from typing import Annotated

import typer

from seismorisk.cli._options import AllowMissing, RecordDt, RecordsFolder, RecordUnits
from seismorisk.cli._output import JsonFlag, print_json, print_table

_FACTS = ("name", "component", "orientation", "recording", "npts", "dt", "pga_g")
_HEADINGS = {
    "name": "record",
    "recording": "recording",
    "npts": "samples",
    "dt": "dt (s)",
    "dt_from": "dt from",
    "units": "units",
    "units_from": "units from",
    "pga_g": "PGA (g)",
}


def records(
    source: Annotated[
        str,
        typer.Argument(
            metavar="RECORDS", help="A named suite, a manifest, a folder, a zip or a workbook."
        ),
    ],
    dt: RecordDt = None,
    units: RecordUnits = None,
    records_folder: RecordsFolder = None,
    allow_missing: AllowMissing = False,
    json: JsonFlag = False,
) -> None:
    """Show a suite's records, where each step and unit came from, and what was left out."""
    from seismorisk.motions._load import read_suite

    found = read_suite(source, dt, units, records_folder, allow_missing)
    rows = [
        {fact: getattr(record, fact) for fact in _FACTS} | vars(origin)
        for record, origin in zip(found.suite, found.origins, strict=True)
    ]
    if json:
        left_out = [{"name": name, "reason": reason} for name, reason in found.left_out]
        document = {"name": found.suite.name, "records": rows, "left_out": left_out}
        print_json(document | {"warnings": found.warnings})
        return
    print_table(list(_HEADINGS.values()), ([row[key] for key in _HEADINGS] for row in rows))
    if found.left_out:
        typer.echo()
        print_table(["left out", "reason"], found.left_out)
    typer.echo(f"\nRecords read: {len(rows)}. Left out: {len(found.left_out)}.")
