"""``seismorisk modal`` and ``seismorisk history``: one analysis of one model."""

import dataclasses
from pathlib import Path
from typing import Annotated, Any

import typer

import seismorisk as sr
from seismorisk.cli._model_options import takes_model
from seismorisk.cli._options import Engine, RecordDt, RecordUnits, TimeStep
from seismorisk.cli._output import JsonFlag, print_json, print_table


@takes_model
def modal(
    model: Any,
    modes: Annotated[int, typer.Option(metavar="N", help="How many modes at most.")] = 10,
    engine: Engine = "opensees",
    json: JsonFlag = False,
) -> None:
    """Periods of a model, without and with its gravity loads."""
    found = sr.modal(model, modes=modes, engine=engine)
    if json:
        print_json(dataclasses.asdict(found))
        return
    shares = [f"{ratio:.1%}" for ratio in found.mass_ratios]
    rows = zip(found.periods, found.periods_loaded, shares, strict=True)
    print_table(
        ["Mode", "Period (s)", "Under gravity (s)", "Effective mass"],
        ((number, *row) for number, row in enumerate(rows, start=1)),
    )


@takes_model
def history(
    model: Any,
    record_file: Annotated[Path, typer.Argument(metavar="RECORD_FILE")],
    scale: Annotated[float, typer.Option(metavar="F", help="Multiplies the record.")] = 1.0,
    dt: RecordDt = None,
    units: RecordUnits = None,
    component: Annotated[
        str | None, typer.Option(help="Which one, if the file holds several.")
    ] = None,
    time_step: TimeStep = None,
    engine: Engine = "opensees",
    json: JsonFlag = False,
) -> None:
    """One time history, and its peak responses."""
    from seismorisk.engines._response import response_to_data

    record = sr.read_record(record_file, dt=dt, units=units, component=component)
    settings = sr.Settings(time_step=time_step)
    response = sr.time_history(model, record, scale=scale, settings=settings, engine=engine)
    if json:
        print_json(response_to_data(response))
        return
    typer.echo(f"Outcome: {response.outcome} ({response.seconds:.1f} s of analysis)")
    if response.message:
        typer.echo(response.message)
    if not response.peak_drift:
        return
    headers = ["Story", "Peak drift", "Residual drift", "Story velocity (m/s)", "Floor accel. (g)"]
    print_table(headers, response.to_frame().astype(object).fillna("-").itertuples())
    others = {"Base acceleration (g)": response.peak_floor_accel_g[0]}
    peaks = {**others, "Base shear": response.peak_base_shear, **response.peak_extra}
    print_table(["Peak", "Value"], peaks.items())
