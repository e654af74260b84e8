"""A structure, as OpenSees commands."""

import dataclasses
import itertools
import math
from collections.abc import Iterator

from seismorisk import units
from seismorisk.engines._marching import GRAVITY_STEPS, GRAVITY_TOLERANCE, STRIP_TRACE, no_gravity
from seismorisk.engines.opensees._built import Built
from seismorisk.engines.opensees._constraints import Tie
from seismorisk.engines.opensees._freedoms import Freedoms
from seismorisk.engines.opensees._gauges import gauge_readers
from seismorisk.engines.opensees._leaps import define_tethers, leap_watch
from seismorisk.engines.opensees._library import commands
from seismorisk.engines.opensees._materials import define_material
from seismorisk.structures._elements import FIXED, Bar, Beam, FiberBeam, Spring
from seismorisk.structures._linear import is_damped, rayleigh_coefficients
from seismorisk.structures._materials import Elastic
from seismorisk.structures._model import Structure
from seismorisk.structures._setup import Layout, Setup

_LINEAR, _P_DELTA = 1, 2
_DIRECTIONS = (1, 2, 6)
_POINTS = 5


def build_structure(structure: Structure, *, loaded: bool = True, for_modes: bool = False) -> Built:
    """Define the structure with its damping and, if `loaded`, apply gravity and hold it.

    An element's tag is its index plus one. `for_modes` leaves out the bars that modes ignore.
    """
    ops = commands()
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    tags, ties = _nodes(structure)
    ops.geomTransf("Linear", _LINEAR)
    ops.geomTransf("PDelta", _P_DELTA)
    material_tags = itertools.count(1)
    strips = {}
    for tag, element in enumerate(structure.elements, start=1):
        ends = [tags[node] for node in element.nodes]
        if isinstance(element, Spring):
            laws = [define_material(law, material_tags) for law in element.materials]
            laws += define_tethers(element, material_tags)
            directions = [_DIRECTIONS[element.axis]] * len(laws)
            ops.element("zeroLength", tag, *ends, "-mat", *laws, "-dir", *directions)
        elif isinstance(element, FiberBeam):
            _fiber_beam(tag, ends, element, material_tags)
        elif isinstance(element, Bar):
            if element.after_gravity:
                strips[tag] = ends, element
                trace = Elastic(STRIP_TRACE * element.material.stiffness)
                element = dataclasses.replace(element, material=trace)
            _bar(tag, ends, element, structure, material_tags)
        else:
            _beam(tag, ends, element, structure)
    _damping(structure, tags)
    floors = tuple(tags[node] for node in structure.floors)
    levels = tuple(structure.nodes[node].y for node in structure.floors)
    built = Built(Setup(layout=Layout(nodes=floors, levels=levels, g=units.g)), Freedoms(), ties)
    if loaded and structure.gravity:
        _gravity(structure, tags, built)
    for tag, (ends, strip) in strips.items():
        ops.remove("element", tag)
        if strip.in_modes or not for_modes:
            # A truss takes the position of its nodes, when it is defined, as unstrained.
            _bar(tag, ends, strip, structure, material_tags)
    return dataclasses.replace(
        built,
        sparse=bool(strips),
        responses=gauge_readers(structure, tags),
        leapt=leap_watch(structure, tags),
    )


def _nodes(structure: Structure) -> tuple[dict[int, int], list[Tie]]:
    """Define the nodes, and return the tag of each and the ties between them.

    Tags run floor by floor, and the solver keeps that order. OpenSees's own renumbering cannot
    see tied freedoms and would give a much wider profile.
    """
    ops = commands()
    order = sorted(enumerate(structure.nodes), key=lambda item: (item[1].y, item[1].x))
    tags = {index: tag for tag, (index, _) in enumerate(order, start=1)}
    # Each freedom is tied straight to one node, since OpenSees mishandles chains of ties. It is
    # the last one: a floor's sway touches the whole floor, and is cheapest to eliminate after it.
    owners = {freedom: tags[index] for index, node in order for freedom in node.freedoms}
    for index, node in order:
        ops.node(tags[index], node.x, node.y)
    made = []
    for index, node in order:
        if FIXED in node.freedoms:
            ops.fix(tags[index], *(int(freedom == FIXED) for freedom in node.freedoms))
        ties: dict[int, list[int]] = {}
        for axis, freedom in enumerate(node.freedoms, start=1):
            if freedom != FIXED and owners[freedom] != tags[index]:
                ties.setdefault(owners[freedom], []).append(axis)
        for owner, axes in ties.items():
            ops.equalDOF(owner, tags[index], *axes)
            made += [Tie("equalDOF", owner, tags[index], axis, {axis: 1.0}) for axis in axes]
    for index, mass in structure.masses:
        ops.mass(tags[index], mass, 0.0, 0.0)
    return tags, made


def _length(element: Beam | Bar, structure: Structure) -> float:
    a, b = (structure.nodes[node] for node in element.nodes)
    return math.hypot(b.x - a.x, b.y - a.y)


def _bar(
    tag: int, ends: list[int], bar: Bar, structure: Structure, material_tags: Iterator[int]
) -> None:
    law = define_material(bar.material, material_tags, _length(bar, structure))
    commands().element("Truss", tag, *ends, 1.0, law)


def _fiber_beam(tag: int, ends: list[int], beam: FiberBeam, material_tags: Iterator[int]) -> None:
    ops, steel = commands(), define_material(beam.steel, material_tags)
    ops.section("Fiber", tag)
    for y, area in beam.fibers:
        ops.fiber(y, 0.0, area, steel)
    ops.beamIntegration("Lobatto", tag, tag, _POINTS)
    ops.element("forceBeamColumn", tag, *ends, _P_DELTA if beam.p_delta else _LINEAR, tag)


def _beam(tag: int, ends: list[int], beam: Beam, structure: Structure) -> None:
    length = _length(beam, structure)
    # With a unit moment of inertia, the factors are the end stiffnesses over E/L.
    factors = (k * length / beam.modulus for k in beam.end_stiffness(length))
    transform = _P_DELTA if beam.p_delta else _LINEAR
    commands().element(
        "ModElasticBeam2d", tag, *ends, beam.area, beam.modulus, 1.0, *factors, transform
    )


def _damping(structure: Structure, tags: dict[int, int]) -> None:
    ops = commands()
    on_mass, on_stiffness = rayleigh_coefficients(structure)
    members = [tag for tag, e in enumerate(structure.elements, start=1) if is_damped(e)]
    massed = [tags[node] for node, _ in structure.masses if node in structure.floors]
    ops.region(1, "-eleOnly", *members, "-rayleigh", 0.0, 0.0, on_stiffness, 0.0)
    ops.region(2, "-nodeOnly", *massed, "-rayleigh", on_mass, 0.0, 0.0, 0.0)


def _gravity(structure: Structure, tags: dict[int, int], built: Built) -> None:
    ops = commands()
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for node, force in structure.gravity:
        ops.load(tags[node], 0.0, -force, 0.0)
    built.choose_solver()
    ops.test("NormUnbalance", GRAVITY_TOLERANCE * sum(force for _, force in structure.gravity), 25)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1 / GRAVITY_STEPS)
    ops.analysis("Static")
    if ops.analyze(GRAVITY_STEPS) != 0:
        raise no_gravity()
    ops.loadConst("-time", 0.0)
