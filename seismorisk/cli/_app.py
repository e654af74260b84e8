"""The ``seismorisk`` command: its subcommands, and how errors and warnings reach the user."""

import sys

import typer

from seismorisk._workflow._script import speak_plainly
from seismorisk.cli._analyse import history, modal
from seismorisk.cli._audit import audit
from seismorisk.cli._check import check
from seismorisk.cli._doctor import doctor
from seismorisk.cli._export import export
from seismorisk.cli._ida import demo, ida
from seismorisk.cli._models import models
from seismorisk.cli._record import record
from seismorisk.cli._records import records
from seismorisk.cli._reliability import reliability
from seismorisk.cli._results import fit, report
from seismorisk.cli._risk import risk
from seismorisk.cli._status import status
from seismorisk.errors import SeismoriskError

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.callback()
def _root() -> None:
    """Probabilistic seismic studies on OpenSeesPy."""


_STUDIES = (demo, ida, reliability, status, audit, fit, report, export, risk)
_SINGLE_TASKS = (models, check, modal, history, record, records, doctor)
for command in (*_STUDIES, *_SINGLE_TASKS):
    app.command()(command)


def main() -> None:
    speak_plainly()
    try:
        app(prog_name="seismorisk")
    except SeismoriskError as error:
        typer.echo(f"error: {error}", err=True)
        sys.exit(2)
