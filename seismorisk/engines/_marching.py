"""The rules of an analysis that every engine follows, so that all solve the same problem."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from seismorisk import units
from seismorisk.engines._response import Floats, Histories, Outcome, Response
from seismorisk.engines._settings import Settings, choose_step
from seismorisk.engines._static_results import Survey
from seismorisk.engines._summary import summarise
from seismorisk.errors import AnalysisError, InputError
from seismorisk.motions._record import Record

GRAVITY_STEPS = 4
GRAVITY_TOLERANCE, PUSHOVER_TOLERANCE = 1e-8, 1e-7
"""Unbalanced forces, as shares of the gravity load and of the weight."""
STRIP_TRACE = 1e-6
"""This share of each strip's stiffness is there under gravity: a pinned frame needs its walls."""
HALVINGS = 6
"""Of a step that finds no equilibrium."""
NEW_PEAK = 1.001
"""A drift is still growing only if it passes its last peak by this factor."""
NO_EQUILIBRIUM = "no equilibrium"
_MAX_STEPS = 5_000_000
_MAX_EXTENSIONS = 10


@dataclass(frozen=True)
class Shaking:
    record: Record
    """Already scaled."""
    survey: Survey
    settings: Settings
    keep_histories: bool

    @property
    def tolerance(self) -> float:
        return self.settings.tolerance * self.survey.weight


class Stepping(Protocol):
    """An engine's model, at rest under gravity, with the ground motion applied."""

    levels: Floats
    g: float
    names: list[str]
    """Of the extra responses."""
    isolated: tuple[int, ...]
    """The places in `levels` of those that lie below an isolation level."""
    cause: str
    """Why it stopped, if it did not converge."""

    @property
    def rescues(self) -> int: ...

    @property
    def since_peak(self) -> float:
        """Seconds since the greatest story drift."""

    def advance(self, steps: int) -> Outcome:
        """Stops early on collapse, or where there is no equilibrium."""

    def table(self) -> Floats:
        """A line for the start and for each step.

        It has the time; the floors' relative displacements, velocities and accelerations; the base
        shear; and the extra responses.
        """


Begin = Callable[[Record, float, bool], Stepping]
"""Takes the ground motion, the time step, and whether this is the second try."""


def time_history(begin: Begin, shaking: Shaking) -> Response:
    step = choose_step(shaking.settings, shaking.survey.periods, shaking.record)
    if shaking.record.duration / step > _MAX_STEPS:
        raise InputError(
            f"{shaking.record.name} would take over {_MAX_STEPS:,} steps of {step:.3g} s (the "
            f"model's first period is {shaking.survey.periods[0]:.3g} s). Check the units of the "
            "masses, or set a longer time_step."
        )
    first = _attempt(begin, shaking, step, again=False)
    if first.outcome is not Outcome.NOT_CONVERGED:
        return first
    # Some materials keep the tangent of a failed step, so only a fresh model can recover.
    second = _attempt(begin, shaking, step / 4, again=True)
    return replace(second, rescues=first.rescues + second.rescues + 1)


def first_story_cut(levels: Sequence[float] | Floats) -> float:
    """Base shear is that of the elements that cross this height, where no modeller puts a node."""
    return float(levels[0] + 0.4321 * (levels[1] - levels[0]))


def no_gravity() -> AnalysisError:
    return AnalysisError(
        "the frame finds no equilibrium under its gravity loads. Check the loads' units, or "
        "use larger sections."
    )


def _attempt(begin: Begin, shaking: Shaking, step: float, *, again: bool) -> Response:
    record, rest = shaking.record, shaking.settings.free_vibration
    ground = record.resampled(step) if step > 1.5 * record.dt else record
    two_periods = 2 * shaking.survey.periods[0]
    rest, extensions = (two_periods, _MAX_EXTENSIONS) if rest is None else (rest, 0)
    run = begin(ground, step, again)
    for duration in [ground.duration + rest, *[rest] * extensions]:
        outcome = run.advance(math.ceil(duration / step - 1e-6))
        # A frame that is still leaning further may be on its way down.
        if outcome is not Outcome.COMPLETED or run.since_peak > rest / 2:
            break
    histories = _histories(run, ground)
    failed = outcome is Outcome.NOT_CONVERGED
    return summarise(
        histories,
        outcome,
        pga_g=record.pga_g,
        rest_window=min(rest, two_periods),
        time_step=step,
        rescues=run.rescues,
        message=f"{run.cause} after t = {histories.time[-1]:.4f} s" if failed else "",
        keep=shaking.keep_histories,
    )


def _histories(run: Stepping, ground: Record) -> Histories:
    table, count = run.table(), len(run.levels)
    time = table[:, 0]
    moved, velocity, accel = np.split(table[:, 1 : 1 + 3 * count], 3, axis=1)
    moved = moved - moved[0]
    metres = units.g / run.g
    base: Any = np.interp(
        time, np.arange(ground.npts + 1) * ground.dt, np.append(ground.accel_g, 0.0)
    )
    shear, *extra = table[:, 1 + 3 * count :].T
    stories = [place for place in range(count - 1) if place not in run.isolated]
    floors = [*stories, count - 1]
    travel = np.diff(moved)[:, list(run.isolated)].T * metres
    isolators = {
        "isolator_displacement" + (f"_{number}" if len(travel) > 1 else ""): values
        for number, values in enumerate(travel, start=1)
    }
    return Histories(
        time=time,
        drift=np.diff(moved)[:, stories] / np.diff(run.levels)[stories],
        story_velocity=np.diff(velocity)[:, stories] * metres,
        floor_displacement=moved[:, floors] * metres,
        floor_accel_g=accel[:, floors] / run.g + base[:, None],
        base_shear=shear,
        extra=isolators | dict(zip(run.names, extra, strict=True)),
    )
