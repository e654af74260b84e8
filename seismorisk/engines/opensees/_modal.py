"""Modes of the model that stands in OpenSees, from its own mass and its flexibility.

OpenSees's eigenvalue solvers are not used. They take a penalty for a mass, and they fail where few
freedoms have mass.
"""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from seismorisk import units
from seismorisk.engines._response import Floats
from seismorisk.engines._static_results import Eigen, unit_shapes
from seismorisk.engines.opensees._matrices import Matrices, SingularError
from seismorisk.structures._setup import Layout

_DENSE_UP_TO = 60
_MOST_MODES = 800
_LONGEST_PERIOD = 600.0
# Of a mode's eigenvalue to that of the sway mode. Stiffer modes come from token masses.
_WIDEST_RATIO = 1e7
_SPEED = 0.1  # m/s, of a mode's fastest node
_ACCURACY = 1e-3
_STIFF = 0.01
_SAME_PERIOD = 1e-6


@dataclass(frozen=True)
class Modal:
    eigen: Eigen
    vectors: Floats
    """A line for each mode, with an entry for each equation, scaled to a modal mass of 1."""
    nodal: Floats


def modes(matrices: Matrices, layout: Layout, count: int, *, with_sway: bool = False) -> Modal:
    """Up to `count` modes. `with_sway` finds more, until half of the mass moves in them."""
    influence = matrices.influence(layout.direction)
    lateral, deflection = matrices.inertia(influence)
    mass = float(influence @ lateral)
    sway = float(lateral @ deflection) / mass
    while True:
        compliance, vectors = _solve(matrices, count, abs(sway) / _WIDEST_RATIO)
        vectors = _aligned(compliance, vectors, lateral)
        ratios = (vectors @ lateral) ** 2 / mass
        if not with_sway or ratios.sum() > 0.5 or len(ratios) < count or count > _MOST_MODES:
            break
        count *= 4
    nodal = np.array([matrices.nodal(vector) for vector in vectors])
    shapes = nodal[:, matrices.freedoms.at(layout.nodes, layout.direction)]
    periods = 2 * np.pi * np.sqrt(compliance)
    return Modal(Eigen(periods, ratios, unit_shapes(shapes), mass), vectors, nodal)


def damping_ratios(matrices: Matrices, found: Modal, g: float) -> Floats:
    """What each mode gets. A nonlinear dashpot's share depends on the speed. Ask this last."""
    speed, translations = _SPEED * g / units.g, ~matrices.freedoms.rotation

    def ratios(*, dashpots: bool) -> Floats:
        rates = []
        for vector, nodal in zip(found.vectors, found.nodal, strict=True):
            scale = speed / (np.abs(nodal[translations]).max() or 1.0)
            rates.append(vector @ matrices.damping(scale * nodal, dashpots=dashpots) / scale)
        return np.asarray(np.round(rates * found.eigen.periods / (4 * np.pi), 8) + 0.0)

    without_dashpots = ratios(dashpots=False)
    try:
        return ratios(dashpots=True)
    except SingularError:
        return without_dashpots


def _solve(matrices: Matrices, count: int, least: float) -> tuple[Floats, Floats]:
    """The largest eigenvalues of K^-1 M, which are 1 / omega^2, and their vectors."""
    start, free = np.zeros(matrices.size), matrices.free()
    start[free] = np.random.default_rng(0).uniform(1, 2, len(free))
    massed = free[matrices.inertia(start)[0][free] != 0]

    def deflect(values: Floats) -> Floats:
        vector = np.zeros(matrices.size)
        vector[massed] = np.ravel(values)
        return matrices.inertia(vector)[1]

    size = len(massed)
    if size <= max(_DENSE_UP_TO, 3 * count):
        values, found = np.linalg.eig(np.array([deflect(unit)[massed] for unit in np.eye(size)]).T)
    else:
        from scipy.sparse.linalg import ArpackError, LinearOperator, eigs

        operator = LinearOperator((size, size), lambda x: deflect(x)[massed], dtype=float)
        try:
            values, found = eigs(operator, count, v0=start[massed], tol=1e-9)
        except ArpackError:
            raise SingularError from None
    order = [k for k in np.argsort(-np.abs(values))[:count] if abs(values[k]) > least]
    # Modes of equal period can come as a complex pair, whose two parts are then the two modes.
    parts = [found[:, k].real if values[k].imag >= 0 else found[:, k].imag for k in order]
    compliance = values[order].real
    vectors = _verified(matrices, compliance, map(deflect, parts))
    # Rounding can spoil a very stiff mode, which is then left out. Any other must be a true one.
    spoilt = np.abs(compliance[len(vectors) :]).max(initial=0.0) / np.abs(compliance).max()
    if spoilt > _STIFF or compliance.max() > (_LONGEST_PERIOD / (2 * np.pi)) ** 2:
        raise SingularError
    return compliance[: len(vectors)], vectors


def _verified(matrices: Matrices, compliance: Floats, vectors: Iterable[Floats]) -> Floats:
    """The vectors, at right angles through the mass, as far as each gives its period back."""
    done: list[tuple[Floats, Floats]] = []
    for value, vector in zip(compliance, vectors, strict=True):
        for other, forces in done:
            vector = vector - (vector @ forces) * other
        forces, deflection = matrices.inertia(vector)
        mass = float(vector @ forces)
        if min(mass, value) <= 0 or abs(forces @ deflection / (mass * value) - 1) > _ACCURACY:
            break
        done.append((vector / np.sqrt(mass), forces / np.sqrt(mass)))
    return np.array([vector for vector, _ in done])


def _aligned(compliance: Floats, vectors: Floats, lateral: Floats) -> Floats:
    """Any mix of modes of equal period is a mode. Let the first take all that the shaking moves."""
    starts = np.flatnonzero(np.diff(compliance, prepend=np.inf) < -_SAME_PERIOD * compliance)
    for start, end in itertools.pairwise([*starts, len(compliance)]):
        turn = np.linalg.qr((vectors[start:end] @ lateral)[:, None], mode="complete")[0]
        vectors[start:end] = turn.T @ vectors[start:end]
    return vectors
