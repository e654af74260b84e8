"""Seeded small frames, each of which can be written in many ways that mean the same."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

import seismorisk as sr

# What a metre and a kilonewton are in each.
UNITS = {"kN-m": (1.0, 1.0), "N-mm": (1000.0, 1000.0), "kip-in": (1 / 0.0254, 1 / 4.4482216)}
PENALTY = {"kN-m": 1e12, "N-mm": 1e15, "kip-in": 1e12}
HANDLERS = ("Plain", "Transformation", "Penalty", "Lagrange", "Auto")


@dataclass(frozen=True)
class Style:
    """How a frame is written. The defaults are the plainest way."""

    units: str = "kN-m"
    handler: str = "Auto"
    hinges: str = "equalDOF"
    """Or "springs": what keeps the two ends of a hinge together."""
    offsets: str = "rigidLink"
    """Or "stiff": what joins the top of a column to its floor."""
    pins: str = "truss"
    """Or "soft": the leaning column as a beam between springs of 1e-9."""
    mass: str = "nodes"
    """Or "elements"."""
    rayleigh: str = "all"
    """Or "regions"."""


def random_style(rng):
    return Style(
        units=str(rng.choice(list(UNITS))),
        handler=str(rng.choice(HANDLERS)),
        hinges=str(rng.choice(["equalDOF", "springs"])),
        offsets=str(rng.choice(["rigidLink", "stiff"])),
        pins=str(rng.choice(["truss", "soft"])),
        mass=str(rng.choice(["nodes", "elements"])),
        rayleigh=str(rng.choice(["all", "regions"])),
    )


def random_frame(seed, style):
    """Even seeds are 2D and odd ones 3D. Columns have a hinge at each end. The last axis is up."""
    return _Frame(seed, style).build()


class _Frame:
    def __init__(self, seed, style):
        rng = np.random.default_rng(seed)
        self.ops, self.style, self.tags = sr.opensees(), style, itertools.count(1)
        self.m, self.kn = UNITS[style.units]
        self.space = seed % 2 == 1
        self.freedoms = 6 if self.space else 3
        self.stories = int(rng.integers(1, 3 if self.space else 4))
        self.height, self.bay = rng.uniform(3, 4) * self.m, rng.uniform(5, 7) * self.m
        self.offset = 0.3 * self.m * int(rng.integers(2))
        self.plan = [(0, 0), (1, 0), (1, 1), (0, 1)] if self.space else [(0, 0), (1, 0)]
        self.column_mass = rng.uniform(15, 25) * self.kn / self.m
        self.g, self.modulus = sr.units.g * self.m, 2e8 * self.kn / self.m**2
        self.inertias = rng.uniform(1.5e-4, 2.5e-4, 4) * self.m**4
        self.strengths = rng.uniform(90, 130, 4) * self.stories * self.kn * self.m
        self.modal, self.twists = seed % 4 >= 2, seed % 8 != 5
        self.members, self.loads = [], {}

    def build(self):
        ops = self.ops
        ops.wipe()
        ops.model("basic", "-ndm", 2 + self.space, "-ndf", self.freedoms)
        ops.geomTransf("PDelta", 1, *[1.0, 0.0, 0.0] * self.space)
        ops.geomTransf("Linear", 2, *[0.0, 0.0, 1.0] * self.space)
        ops.uniaxialMaterial("Elastic", 9001, 1e10 * self.kn / self.m)
        ops.uniaxialMaterial("Elastic", 9002, 1e9 * self.kn * self.m)
        ops.uniaxialMaterial("Elastic", 9003, 1e-9)
        below = [self.node(x, y, 0.0, fixed=True) for x, y in self.plan]
        leaning = self.node(2, 0, 0.0, fixed=True)
        floors = [below[0]]
        for story in range(1, self.stories + 1):
            joints = [self.node(x, y, story * self.height) for x, y in self.plan]
            for index, ends in enumerate(zip(below, joints, strict=True)):
                self.column(index, *ends)
            floors.append(self.floor(joints, story * self.height))
            if not self.space:
                leaning = self.leaning_column(leaning, joints[0], story * self.height)
            below = joints
        self.gravity()
        self.damping()
        penalty = PENALTY[self.style.units]
        ops.wipeAnalysis()
        ops.constraints(self.style.handler, *[penalty] * 2 * (self.style.handler == "Penalty"))
        return sr.Floors(floors, g=self.g)

    def node(self, x, y, z, fixed=False):
        tag = next(self.tags)
        self.ops.node(tag, x * self.bay, *[y * self.bay] * self.space, z)
        if fixed:
            self.ops.fix(tag, *[1] * self.freedoms)
        return tag

    def beside(self, node, rise=0.0):
        tag, (*plan, height) = next(self.tags), self.ops.nodeCoord(node)
        self.ops.node(tag, *plan, height + rise)
        return tag

    def beam(self, start, end, inertia, transformation, *more, area=0.02):
        area, tag = area * self.m**2, next(self.tags)
        section = (0.4 * self.modulus, inertia, inertia, inertia) if self.space else (inertia,)
        ends = (tag, start, end)
        self.ops.element(
            "elasticBeamColumn", *ends, area, self.modulus, *section, transformation, *more
        )
        return tag

    def hinge(self, joint, material):
        ops, end = self.ops, self.beside(joint)
        turning = 5 if self.space else 3
        others = [axis for axis in range(1, self.freedoms + 1) if axis != turning]
        springs = {turning: material}
        if self.style.hinges == "equalDOF":
            ops.equalDOF(joint, end, *others)
        else:
            springs |= {axis: 9001 if axis <= 3 else 9002 for axis in others}
        ops.element("zeroLength", end, joint, end, "-mat", *springs.values(), "-dir", *springs)
        return end

    def column(self, index, foot, joint):
        ops, top, inertia = self.ops, joint, self.inertias[index]
        if self.offset:
            top = self.beside(joint, -self.offset)
            if self.style.offsets == "rigidLink":
                ops.rigidLink("beam", joint, top)
            else:  # with no P-delta, as a rigid link has none
                ops.geomTransf("Linear", top, *[1.0, 0.0, 0.0] * self.space)
                self.beam(top, joint, 1e4 * inertia, top, area=200.0)
        material, stiffness = next(self.tags), 60 * self.modulus * inertia / self.height
        backbone = (0.03, 0.25, 0.4, self.strengths[index], 1.15, 0.4)
        ops.uniaxialMaterial("IMKBilin", material, stiffness, *backbone * 2, *[3.0] * 3, *[1.0] * 5)
        ends = self.hinge(foot, material), self.hinge(top, material)
        self.members.append(self.beam(*ends, inertia, 1))
        self.loads[joint] = self.column_mass * self.g / (1 if self.space else 2)

    def floor(self, joints, level):
        ops, on_elements = self.ops, self.style.mass == "elements"
        pairs = list(zip(joints, [*joints[1:], joints[0]], strict=True))[: 4 if self.space else 1]
        per_length = self.column_mass * len(joints) / len(pairs) / self.bay
        for pair in pairs:
            mass = ("-mass", per_length) if on_elements else ()
            self.members.append(self.beam(*pair, 6e-4 * self.m**4, 2, *mass))
        for joint in () if on_elements else joints:
            ops.mass(joint, *[self.column_mass] * (2 + self.space), *[0.0] * (1 + 2 * self.space))
        if not self.space:
            ops.equalDOF(*joints, 1)
            return joints[0]
        centre = self.node(0.45, 0.55, level)
        ops.fix(centre, 0, 0, 1, 1, 1, int(not self.twists))
        ops.rigidDiaphragm(3, centre, *joints)
        return centre

    def leaning_column(self, foot, floor, level):
        ops, top = self.ops, self.node(2, 0, level)
        ops.equalDOF(floor, top, 1)
        if self.style.pins == "soft":
            self.beam(self.hinge(foot, 9003), self.hinge(top, 9003), 1e-3 * self.m**4, 1)
        else:
            ops.fix(top, 0, 0, 1)
            self.beam(foot, top, 1e-3 * self.m**4, 1, "-release", 3)
        self.loads[top] = self.column_mass * self.g
        return top

    def gravity(self):
        ops = self.ops
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        for node, load in self.loads.items():
            ops.load(node, *[0.0] * (1 + self.space), -load, *[0.0] * (1 + 2 * self.space))
        ops.constraints("Penalty", *[PENALTY[self.style.units]] * 2)
        ops.numberer("RCM")
        ops.system("UmfPack")
        ops.test("NormDispIncr", 1e-7 * self.m, 20)
        ops.algorithm("Newton")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")
        assert ops.analyze(1) == 0
        ops.loadConst("-time", 0.0)

    def damping(self):
        ops, frequency = self.ops, 2 * math.pi / (0.3 + 0.2 * self.stories)
        on_mass, on_stiffness = 0.04 * frequency, 0.01 / frequency
        if self.modal:
            ops.eigen(1)
            ops.modalDamping(0.04)
        elif self.style.rayleigh == "regions":
            ops.region(1, "-eleOnly", *self.members, "-rayleigh", on_mass, 0.0, on_stiffness, 0.0)
            ops.region(2, "-nodeOnly", *ops.getNodeTags(), "-rayleigh", on_mass, 0.0, 0.0, 0.0)
        else:
            ops.rayleigh(on_mass, 0.0, on_stiffness, 0.0)


def plain_loop(floors, record, step):
    """Each story's peak drift by the textbook driver, on the model that stands in OpenSees."""
    ops = sr.opensees()
    ops.timeSeries("Path", 9, "-dt", record.dt, "-values", *record.accel_g, "-factor", floors.g)
    ops.pattern("UniformExcitation", 9, 1, "-accel", 9)
    ops.numberer("RCM")
    ops.system("FullGeneral")
    ops.test("NormDispIncr", 1e-9 * floors.g, 50)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")

    def advance(size):
        for algorithm in ("Newton", "NewtonLineSearch", "KrylovNewton"):
            ops.algorithm(algorithm)
            if ops.analyze(1, size) == 0:
                return
        assert size > step / 100, "the plain loop does not converge"
        advance(size / 2)
        advance(size / 2)

    moved = [[ops.nodeDisp(node, 1) for node in floors.nodes]]
    for _ in range(round(record.duration / step)):
        advance(step)
        moved.append([ops.nodeDisp(node, 1) for node in floors.nodes])
    heights = np.diff([ops.nodeCoord(node)[-1] for node in floors.nodes])
    return np.abs(np.diff(np.subtract(moved, moved[0])) / heights).max(axis=0)
