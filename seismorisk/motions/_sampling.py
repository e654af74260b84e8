"""Settling a record's time step and units among its file, its folder and the user's options."""

import math
from dataclasses import dataclass

from seismorisk.errors import InputError
from seismorisk.motions._arguments import time_step
from seismorisk.motions._formats._channel import Channel
from seismorisk.motions._formats._units import UNITS, given_unit
from seismorisk.motions._warnings import warn

DOUBTFUL_G = 3.0
FROM_FILE, FROM_MANIFEST = "the file", "the manifest"


@dataclass(frozen=True)
class Given:
    """The user's time step and units, for files that do not state their own."""

    dt: float | None = None
    units: str | None = None
    many_files: bool = False
    """Whether a file that states other values is read by its own, rather than refused."""
    chooses: bool = True
    """Whether `dt` is for one record, so that it may choose among the steps of a doubtful list."""
    dt_from: str = "--dt"
    units_from: str = "--units"
    """Either is `FROM_MANIFEST` for a manifest's value, which overrules the rest of the folder."""

    def __post_init__(self) -> None:
        vars(self).update(
            dt=None if self.dt is None else time_step(self.dt),
            units=None if self.units is None else given_unit(self.units),
        )


@dataclass(frozen=True)
class Clue:
    """What a record's name and the files beside it say about it."""

    dt: float | None = None
    dt_from: str = ""
    """With a doubt, it is set only if the one choice is likely enough to use."""
    doubt: str = ""
    """Why the folder speaks of the step but does not settle it."""
    choices: tuple[float, ...] = ()
    """With a doubt, the steps that the folder allows, the likeliest first."""
    unlisted: bool = False
    """With a doubt, that the folder lists steps for other records only."""
    units: str | None = None
    units_from: str = ""
    recording: str = ""
    vertical: bool = False
    cautions: tuple[str, ...] = ()
    scaled_by: str = ""
    """A list that gives the record a scale factor."""


class UnsettledStepError(InputError):
    """The folder speaks of a record's time step, and neither it nor ``--dt`` settles it."""


def same_step(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=1e-3)


def settle_step(channel: Channel, clue: Clue, given: Given, where: str) -> tuple[float | None, str]:
    """The step, if anything gives it, and where it came from."""
    if channel.dt is not None:
        dt = time_step(channel.dt, f"{where}: the file's time step")
        if clue.dt and not same_step(dt, clue.dt):
            warn(where, f"is read at its own step of {dt:g} s, not {clue.dt:g} s ({clue.dt_from})")
        if given.dt and not same_step(dt, given.dt):
            stated = f"states a time step of {dt:g} s"
            _disagree(where, stated, f"{_option(given.dt_from, 'dt')} {given.dt:g}", given)
        return dt, FROM_FILE
    if channel.dt_choices:
        return _among(channel.dt_choices, clue, given, where)
    if given.dt and given.dt_from == FROM_MANIFEST:
        if clue.dt and not same_step(given.dt, clue.dt):
            other = f"not {clue.dt:g} s ({clue.dt_from})"
            warn(where, f"is read at the manifest's step of {given.dt:g} s, {other}")
        return given.dt, FROM_MANIFEST
    if clue.dt:
        if given.dt and not same_step(given.dt, clue.dt):
            stated = f"has a time step of {clue.dt:g} s (from {clue.dt_from})"
            _disagree(where, stated, f"--dt {given.dt:g}", given)
        return clue.dt, clue.dt_from
    if clue.doubt and clue.dt_from and not given.dt:
        warn(where, f"is read at {clue.choices[0]:g} s; check that, since only {clue.doubt}")
        return clue.choices[0], clue.dt_from
    if clue.doubt:
        _require_room_for_dt(clue, given, where)
    return given.dt, given.dt_from


def _among(choices: tuple[float, ...], clue: Clue, given: Given, where: str) -> tuple[float, str]:
    for dt, origin in ((clue.dt, clue.dt_from), (given.dt, given.dt_from)):
        if dt and any(same_step(dt, choice) for choice in choices):
            return dt, origin
    raise InputError(
        f"{where} allows more than one time step ({steps_text(choices)}); give the right one of "
        "these with --dt (dt= in Python), or as dt in a manifest"
    )


def _require_room_for_dt(clue: Clue, given: Given, where: str) -> None:
    """One ``--dt`` may confirm the only step in question, or choose for a single file."""
    allowed = bool(given.dt) and any(same_step(given.dt or 0, step) for step in clue.choices)
    if allowed and len(clue.choices) == 1 and not clue.unlisted:
        return
    if given.dt and (clue.unlisted or (allowed and given.chooses and not given.many_files)):
        warn(where, f"is read at --dt {given.dt:g}; check that, since {clue.doubt}")
        return
    raise UnsettledStepError(f"{where} does not state its time step, and {clue.doubt}")


def confirmation(clues: list[Clue]) -> str:
    """A sentence that advises ``--dt``, only if all of the doubts are about the same one step."""
    steps = {step for clue in clues for step in clue.choices}
    if len(steps) != 1 or any(clue.unlisted or not clue.choices for clue in clues):
        return ""
    return f"If the step is {steps.pop():g} s, confirm it with --dt (dt= in Python). "


def settle_units(
    channel: Channel, clue: Clue, given: Given, peak: float, where: str
) -> tuple[str | None, str]:
    """The units, if anything gives them, and where they came from."""
    if channel.units:
        units, origin, stated = channel.units, FROM_FILE, f"states units of {channel.units}"
    elif clue.units and not (given.units and given.units_from == FROM_MANIFEST):
        units, origin = clue.units, clue.units_from
        stated = f"has units of {units} (from {origin})"
    else:
        return given.units, given.units_from
    if given.units in (None, units):
        return units, origin
    if peak * UNITS[units] > DOUBTFUL_G:
        warn(where, f"says {units} but is read in {given.units}, as asked")
        return given.units, given.units_from
    _disagree(where, stated, f"{_option(given.units_from, 'units')} {given.units}", given)
    return units, origin


def _option(origin: str, key: str) -> str:
    return f"the manifest's {key} of" if origin == FROM_MANIFEST else origin


def _disagree(where: str, stated: str, option: str, given: Given) -> None:
    if not given.many_files:
        raise InputError(
            f"{where} {stated}, which contradicts {option}; leave that out, or correct the file"
        )
    warn(where, f"{stated}, which is used in place of {option}")


def steps_text(steps: tuple[float, ...]) -> str:
    texts = [f"{step:g}" for step in sorted(set(steps))]
    return f"{texts[0]} to {texts[-1]} s" if len(texts) > 5 else f"{', '.join(texts)} s"
