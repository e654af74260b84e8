"""Choosing a constraint handler by what it does with the model at hand."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from seismorisk.engines._response import Floats
from seismorisk.engines.opensees._constraints import (
    Constraints,
    Tie,
    beyond_transformation,
    handlers,
    ties_of,
)
from seismorisk.engines.opensees._freedoms import Freedoms
from seismorisk.engines.opensees._matrices import Matrices, SingularError
from seismorisk.errors import InputError
from seismorisk.structures._recording import Command
from seismorisk.structures._setup import Handler

# Of a constraint's gap to the largest displacement. A run is allowed a little more.
_WIDEST_GAP = 1e-4
# An error of a penalty that is too small to look for a better one.
_PRECISE = 3e-5
# A support does not move, so its penalty costs no digits and can be the larger one.
_PENALTIES = [("Penalty", 1e6 * 10.0**power, 10.0**power) for power in range(7, 19)]


@dataclass(frozen=True)
class Trial:
    """The model under one handler, with each mass pushed sideways."""

    handler: Handler
    sway: Floats | None = None
    """At every freedom of every node. None where the stiffness could not be solved."""
    period: float = math.nan
    """Rayleigh's estimate from that sway."""
    gap: float = math.inf
    """The widest gap in a constraint, over the largest displacement."""
    widest: Tie | None = None
    round_off: float = 0.0
    stiffness_error: float = 0.0
    fault: str | None = None
    """What else the handler gets wrong."""

    @property
    def broken(self) -> Tie | None:
        return self.widest if self.gap > _WIDEST_GAP else None

    @property
    def error(self) -> float:
        usable = self.gap <= _WIDEST_GAP and not self.fault
        return self.gap + self.stiffness_error if usable else math.inf


def choose(
    rebuild: Callable[[Handler], object], calls: Sequence[Command], axis: int, size: float
) -> tuple[Trial, Trial]:
    """The trials of the user's own handler, for which the model stands built, and of the best.

    The model is left built for the best.
    """
    freedoms = Freedoms()
    constraints, trials = Constraints(freedoms, ties_of(calls)), list[Trial]()
    for handler in [*handlers(calls), *_PENALTIES]:
        if trials:
            if handler in _PENALTIES and _no_use_in_more(trials):
                break
            rebuild(handler)  # each trial disturbs the model
        trial = _try(freedoms, constraints, handler, axis, size)
        if handler[0] == "Transformation" and (lost := beyond_transformation()):
            trial = replace(trial, fault=f"does not hold {lost}")
        _refuse_a_conflict(freedoms, trial.broken)
        trials.append(trial)
        exact = handler[0] not in ("Penalty", "Auto") and trial.error < math.inf
        if enough := exact or trial.error < _PRECISE:
            break
    best = trials[-1] if enough else min(trials, key=lambda trial: trial.error)
    if best.error < math.inf:
        rebuild(best.handler)
        return trials[0], best
    if trials[0].broken:
        raise InputError(
            f"no constraint handler of OpenSees holds {trials[0].broken}. Constrain each node "
            "once, to a node that is not constrained itself."
        )
    raise SingularError


def _no_use_in_more(trials: list[Trial]) -> bool:
    """Whether the model has a mechanism, or the penalty has become too large."""
    last = trials[-1]
    too_large = last.handler in _PENALTIES and last.stiffness_error > max(last.gap, _PRECISE)
    return too_large or all(trial.sway is None for trial in trials)


def _refuse_a_conflict(freedoms: Freedoms, tie: Tie | None) -> None:
    if tie and tie.terms and freedoms.fixed[freedoms.of[tie.node][tie.axis - 1]]:
        raise InputError(
            f"node {tie.node} is fixed in freedom {tie.axis}, and {tie.command} also ties it there "
            f"to node {tie.retained}, which moves. Remove one of the two."
        )


def _try(
    freedoms: Freedoms, constraints: Constraints, handler: Handler, axis: int, size: float
) -> Trial:
    try:
        matrices = Matrices(freedoms, handler)
        influence = matrices.influence(axis)
        forces, deflection = matrices.inertia(influence)
        mass, flexibility = float(influence @ forces), float(forces @ deflection)
        modal_mass = float(deflection @ matrices.inertia(deflection)[0])
        if not min(mass, flexibility, modal_mass) > 0:
            raise SingularError
        sway = matrices.nodal(deflection)
        largest = float(np.abs(sway[~freedoms.rotation]).max())
        round_off, lateral = matrices.round_off(size, axis)
    except SingularError:
        return Trial(handler)
    period = 2 * math.pi * math.sqrt(modal_mass / flexibility)
    gap, widest = constraints.widest_gap(sway, size)
    return Trial(
        handler,
        sway,
        period,
        gap=gap / largest,
        widest=widest,
        round_off=round_off,
        stiffness_error=lateral / size * flexibility / mass**2,
    )
