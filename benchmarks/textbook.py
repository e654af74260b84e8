"""The driver found in most OpenSees scripts, as the baseline of the other benchmarks.

It runs our model, so it reaches into the private translation to OpenSees.
"""

import numpy as np

import seismorisk as sr
from seismorisk.engines.opensees._translate import build_structure

COLLAPSE_DRIFT = 0.10


def build(model):
    """The model under gravity, and its floor nodes."""
    return sr.opensees(), build_structure(model._structure).setup.layout.nodes


def peak_drift(model, record, step, seconds):
    """BandGeneral, NormDispIncr 1e-8 and Newton, with the usual fallbacks. NaN if they fail."""
    ops, floors = build(model)
    ops.timeSeries("Path", 9, "-dt", record.dt, "-values", *record.accel_g, "-factor", sr.units.g)
    ops.pattern("UniformExcitation", 9, 1, "-accel", 9)
    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-8, 20)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    start = np.array([ops.nodeDisp(node, 1) for node in floors])
    peak = 0.0
    while ops.getTime() < seconds - step / 2 and peak < COLLAPSE_DRIFT:
        if ops.analyze(1, step) != 0 and not _fall_back(ops, step):
            return float("nan")
        moved = np.array([ops.nodeDisp(node, 1) for node in floors]) - start
        peak = max(peak, np.abs(np.diff(moved) / model.story_heights).max())
    return peak


def _fall_back(ops, step):
    for algorithm, size in (
        ("NewtonLineSearch", step),
        ("KrylovNewton", step),
        ("KrylovNewton", step / 10),
    ):
        ops.algorithm(algorithm)
        accepted = ops.analyze(1, size) == 0
        ops.algorithm("Newton")
        if accepted:
            return True
    return False
