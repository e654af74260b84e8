# ruff: noqa: B905
"""Two-story steel building with rigid diaphragms and an eccentric mass. Units: kip, in, s."""

import json
import math
from pathlib import Path

import openseespy.opensees as ops

here = Path(__file__).parent
g = 386.1
ft = 12.0

Lx, Ly = 24 * ft, 20 * ft
heights = [14 * ft, 12 * ft]
floor_weight = 220.0
eccentricity = 0.05 * Ly
E = 29000.0
G = E / 2.6
Fy = 50.0
damping_ratio = 0.03

masters = [10 * (k + 1) + 9 for k in range(len(heights))]
corners = [(0.0, 0.0), (Lx, 0.0), (Lx, Ly), (0.0, Ly)]


def model():
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for i, (x, y) in enumerate(corners, 1):
        ops.node(i, x, y, 0.0)
    ops.fixZ(0.0, 1, 1, 1, 1, 1, 1)

    # Box columns, 14 in wide with 0.5 in walls
    ops.uniaxialMaterial("Steel01", 1, Fy, E, 0.02)
    ops.section("Fiber", 1, "-GJ", G * 1230.0)
    ops.patch("rect", 1, 1, 4, 6.5, -7.0, 7.0, 7.0)
    ops.patch("rect", 1, 1, 4, -7.0, -7.0, -6.5, 7.0)
    ops.patch("rect", 1, 4, 1, -6.5, 6.5, 6.5, 7.0)
    ops.patch("rect", 1, 4, 1, -6.5, -7.0, 6.5, -6.5)
    ops.beamIntegration("Lobatto", 1, 1, 4)
    ops.geomTransf("PDelta", 1, 1.0, 0.0, 0.0)
    ops.geomTransf("Linear", 2, 0.0, 0.0, 1.0)

    z, m = 0.0, floor_weight / g
    for k, (h, master) in enumerate(zip(heights, masters), 1):
        z += h
        nodes = [10 * k + i for i in range(1, 5)]
        for n, (x, y) in zip(nodes, corners):
            ops.node(n, x, y, z)
            ops.element("forceBeamColumn", n, n - 10, n, 1, 1)
        for a, b in zip(nodes, nodes[1:] + nodes[:1]):
            ops.element("elasticBeamColumn", 100 + a, a, b, 20.0, E, G, 2.4, 1480.0, 65.0, 2)
        ops.node(master, Lx / 2, Ly / 2 + eccentricity, z)
        ops.fix(master, 0, 0, 1, 1, 1, 0)
        ops.mass(master, m, m, 0.0, 0.0, 0.0, m * (Lx**2 + Ly**2) / 12)
        ops.rigidDiaphragm(3, master, *nodes)


def solver():
    ops.wipeAnalysis()
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("FullGeneral")
    ops.test("NormDispIncr", 1e-8, 30)
    ops.algorithm("Newton")


def gravity():
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for k in range(1, len(heights) + 1):
        for i in range(1, 5):
            ops.load(10 * k + i, 0.0, 0.0, -floor_weight / 4, 0.0, 0.0, 0.0)
    solver()
    ops.integrator("LoadControl", 0.2)
    ops.analysis("Static")
    ops.analyze(5)
    ops.loadConst("-time", 0.0)


def pushover():
    out = str(here / "output" / "pushover.txt")
    ops.recorder("Node", "-file", out, "-time", "-node", masters[-1], "-dof", 1, "disp")
    ops.timeSeries("Linear", 2)
    ops.pattern("Plain", 2, 2)
    for k, master in enumerate(masters, 1):
        ops.load(master, float(k), 0.0, 0.0, 0.0, 0.0, 0.0)
    ops.integrator("DisplacementControl", masters[-1], 1, 0.1)
    ops.analyze(60)
    ops.reactions()
    print("Base shear:", -sum(ops.nodeReaction(n, 1) for n in range(1, 5)))


def earthquake(dt=0.02):
    record = here / "record.txt"
    n_points = len(record.read_text().split())
    ops.timeSeries("Path", 3, "-dt", dt, "-filePath", str(record), "-factor", g)
    ops.pattern("UniformExcitation", 3, 1, "-accel", 3)

    solver()
    eigenvalues = ops.eigen("-fullGenLapack", 6)
    ops.modalDamping(damping_ratio)

    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    at_rest = [ops.nodeDisp(n, 1) for n in masters]
    drifts = [0.0] * len(heights)
    while ops.getTime() < n_points * dt:
        if ops.analyze(1, dt / 4) != 0:
            raise RuntimeError(f"No convergence at {ops.getTime():.2f} s")
        u = [0.0] + [ops.nodeDisp(n, 1) - u0 for n, u0 in zip(masters, at_rest)]
        drifts = [max(d, abs(u[k + 1] - u[k]) / heights[k]) for k, d in enumerate(drifts)]
    return {"period": 2 * math.pi / math.sqrt(eigenvalues[0]), "drifts": drifts}


if __name__ == "__main__":
    (here / "output").mkdir(exist_ok=True)
    model()
    gravity()
    pushover()

    model()
    gravity()
    (here / "peaks.json").write_text(json.dumps(earthquake()))
