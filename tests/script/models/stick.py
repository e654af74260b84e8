# ruff: noqa: F403, F405, PTH123
# Four-story shear building: one spring and one mass a story
# Units: N, m, s. The model has one dimension, so the story height only enters the drifts.

import json
from math import pi, sqrt

from openseespy.opensees import *

g = 9.81
story_height = 3.0
m = 2.0e5
k = [2.4e8, 2.2e8, 1.8e8, 1.2e8]
yield_drift = 0.003
hardening = 0.05
xi = 0.05
N = len(k)


def shear_building():
    wipe()
    model("basic", "-ndm", 1, "-ndf", 1)
    node(0, 0.0)
    fix(0, 1)
    for i in range(1, N + 1):
        node(i, 0.0, "-mass", m)
        uniaxialMaterial("Steel01", i, k[i - 1] * yield_drift * story_height, k[i - 1], hardening)
        element("zeroLength", i, i - 1, i, "-mat", i, "-dir", 1, "-doRayleigh", 1)
    constraints("Plain")
    numberer("Plain")
    system("BandGeneral")
    test("NormDispIncr", 1e-10, 30)
    algorithm("Newton")


# Cyclic pushover
shear_building()
recorder("Element", "-file", "story1.out", "-time", "-ele", 1, "deformation")
timeSeries("Linear", 1)
pattern("Plain", 1, 1)
for i in range(1, N + 1):
    load(i, float(i))
integrator("DisplacementControl", N, 1, 0.001)
analysis("Static")
for target in [0.03, -0.03, 0.06, -0.06, 0.0]:
    integrator("DisplacementControl", N, 1, (target - nodeDisp(N, 1)) / 50)
    analyze(50)

# Earthquake
shear_building()
dt = 0.02
with open("record.txt") as f:
    accel = [float(line) for line in f if line.strip()]
timeSeries("Path", 2, "-dt", dt, "-values", *accel)
pattern("UniformExcitation", 2, 1, "-accel", 2, "-fact", g)

omega = [sqrt(value) for value in eigen("-fullGenLapack", 3)]
rayleigh(2 * xi * omega[0] * omega[2] / (omega[0] + omega[2]), 0, 2 * xi / (omega[0] + omega[2]), 0)

recorder("EnvelopeNode", "-file", "envelope.out", "-nodeRange", 1, N, "-dof", 1, "disp")
integrator("Newmark", 0.5, 0.25)
analysis("Transient")
drifts = [0.0] * N
for _ in range(4 * len(accel)):
    if analyze(1, dt / 4) != 0:
        raise SystemExit("The analysis failed")
    for i in range(N):
        drifts[i] = max(drifts[i], abs(nodeDisp(i + 1, 1) - nodeDisp(i, 1)) / story_height)

with open("peaks.json", "w") as f:
    json.dump({"period": 2 * pi / omega[0], "drifts": drifts}, f)
