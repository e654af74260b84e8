"""The model of braced.tcl in plain OpenSeesPy. It reads record.txt and writes peaks.json."""

import itertools
import json
import math
from pathlib import Path

import openseespy.opensees as ops

G, E, BAY, HEIGHT, WEIGHT, WALL = 9810.0, 200000.0, 6000.0, 3600.0, 900e3, 8.0
FLOORS = [1, 11, 21]


def set_solver():
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-7, 50)
    ops.algorithm("Newton")


def drifts():
    return [
        (ops.nodeDisp(top, 1) - ops.nodeDisp(bottom, 1))
        / (ops.nodeCoord(top, 2) - ops.nodeCoord(bottom, 2))
        for bottom, top in itertools.pairwise(FLOORS)
    ]


def brace(tag, foot, head, integration):
    (x1, y1), (x2, y2) = ops.nodeCoord(foot), ops.nodeCoord(head)
    ops.node(tag + 1, x1, y1)
    ops.node(tag + 2, (x1 + x2) / 2 - 0.002 * (y2 - y1), (y1 + y2) / 2 + 0.002 * (x2 - x1))
    ops.node(tag + 3, x2, y2)
    ops.equalDOF(foot, tag + 1, 1, 2)
    ops.equalDOF(head, tag + 3, 1, 2)
    for half in (tag + 1, tag + 2):
        ops.element("forceBeamColumn", half, half, half + 1, 3, integration, "-iter", 30, 1e-10)


record = [float(word) for word in Path("record.txt").read_text().split()]
ops.wipe()
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.uniaxialMaterial("Steel02", 1, 345.0, E, 0.01, 20.0, 0.925, 0.15)
for tag, kind in enumerate(("Linear", "PDelta", "Corotational"), 1):
    ops.geomTransf(kind, tag)
for tag, x in ((1, 0.0), (3, BAY)):
    ops.node(tag, x, 0.0)
    ops.fix(tag, 1, 1, 0)
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
for story, width in enumerate((127.0, 102.0), 1):
    left, middle, right = (10 * story + k for k in (1, 2, 3))
    for tag, x in ((left, 0.0), (middle, BAY / 2), (right, BAY)):
        ops.node(tag, x, story * HEIGHT)
    ops.element("elasticBeamColumn", left, left - 10, left, 14900.0, E, 2.5e8, 2)
    ops.element("elasticBeamColumn", left + 1, right - 10, right, 14900.0, E, 2.5e8, 2)
    ops.element("elasticBeamColumn", left + 2, left, middle, 2e6, E, 9.2e8, 1)
    ops.element("elasticBeamColumn", left + 3, middle, right, 2e6, E, 9.2e8, 1)
    outer, inner = width / 2, width / 2 - WALL
    ops.section("Fiber", story)
    ops.patch("rect", 1, 2, 1, inner, -outer, outer, outer)
    ops.patch("rect", 1, 2, 1, -outer, -outer, -inner, outer)
    ops.patch("rect", 1, 6, 1, -inner, -WALL, inner, WALL)
    ops.beamIntegration("Lobatto", story, story, 4)
    brace(100 * story, left - 10, middle, story)
    brace(100 * story + 10, right - 10, middle, story)
    ops.eleLoad("-ele", left + 2, left + 3, "-type", "-beamUniform", -0.2 * WEIGHT / BAY)
    for joint in (left, right):
        ops.mass(joint, WEIGHT / G / 2, 0.0, 0.0)
        ops.load(joint, 0.0, -0.4 * WEIGHT, 0.0)

set_solver()
ops.integrator("LoadControl", 0.2)
ops.analysis("Static")
if ops.analyze(5) != 0:
    raise RuntimeError("the gravity analysis does not converge")
ops.loadConst("-time", 0.0)

omega = math.sqrt(ops.eigen("-fullGenLapack", 1)[0])
ops.rayleigh(0.06 * omega, 0.0, 0.0, 0.0)

ops.timeSeries("Path", 9, "-dt", 0.02, "-values", *record, "-factor", G)
ops.pattern("UniformExcitation", 9, 1, "-accel", 9)
ops.wipeAnalysis()
set_solver()
ops.integrator("Newmark", 0.5, 0.25)
ops.analysis("Transient")

start, peaks = drifts(), [0.0] * (len(FLOORS) - 1)
for _ in range(10 * len(record)):
    if ops.analyze(1, 0.02 / 10) != 0:
        raise RuntimeError(f"no convergence at {ops.getTime()} s")
    peaks = [max(p, abs(d - s)) for p, d, s in zip(peaks, drifts(), start, strict=True)]
Path("peaks.json").write_text(json.dumps({"period": 2 * math.pi / omega, "drifts": peaks}))
