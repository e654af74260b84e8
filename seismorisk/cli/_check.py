"""``seismorisk check``: how a model is understood, and what in it is probably a slip."""

import dataclasses
from pathlib import Path
from typing import Annotated, Any

import typer

import seismorisk as sr
from seismorisk.cli._model_options import takes_model
from seismorisk.cli._output import JsonFlag, print_json, print_table
from seismorisk.errors import InputError

_MODES_SHOWN = 6


@takes_model
def check(
    model: Any,
    picture: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Draw the model and its modes here (.png, .svg or .pdf)."
        ),
    ] = None,
    json: JsonFlag = False,
) -> None:
    """Show a model's floors, masses, modes and damping, and warn of likely slips."""
    found = sr.check_model(model)
    if picture:
        _draw(found, picture)
    if json:
        print_json({k: v for k, v in dataclasses.asdict(found).items() if not k.startswith("_")})
        return
    typer.echo(f"{found}\n")
    modes = list(zip(found.periods, found.mass_ratios, found.damping_ratios, strict=True))
    print_table(
        ["Mode", "Period under gravity (s)", "Effective mass", "Damping"],
        (
            [number, period, f"{mass:.1%}", f"{damping:.2%}"]
            for number, (period, mass, damping) in enumerate(modes, start=1)
            if number <= _MODES_SHOWN or mass > 0.01
        ),
    )
    typer.echo("\nMass and gravity load, in the model's units")
    floors = zip(found.floors, found.floor_masses, found.floor_loads, strict=True)
    print_table(
        ["Floor", "Node", "Mass", "Mass times g", "Gravity load"],
        (
            [number or "base", node, mass, mass * found.g, load]
            for number, (node, mass, load) in enumerate(floors)
        ),
    )
    typer.echo("".join(f"\nWarning: {text}" for text in found.warnings) or "\nNo warnings.")
    typer.echo(f"Picture: {picture}" if picture else "For a picture, add --picture model.png.")


def _draw(found: "sr.ModelCheck", path: Path) -> None:
    from seismorisk.reporting._mode_plot import modes_figure

    try:
        modes_figure(found).savefig(path, dpi=150)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot write the picture {path}: {error}") from None
