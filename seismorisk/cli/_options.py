"""Arguments and options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seismorisk.errors import InputError

if TYPE_CHECKING:
    from seismorisk.campaigns._limit_states import LimitState

StudyArgument = Annotated[Path, typer.Argument(metavar="DIR", help="A study's folder.")]
Engine = Annotated[str, typer.Option(metavar="E", help="opensees, or fast for built-in frames.")]
Timeout = Annotated[float, typer.Option(metavar="S", help="Time limit of one run; 0 for none.")]
RetryFailed = Annotated[bool, typer.Option("--retry-failed", help="Run failed analyses again.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
]
Jobs = Annotated[int, typer.Option(metavar="N", help="Worker processes; -1 is one a core.")]
RecordDt = Annotated[
    float | None, typer.Option("--dt", metavar="S", help="Time step, if a file does not state it.")
]
RecordUnits = Annotated[
    str | None,
    typer.Option("--units", metavar="U", help="g, m/s2, gal, ..., if a file does not say."),
]
RecordsFolder = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Where a manifest's files are.")
]
AllowMissing = Annotated[
    bool, typer.Option("--allow-missing", help="Go on without a manifest's missing files.")
]
TimeStep = Annotated[
    float | None, typer.Option(metavar="S", help="The longest analysis step; by default automatic.")
]
Campaign = Annotated[
    int | None, typer.Option(metavar="N", help="An earlier campaign, as listed by status.")
]
LimitStateTexts = Annotated[
    list[str] | None,
    typer.Option(
        "--limit-state",
        metavar="NAME=DRIFT",
        help="Such as LS=0.025 or LS=2.5%; repeat it for more. By default IO, LS, CP and collapse.",
    ),
]
AddedDispersion = Annotated[
    float | None, typer.Option(metavar="BETA", help="Joined to each fitted dispersion by SRSS.")
]
FailedPolicy = Annotated[
    Any,
    typer.Option(
        "--failed",
        metavar="POLICY",
        parser=str,
        help="What a failed run counts as: ignore, collapse or survival.",
    ),
]


def limit_states(texts: list[str] | None) -> "list[LimitState] | None":
    from seismorisk.campaigns._limit_states import LimitState

    limits = []
    for text in texts or []:
        name, _, value = text.rpartition("=")
        try:
            drift = float(value.removesuffix("%")) / (100 if value.endswith("%") else 1)
        except ValueError:
            raise InputError(f"cannot read --limit-state {text}; write it like LS=2.5%") from None
        limits.append(LimitState(name, drift))
    return limits or None
