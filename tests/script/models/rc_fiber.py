# ruff: noqa: PTH103, PTH110, PTH123
# Three-story, two-bay reinforced concrete frame with fiber sections
# Units: kN, m, s

import json
import math
import os

import numpy as np
import openseespy.opensees as ops

g = 9.81
MPa = 1000.0

story_heights = [3.6, 3.2, 3.2]
bay = 5.5
n_bays = 2
fc = 28 * MPa
fy = 420 * MPa
Es = 200000 * MPa
w_beam = 32.0  # kN/m
cover = 0.04
zeta = 0.05

n_stories = len(story_heights)
floor_nodes = [100 * j + 1 for j in range(n_stories + 1)]
roof = floor_nodes[-1]


def rc_section(tag, b, h, bars, bar_area):
    y, z = h / 2 - cover, b / 2 - cover
    ops.section("Fiber", tag)
    ops.patch("rect", 1, 8, 1, -y, -z, y, z)
    ops.patch("rect", 2, 8, 1, -y, z, y, z + 2 * cover)  # both side covers
    ops.patch("rect", 2, 1, 1, y, -b / 2, h / 2, b / 2)
    ops.patch("rect", 2, 1, 1, -h / 2, -b / 2, -y, b / 2)
    ops.layer("straight", 3, bars, bar_area, y, -z, y, z)
    ops.layer("straight", 3, bars, bar_area, -y, -z, -y, z)
    ops.beamIntegration("Lobatto", tag, tag, 4)


def build_model():
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for j in range(n_stories + 1):
        for i in range(n_bays + 1):
            tag = 100 * j + i + 1
            ops.node(tag, i * bay, sum(story_heights[:j]))
            if j == 0:
                ops.fix(tag, 1, 1, 1)
            else:
                width = bay / 2 if i in (0, n_bays) else bay
                ops.mass(tag, w_beam * width / g, 0.0, 0.0)

    ops.uniaxialMaterial("Concrete01", 1, -1.2 * fc, -0.004, -0.9 * fc, -0.02)
    ops.uniaxialMaterial("Concrete01", 2, -fc, -0.002, -0.2 * fc, -0.006)
    ops.uniaxialMaterial("Steel02", 3, fy, Es, 0.015, 18.0, 0.925, 0.15)
    rc_section(1, 0.45, 0.45, 5, 3.8e-4)
    rc_section(2, 0.30, 0.55, 4, 3.1e-4)
    ops.geomTransf("PDelta", 1)
    ops.geomTransf("Linear", 2)

    beams = []
    for j in range(1, n_stories + 1):
        for i in range(n_bays + 1):
            top = 100 * j + i + 1
            ops.element("forceBeamColumn", top, top - 100, top, 1, 1)
            if i > 0:
                ops.element("forceBeamColumn", 1000 + top, top - 1, top, 2, 2)
                beams.append(1000 + top)

    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.eleLoad("-ele", *beams, "-type", "-beamUniform", -w_beam)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-9, 30)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.1)
    ops.analysis("Static")
    ops.analyze(10)
    ops.loadConst("-time", 0.0)


if not os.path.exists("results"):
    os.makedirs("results")

# ---- Pushover to 1% roof drift
build_model()
ops.recorder("Node", "-file", "results/roof.out", "-time", "-node", roof, "-dof", 1, "disp")
ops.timeSeries("Linear", 2)
ops.pattern("Plain", 2, 2)
for j in range(1, n_stories + 1):
    ops.load(floor_nodes[j], j / n_stories, 0.0, 0.0)
ops.integrator("DisplacementControl", roof, 1, 0.002)
ok = 0
while ok == 0 and ops.nodeDisp(roof, 1) < 0.01 * sum(story_heights):
    ok = ops.analyze(1)
print("Pushover ended at", ops.nodeDisp(roof, 1), "m")

# ---- Time history
build_model()
dt = 0.02
accel = np.loadtxt("record.txt")
ops.timeSeries("Path", 3, "-dt", dt, "-values", *accel, "-factor", g)
ops.pattern("UniformExcitation", 3, 1, "-accel", 3)

eigenvalues = ops.eigen(2)
w1, w2 = math.sqrt(eigenvalues[0]), math.sqrt(eigenvalues[1])
ops.rayleigh(2 * zeta * w1 * w2 / (w1 + w2), 0.0, 0.0, 2 * zeta / (w1 + w2))

ops.recorder("Node", "-file", "results/floors.out", "-node", *floor_nodes, "-dof", 1, "disp")
ops.wipeAnalysis()
ops.constraints("Plain")
ops.numberer("RCM")
ops.system("BandGeneral")
ops.test("NormDispIncr", 1e-9, 30)
ops.algorithm("Newton")
ops.integrator("Newmark", 0.5, 0.25)
ops.analysis("Transient")

at_rest = np.array([ops.nodeDisp(n, 1) for n in floor_nodes])
peaks = np.zeros(n_stories)
for step in range(4 * len(accel)):
    ok = ops.analyze(1, dt / 4)
    if ok != 0:
        ops.algorithm("KrylovNewton")
        ok = ops.analyze(10, dt / 40)
        ops.algorithm("Newton")
    if ok != 0:
        raise RuntimeError(f"No convergence at step {step}")
    u = np.array([ops.nodeDisp(n, 1) for n in floor_nodes]) - at_rest
    peaks = np.maximum(peaks, np.abs(np.diff(u)) / story_heights)
ops.wipe()

with open("peaks.json", "w") as f:
    json.dump({"period": 2 * math.pi / w1, "drifts": peaks.tolist()}, f)
