"""Choosing a constraint handler by what it does with the model at hand."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seismorisk.engines._response import Floats
from seismorisk.engines.opensees._constraints import Constraints, Tie
from seismorisk.engines.opensees._freedoms import Freedoms
from seismorisk.engines.opensees._matrices import Matrices, SingularError
from seismorisk.engines.opensees._modal import no_mass
from seismorisk.errors import InputError
from seismorisk.structures._setup import Handler

# Of a constraint's gap to the largest displacement. A run is allowed a little more.
_WIDEST_GAP = 1e-4
# Of the stiffness that rounding loses to the lateral stiffness.
_PRECISE = 1e-4
_PENALTIES = ("Penalty", "Auto")


@dataclass(frozen=True)
class Trial:
    """The model under one handler, with each mass pushed sideways."""

    handler: Handler
    period: float = np.nan
    """Rayleigh's estimate. NaN where the stiffness could not be solved."""
    broken: Tie | None = None
    lost: float = 0.0
    """The share of the lateral stiffness that rounding loses."""
    round_off: float = 0.0
    sway: Floats | None = None
    """At every freedom of every node."""

    @property
    def sound(self) -> bool:
        return self.sway is not None and not self.broken


def choose(
    freedoms: Freedoms, ties: Sequence[Tie], handlers: Sequence[Handler], axis: int, size: float
) -> tuple[Trial, Trial]:
    """The trials of the first handler, which is the user's own, and of the one to use."""
    constraints, trials = Constraints(freedoms, ties), []
    for handler in handlers:
        trials.append(trial := _try(freedoms, constraints, handler, axis, size))
        if trial.sound and (trial.lost < _PRECISE or handler[0] not in _PENALTIES):
            break
        if (
            (tie := trial.broken)
            and tie.terms
            and freedoms.fixed[freedoms.at([tie.node], tie.axis)]
        ):
            raise InputError(
                f"node {tie.node} is fixed in freedom {tie.axis}, and {tie.command} also ties it "
                f"there to node {tie.retained}, which moves. Remove one of the two."
            )
        if not ties and trial.sway is None and handler[0] not in _PENALTIES:
            break
    if sound := [trial for trial in trials if trial.sound]:
        return trials[0], min(sound, key=lambda trial: trial.lost)
    if broken := next((trial.broken for trial in trials if trial.broken), None):
        raise InputError(
            f"no constraint handler of OpenSees holds its {broken}. Constrain each node once, to a "
            "node that is not constrained itself."
        )
    raise SingularError


def _try(
    freedoms: Freedoms, constraints: Constraints, handler: Handler, axis: int, size: float
) -> Trial:
    try:
        matrices = Matrices(freedoms, handler)
        influence = matrices.influence(axis)
        forces, deflection = matrices.inertia(influence)
        if not influence @ forces > 0:
            raise no_mass(axis)
        flexibility = float(forces @ deflection)
        modal_mass = float(deflection @ matrices.inertia(deflection)[0])
        sway = matrices.nodal(deflection)
    except SingularError:
        return Trial(handler)
    if not flexibility > 0:
        return Trial(handler)
    lengths = np.where(freedoms.rotation, size / 10, 1.0)
    broken = constraints.broken(sway, lengths, _WIDEST_GAP * np.abs(sway[~freedoms.rotation]).max())
    round_off, lateral = matrices.round_off(size, axis)
    stiffness = float(influence @ forces) ** 2 / flexibility
    period = 2 * np.pi * np.sqrt(modal_mass / flexibility)
    return Trial(handler, period, broken, lateral / size / stiffness, round_off, sway)
