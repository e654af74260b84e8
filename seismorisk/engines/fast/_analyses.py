"""Modes, pushovers and time histories of a loaded frame."""

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from seismorisk import units
from seismorisk.engines._marching import NEW_PEAK, NO_EQUILIBRIUM, PUSHOVER_TOLERANCE, Shaking
from seismorisk.engines._response import Floats, Outcome
from seismorisk.engines._static_results import Eigen, Pushover, capacity_curve, unit_shapes
from seismorisk.engines.fast import _integrator
from seismorisk.engines.fast._frame import Analysis, Frame
from seismorisk.errors import InputError
from seismorisk.motions._record import Record
from seismorisk.structures._elements import FIXED, HORIZONTAL, Bar

_OUTCOMES = {
    _integrator.DONE: Outcome.COMPLETED,
    _integrator.COLLAPSED: Outcome.COLLAPSED,
    _integrator.NOT_CONVERGED: Outcome.NOT_CONVERGED,
}


def eigen(frame: Frame, count: int, *, loaded: bool = True) -> Eigen:
    """Up to `count` modes, from the flexibility at the masses."""
    equations, structure = frame.equations, frame.structure
    tangent = frame.system.rows.tangent * loaded
    for row, law in frame.strips.items():
        strip = structure.elements[equations.elements[row]]
        tangent[row] = law.stiffness if not isinstance(strip, Bar) or strip.in_modes else 0.0
    tangent[: equations.followed] /= 2
    left, right = (equations.matrix[rows] for rows in equations.pairs)
    half = left.T @ sparse.diags(tangent) @ right
    massed = np.flatnonzero(equations.mass)
    root = np.sqrt(equations.mass[massed])
    forces = np.zeros((equations.size, len(massed)))
    forces[massed, np.arange(len(massed))] = root
    matrix = sparse.csc_array(equations.stiffness + half + half.T)
    deflections = splu(matrix, "NATURAL", diag_pivot_thresh=0.0).solve(forces)
    compliance, vectors = linalg.eigh(root[:, None] * deflections[massed])
    if compliance[0] <= 0:
        raise InputError(
            "the frame yields and buckles under its gravity loads. Check the loads' units, or use "
            "larger sections."
        )
    compliance, vectors = compliance[::-1][:count], vectors[:, ::-1][:, :count]
    sways = np.array([structure.nodes[node].freedoms[HORIZONTAL] for node in structure.floors])
    shapes = (deflections @ vectors)[equations.place[sways]].T * (sways != FIXED)
    mass = float(equations.mass.sum())
    periods = 2 * np.pi * np.sqrt(compliance)
    return Eigen(periods, (root @ vectors) ** 2 / mass, unit_shapes(shapes), mass)


def pushover(frame: Frame, shape: Floats, roof_drift: float, steps: int, weight: float) -> Pushover:
    """Floor forces are in proportion to mass times `shape`, which lists the base first."""
    structure, equations, levels = frame.structure, frame.equations, frame.levels
    forces = np.zeros(len(levels))
    for node, mass in structure.masses:
        floor = np.abs(levels - structure.nodes[node].y).argmin()
        forces[floor] += mass * shape[floor]
    shares = zip(structure.floors[1:], forces[1:] / forces[1:].sum(), strict=True)
    analysis = Analysis(
        frame,
        _integrator.PUSH,
        roof_drift * (levels[-1] - levels[0]) / steps,
        PUSHOVER_TOLERANCE * weight,
        pattern=equations.at_nodes(structure, HORIZONTAL, shares),
        control=equations.place[structure.nodes[structure.floors[-1]].freedoms[HORIZONTAL]],
    )
    outcome = _OUTCOMES[analysis.advance(steps)]
    return capacity_curve(analysis.table[:, : 1 + len(levels)], levels, outcome, weight)


class Run:
    """A `Stepping` for the shared marching rules."""

    g, cause = units.g, NO_EQUILIBRIUM
    isolated: tuple[int, ...] = ()

    def __init__(self, frame: Frame, shaking: Shaking, ground: Record, step: float) -> None:
        self.levels = frame.levels
        self.names = [gauge.name for gauge in frame.structure.gauges]
        values = np.append(ground.accel_g, 0.0) * units.g
        # At t = 0 the masses are at rest, so they lag the ground's first sample.
        frame.system.motion.acceleration[:] = -values[0]
        self._analysis = Analysis(
            frame,
            _integrator.SHAKE,
            step,
            shaking.tolerance,
            ground=values,
            ground_step=ground.dt,
            collapse_drift=shaking.settings.collapse_drift,
            new_peak=NEW_PEAK,
        )

    @property
    def rescues(self) -> int:
        return int(self._analysis.progress["rescues"])

    @property
    def since_peak(self) -> float:
        return float(self._analysis.progress["time"] - self._analysis.progress["peak_time"])

    def advance(self, steps: int) -> Outcome:
        return _OUTCOMES[self._analysis.advance(steps)]

    def table(self) -> Floats:
        return self._analysis.table
