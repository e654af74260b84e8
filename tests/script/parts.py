"""Pieces of a script for a cantilever, whose results are known in closed form."""

LENGTH, EI, EA, MASS, WEIGHT = 3.0, 9000.0, 3e6, 10.0, 98.1
STIFFNESS = 3 * EI / LENGTH**3
OMEGA = ((STIFFNESS - WEIGHT / LENGTH) / MASS) ** 0.5
"""With the P-delta effect of its weight."""
SHORTENING = WEIGHT * LENGTH / EA

IMPORT = "import openseespy.opensees as ops\n"
COLUMN = """
ops.wipe()
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.node(1, 0.0, 0.0)
ops.node(2, 0.0, 3.0)
ops.fix(1, 1, 1, 1)
ops.mass(2, 10.0, 0.0, 0.0)
ops.geomTransf("PDelta", 1)
ops.uniaxialMaterial("Steel01", 1, 60.0, 9000.0, 0.05)
ops.uniaxialMaterial("Elastic", 2, 3e6)
ops.section("Aggregator", 1, 2, "P", 1, "Mz")
ops.beamIntegration("Lobatto", 1, 1, 3)
ops.element("forceBeamColumn", 1, 1, 2, 1, 1)
"""
LOADS = """
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
ops.load(2, 0.0, -98.1, 0.0)
"""
STATIC = """
ops.constraints("Plain")
ops.system("BandGeneral")
ops.test("NormDispIncr", 1e-10, 20)
ops.integrator("LoadControl", 0.1)
ops.analysis("Static")
"""
HOLD = """
ops.analyze(10)
ops.loadConst("-time", 0.0)
"""
MODEL = IMPORT + COLUMN + LOADS + STATIC + HOLD
LATERAL = """
ops.timeSeries("Linear", 2)
ops.pattern("Plain", 2, 2)
ops.load(2, 1.0, 0.0, 0.0)
"""
PUSHOVER = f"""{LATERAL}
ops.integrator("DisplacementControl", 2, 1, 0.001)
while ops.nodeDisp(2, 1) < 0.06:
    ops.analyze(1)
"""
MOTION = """
ops.timeSeries("Path", 3, "-dt", 0.02, "-values", 0.0, 0.1, -0.1, "-factor", 9.81)
ops.pattern("UniformExcitation", 3, 1, "-accel", 3)
"""
DAMPING = """
omega = ops.eigen("-fullGenLapack", 1)[0] ** 0.5
ops.rayleigh(0.1 * omega, 0.0, 0.0, 0.0)
"""
TRANSIENT = """
ops.wipeAnalysis()
ops.constraints("Plain")
ops.analysis("Transient")
ops.analyze(10, 0.01)
"""
SHAKING = MOTION + DAMPING + TRANSIENT


def given(recording, name):
    """The arguments of each kept command of this name."""
    return [command[1:] for command in recording.commands if command[0] == name]


def next_line(text):
    return text.count("\n") + 1
