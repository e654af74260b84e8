"""The model of steel_hinge.tcl in plain OpenSeesPy. It reads record.txt and writes peaks.json."""

import itertools
import json
import math
from pathlib import Path

import openseespy.opensees as ops

G, E, FY, BAY = 386.1, 29000.0, 50.0, 360.0
LEVELS, WEIGHTS = [0.0, 180.0, 336.0, 492.0], [520.0, 520.0, 440.0]
FLOORS = [11, 12, 13, 14]


def set_solver():
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-8, 50)
    ops.algorithm("Newton")


def drifts():
    return [
        (ops.nodeDisp(top, 1) - ops.nodeDisp(bottom, 1))
        / (ops.nodeCoord(top, 2) - ops.nodeCoord(bottom, 2))
        for bottom, top in itertools.pairwise(FLOORS)
    ]


def hinged_member(tag, joints, area, inertia, modulus, transformation):
    length = math.dist(*(ops.nodeCoord(joint) for joint in joints))
    stiffness, strength = 60 * E * 1.1 * inertia / length, 1.1 * modulus * FY
    ends = [10 * tag + 1, 10 * tag + 2]
    for end, joint in zip(ends, joints, strict=True):
        ops.node(end, *ops.nodeCoord(joint))
        ops.uniaxialMaterial("Steel02", end, strength, stiffness, 0.002, 10.0, 0.925, 0.15)
        ops.element("zeroLength", end, joint, end, "-mat", end, "-dir", 3)
        ops.equalDOF(joint, end, 1, 2)
    ops.element("elasticBeamColumn", tag, *ends, area, E, 1.1 * inertia, transformation)


record = [float(word) for word in Path("record.txt").read_text().split()]
ops.wipe()
ops.model("basic", "-ndm", 2, "-ndf", 3)
for line, (level, height) in itertools.product((1, 2, 3), enumerate(LEVELS, 1)):
    ops.node(10 * line + level, (line - 1) * BAY, height)
ops.fix(11, 1, 1, 1)
ops.fix(21, 1, 1, 1)
ops.fix(31, 1, 1, 0)
ops.geomTransf("PDelta", 1)
ops.geomTransf("Linear", 2)
ops.uniaxialMaterial("Elastic", 1, E)
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
for story, weight in enumerate(WEIGHTS, 1):
    left, right, leaning = 11 + story, 21 + story, 31 + story
    hinged_member(110 + story, (left - 1, left), 38.5, 4020.0, 370.0, 1)
    hinged_member(120 + story, (right - 1, right), 38.5, 4020.0, 370.0, 1)
    hinged_member(210 + story, (left, right), 1000.0, 2850.0, 244.0, 2)
    ops.element("elasticBeamColumn", 310 + story, leaning - 1, leaning, 1000.0, E, 0.01, 1)
    ops.element("Truss", 410 + story, right, leaning, 1000.0, 1)
    for joint in (left, right):
        ops.mass(joint, weight / G / 2, 0.0, 0.0)
        ops.load(joint, 0.0, -0.1 * weight, 0.0)
    ops.load(leaning, 0.0, -0.8 * weight, 0.0)

set_solver()
ops.integrator("LoadControl", 0.1)
ops.analysis("Static")
if ops.analyze(10) != 0:
    raise RuntimeError("the gravity analysis does not converge")
ops.loadConst("-time", 0.0)

first, _, third = map(math.sqrt, ops.eigen(3))
members = [start + story for start in (110, 120, 210) for story in (1, 2, 3)]
ops.rayleigh(0.0, 0.0, 1.1 * 0.04 / (first + third), 0.0, "-ele", *members)
ops.rayleigh(0.04 * first * third / (first + third), 0.0, 0.0, 0.0, "-node", 12, 13, 14, 22, 23, 24)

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
Path("peaks.json").write_text(json.dumps({"period": 2 * math.pi / first, "drifts": peaks}))
