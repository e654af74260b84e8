"""The model of isolated.tcl in plain OpenSeesPy. It reads record.txt and writes peaks.json."""

import itertools
import json
import math
from pathlib import Path

import openseespy.opensees as ops

G, E = 9.81, 2.8e7
FLOORS = [11, 21, 31, 41]


def set_solver():
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-10, 50)
    ops.algorithm("Newton")


def drifts():
    return [
        (ops.nodeDisp(top, 1) - ops.nodeDisp(bottom, 1))
        / (ops.nodeCoord(top, 2) - ops.nodeCoord(bottom, 2))
        for bottom, top in itertools.pairwise(FLOORS)
    ]


record = [float(word) for word in Path("record.txt").read_text().split()]
ops.wipe()
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.geomTransf("PDelta", 1)
ops.geomTransf("Linear", 2)
ops.uniaxialMaterial("Elastic", 1, 2.0e6)
ops.uniaxialMaterial("Elastic", 2, 2.0e3)
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
column, beam = (0.45**2, E, 0.7 * 0.45**4 / 12), (20.0, E, 0.7 * 0.3 * 0.6**3 / 12)
for line, mass in enumerate((15.0, 30.0, 15.0), 1):
    ops.node(line, 6.0 * (line - 1), 0.0)
    ops.fix(line, 1, 1, 1)
    for level in (1, 2, 3, 4):
        tag = 10 * level + line
        ops.node(tag, 6.0 * (line - 1), 0.3 + 3.2 * (level - 1), "-mass", mass, 0.0, 0.0)
        ops.load(tag, 0.0, -mass * G, 0.0)
        if level > 1:
            ops.element("elasticBeamColumn", 100 + tag, tag - 10, tag, *column, 1)
        if line > 1:
            ops.element("elasticBeamColumn", 200 + tag, tag - 1, tag, *beam, 2)
    shear = (6000.0, 45.0, 0.1, 0.0, 2.0)
    others = ("-P", 1, "-Mz", 2, "-orient", 0.0, 1.0, 0.0, -1.0, 0.0, 0.0)
    ops.element("elastomericBearingPlasticity", line, line, 10 + line, *shear, *others)

set_solver()
ops.integrator("LoadControl", 0.1)
ops.analysis("Static")
if ops.analyze(10) != 0:
    raise RuntimeError("the gravity analysis does not converge")
ops.loadConst("-time", 0.0)

omega = math.sqrt(ops.eigen("-fullGenLapack", 1)[0])
ops.rayleigh(0.0, 0.0, 0.04 / omega, 0.0, "-ele", *(t for t in ops.getEleTags() if t > 100))

ops.timeSeries("Path", 9, "-dt", 0.02, "-values", *record, "-factor", G)
ops.pattern("UniformExcitation", 9, 1, "-accel", 9)
ops.wipeAnalysis()
set_solver()
ops.integrator("Newmark", 0.5, 0.25)
ops.analysis("Transient")

start, peaks = drifts(), [0.0] * (len(FLOORS) - 1)
for _ in range(5 * len(record)):
    if ops.analyze(1, 0.02 / 5) != 0:
        raise RuntimeError(f"no convergence at {ops.getTime()} s")
    peaks = [max(p, abs(d - s)) for p, d, s in zip(peaks, drifts(), start, strict=True)]
Path("peaks.json").write_text(json.dumps({"period": 2 * math.pi / omega, "drifts": peaks}))
