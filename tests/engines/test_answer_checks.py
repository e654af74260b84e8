"""Ways in which OpenSees reports success from a wrong state, and the right value for each."""

import dataclasses
import math
import re

import numpy as np
import pytest

import seismorisk as sr
from seismorisk.engines import _user_code
from seismorisk.engines.opensees import _engine, _equilibrium, _state_checks
from tests.support.motions import noise, oscillator
from tests.support.random_frames import Style, random_frame

STIFFNESS = 2 * 3 * 2e8 * 1e-4 / 3**3  # of two cantilevers, kN/m
PERIOD = 2 * math.pi * math.sqrt(30 / STIFFNESS)
RECORD, BRIEF = noise(1, seconds=3), sr.Settings(free_vibration=0)


def cantilevers(handler=("Plain",), mass="nodes", more=lambda ops: None, damping=0.05, g=9.80665):
    """Two 3 m columns whose tops are tied and carry 30 t, in kN and m."""
    ops = sr.opensees()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for tag, x in ((1, 0.0), (2, 5.0)):
        ops.node(tag, x, 0.0)
        ops.fix(tag, 1, 1, 1)
        ops.node(tag + 10, x, 3.0, "-mass", 15.0 * (mass == "nodes"), 0.0, 0.0)
        ops.element("elasticBeamColumn", tag, tag, tag + 10, 1.0, 2e8, 1e-4, 1)
        ops.load(tag + 10, 0.0, -147.0, 0.0)
    ops.equalDOF(11, 12, 1)
    if mass != "nodes":
        ops.uniaxialMaterial("Elastic", 1, 1.0)
        ops.section("Elastic", 1, 1.0, 1e-9, 1e-9)
        ops.beamIntegration("Legendre", 1, 1, 2)
        ops.element(mass[0], 3, 11, 12, *mass[1:], 30 / 5)
    ops.constraints("Transformation")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    ops.analyze(1)
    ops.loadConst("-time", 0.0)
    ops.rayleigh(2 * damping * 2 * math.pi / PERIOD, 0.0, 0.0, 0.0)
    ops.wipeAnalysis()
    ops.constraints(*handler)
    more(ops)
    return sr.Floors([1, 11], g=g)


def assert_exact(model):
    found = sr.time_history(model, RECORD, settings=BRIEF, histories=True)
    moved = oscillator(RECORD, PERIOD, 0.05, found.histories.time)[0]
    assert found.peak_drift == pytest.approx([np.abs(moved).max() / 3], rel=0.003)
    assert found.peak_floor_accel_g[0] == RECORD.pga_g


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "handler", [("Plain",), ("Transformation",), ("Penalty", 1e12, 1e12), ("Lagrange",), ("Auto",)]
)
def test_every_handler_gives_the_exact_period_and_response(handler):
    model = sr.load_model(cantilevers, handler=handler)
    assert sr.modal(model).periods_loaded == pytest.approx([PERIOD], rel=1e-5)
    assert_exact(model)


@pytest.mark.parametrize("penalty", [1e4, 1e22])
def test_a_penalty_that_is_too_soft_or_too_stiff_is_replaced(penalty):
    model = sr.load_model(cantilevers, handler=("Penalty", penalty, penalty))
    with pytest.warns(sr.SeismoriskWarning, match="Penalty constraint handler.*Plain is used"):
        assert_exact(model)


def test_a_chain_of_constraints_is_held():
    def chain(ops):
        ops.remove("mp", 12)
        ops.mass(11, 25.0, 0.0, 0.0)
        ops.mass(12, 5.0, 0.0, 0.0)
        ops.node(13, 2.5, 3.0)
        ops.fix(13, 0, 1, 1)
        ops.equalDOF(11, 13, 1)
        ops.equalDOF(13, 12, 1)

    model = sr.load_model(cantilevers, handler=("Transformation",), more=chain)
    with pytest.warns(sr.SeismoriskWarning, match="node 12 to node 13, which is constrained"):
        assert_exact(model)


def diaphragm_that_cannot_twist():
    ops = sr.opensees()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
    for tag, at in ((1, 0.0), (2, 5.0)):
        ops.node(tag, at, at, 0.0)
        ops.fix(tag, *[1] * 6)
        ops.node(tag + 10, at, at, 3.0)
        ops.element("elasticBeamColumn", tag, tag, tag + 10, 1.0, 2e8, 8e7, *[1e-4] * 3, 1)
    ops.node(9, 2.0, 2.0, 3.0, "-mass", 30.0, 30.0, *[0.0] * 4)
    ops.fix(9, 0, 0, 1, 1, 1, 1)
    ops.rigidDiaphragm(3, 9, 11, 12)
    ops.rayleigh(0.2 * math.pi / PERIOD, 0.0, 0.0, 0.0)
    ops.constraints("Transformation")
    return sr.Floors([1, 9], g=9.80665)


def test_a_diaphragm_whose_node_is_partly_fixed_is_held():
    with pytest.warns(sr.SeismoriskWarning, match="fixed in only some of the tied freedoms"):
        assert_exact(diaphragm_that_cannot_twist)
        curve = sr.pushover(diaphragm_that_cannot_twist, roof_drift=0.01, steps=5)
    assert curve.base_shear[-1] == pytest.approx(STIFFNESS * 0.03, rel=1e-4)


@pytest.mark.parametrize(
    "element",
    [
        ("elasticBeamColumn", 1e-9, 1.0, 1e-9, 1, "-mass"),
        ("ModElasticBeam2d", 1e-9, 1.0, 1e-9, 4.0, 4.0, 2.0, 1, "-rho"),
        ("forceBeamColumn", 1, 1, "-mass"),
        ("dispBeamColumn", 1, 1, "-mass"),
        ("Truss", 1e-9, 1, "-doRayleigh", 1, "-rho"),
        ("corotTruss", 1e-9, 1, "-doRayleigh", 1, "-rho"),
    ],
    ids=lambda element: element[0],
)
def test_mass_on_elements_is_shaken_once(element):
    model = sr.load_model(cantilevers, mass=element)
    assert sr.check_model(model).floor_masses == pytest.approx([0, 30])
    assert_exact(model)


def test_soft_pins_make_no_modes_of_their_own():
    def pins(ops):
        ops.uniaxialMaterial("Elastic", 9, 1e-9)
        for tag in range(100, 130):
            ops.node(tag, 0.0, 3.0)
            ops.fix(tag, 1, 1, 0)
            ops.element("zeroLength", tag, 11, tag, "-mat", 9, "-dir", 3)

    assert sr.modal(sr.load_model(cantilevers, more=pins)).periods == pytest.approx([PERIOD])


def test_the_sway_mode_is_found_behind_many_modes_that_are_not_shaken():
    def bouncing(ops):
        for tag in range(100, 130):
            ops.node(tag, 0.0, 0.0, "-mass", 0.0, 1e-3, 0.0)
            ops.fix(tag, 1, 0, 1)
            ops.uniaxialMaterial("Elastic", tag, 1e-5 * tag)
            ops.element("zeroLength", tag, 1, tag, "-mat", tag, "-dir", 2)

    found = sr.check_model(sr.load_model(cantilevers, more=bouncing))
    assert found.periods[np.argmax(found.mass_ratios)] == pytest.approx(PERIOD)


@pytest.mark.parametrize(
    ("material", "added"),
    [
        (("Viscous", 100.0, 1.0), 100 * PERIOD / (4 * math.pi * 30)),
        (("ViscousDamper", 1e5, 100.0, 0.5), 0),
    ],
)
def test_a_dashpot_counts_in_the_damping_and_no_damper_spoils_the_modes(material, added):
    def damper(ops):
        ops.uniaxialMaterial(material[0], 9, *material[1:])
        ops.node(21, 0.0, 3.0)
        ops.fix(21, 1, 1, 1)
        ops.element("zeroLength", 9, 21, 11, "-mat", 9, "-dir", 1)

    found = sr.check_model(sr.load_model(cantilevers, more=damper))
    assert found.periods == pytest.approx([PERIOD])
    assert found.damping_ratios == pytest.approx([0.05 + added])


def test_the_checks_leave_a_materials_stiffness_alone():
    """`Hysteretic` keeps the stiffness of the last motion that it was asked about."""

    def brace(ops):
        backbone = (STIFFNESS * 0.01, 0.01, STIFFNESS * 0.011, 0.1)
        ops.uniaxialMaterial(
            "Hysteretic", 9, *backbone, *(-x for x in backbone), 0.5, 0.5, 0.0, 0.0
        )
        ops.node(21, 0.0, 3.0)
        ops.fix(21, 1, 1, 1)
        ops.element("zeroLength", 9, 21, 11, "-mat", 9, "-dir", 1)

    assert sr.check_model(sr.load_model(cantilevers, more=brace)).periods == pytest.approx(
        [PERIOD / 2**0.5]
    )


def test_nodes_may_differ_in_their_freedoms():
    def bar(ops):
        ops.model("basic", "-ndm", 2, "-ndf", 2)
        ops.node(21, 8.0, 0.0)
        ops.node(22, 9.0, 0.0, "-mass", 1e-3, 0.0)
        ops.fix(21, 1, 1)
        ops.fix(22, 0, 1)
        ops.uniaxialMaterial("Elastic", 9, 1e3)
        ops.element("Truss", 9, 21, 22, 1.0, 9)

    assert_exact(sr.load_model(cantilevers, more=bar))


def rigid_end(inertia):
    """A 3.7 m column under a 300 mm rigid zone, in N and mm."""
    ops = sr.opensees()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    for tag, height in enumerate((0.0, 3700.0, 4000.0)):
        ops.node(tag, 0.0, height)
    ops.fix(0, 1, 1, 1)
    ops.mass(2, 25.0, 0.0, 0.0)
    ops.element("elasticBeamColumn", 1, 0, 1, 2e4, 2e5, 5e8, 1)
    ops.element("elasticBeamColumn", 2, 1, 2, 1e8, 2e5, inertia, 1)
    ops.rayleigh(1.0, 0.0, 0.0, 0.0)
    return sr.Floors([0, 2], g=9806.65)


def test_rounding_in_a_stiff_link_does_not_fail_a_step():
    model, stiffness = sr.load_model(rigid_end, inertia=1e16), 3 * 2e5 * 5e8 / (4000**3 - 300**3)
    w = math.sqrt(stiffness / 25)
    found = sr.time_history(model, RECORD, settings=BRIEF, histories=True)
    moved = oscillator(RECORD, 2 * math.pi / w, 1 / (2 * w), found.histories.time)[0]
    assert (found.outcome, found.rescues) == ("completed", 0)
    assert found.max_drift == pytest.approx(np.abs(moved).max() / 4, rel=0.003)
    assert sr.pushover(model).base_shear[-1] == pytest.approx(stiffness * 0.05 * 4000, rel=1e-3)


def test_modal_damping_from_a_wrong_eigenvalue_is_warned_of():
    def damp(ops):
        ops.rayleigh(0.0, 0.0, 0.0, 0.0)
        ops.eigen("-fullGenLapack", 1)
        ops.modalDamping(0.05)

    right = sr.check_model(sr.load_model(cantilevers, more=damp))
    assert (right.damping_ratios, right.warnings) == (pytest.approx([0.05]), ())
    wrong = sr.check_model(sr.load_model(cantilevers, more=damp, handler=("Penalty", 1e12, 1e12)))
    assert "own eigen command gives a first period of 6.28 s" in wrong.warnings[0]
    assert "modalDamping asks for 5.00%" in wrong.warnings[-1]


def in_this_process(model):
    """So that a test can take a cure away, and see what the checks then do."""
    _engine.start()
    ready, survey = _engine.survey(_user_code.pack(model))
    model = dataclasses.replace(ready, _parameters=model.parameters)
    return lambda record, settings: _engine.time_history(model, record, survey, settings, False)


def test_a_constraint_that_comes_apart_is_noticed_and_the_run_repeated(monkeypatch):
    style = Style(handler="Transformation", offsets="stiff", hinges="springs")
    run = in_this_process(sr.load_model(random_frame, seed=1, style=style))
    record, settings = noise(1, seconds=3, pga=1.0), sr.Settings(time_step=0.005, free_vibration=0)
    right = run(record, settings)
    monkeypatch.setattr(_equilibrium, "forget_failed_step", lambda _: None)
    repeated = run(record, settings)
    assert repeated.outcome == "completed"
    assert repeated.peak_drift == pytest.approx(right.peak_drift, rel=1e-3)
    monkeypatch.setattr(_state_checks, "stricter", lambda setup: setup)
    failed = run(record, settings)
    assert failed.outcome == "not_converged"
    assert "OpenSees did not hold rigidDiaphragm between nodes" in failed.message


def knee(ultimate):
    """A column and a beam, each joined to one corner by a hinge that breaks at `ultimate`."""
    ops = sr.opensees()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    for tag, point in enumerate([(0.0, 0.0), *[(0.0, 3.0)] * 3, (4.0, 3.0)], start=1):
        ops.node(tag, *point)
    ops.fix(1, 1, 1, 1)
    ops.fix(5, 0, 1, 0)
    ops.mass(3, 40.0, 0.0, 0.0)
    for end, strength in ((2, 100.0), (4, 101.0)):
        ops.uniaxialMaterial("Steel01", 10 + end, strength, 1e6, 1e-4)
        ops.uniaxialMaterial("MinMax", end, 10 + end, "-min", -ultimate, "-max", ultimate)
        ops.element("zeroLength", end, 3, end, "-mat", end, "-dir", 3)
        ops.equalDOF(3, end, 1, 2)
    ops.element("elasticBeamColumn", 1, 1, 2, 0.01, 2e8, 2e-4, 1)
    ops.element("elasticBeamColumn", 3, 4, 5, 0.01, 2e8, 4e-4, 1)
    ops.rayleigh(0.5, 0.0, 0.0, 0.0)
    return sr.Floors([1, 3], g=9.81)


@pytest.mark.parametrize("seed", range(3))
def test_no_joint_spins_to_a_false_equilibrium(seed, monkeypatch):
    """The true motion never nears the hinges' end, so hinges with no end give the answer."""
    record, settings = noise(seed, pga=0.8), sr.Settings(time_step=0.01, free_vibration=0)
    right = sr.time_history(sr.load_model(knee, ultimate=1e6), record, settings=settings)
    run = in_this_process(sr.load_model(knee, ultimate=0.06))
    assert run(record, settings).max_drift == pytest.approx(right.max_drift, rel=0.01)
    monkeypatch.setattr(_state_checks.EnergyCheck, "fails", lambda *_: False)
    assert run(record, settings).max_drift > 1.3 * right.max_drift


@pytest.mark.parametrize("steps", [4, 20])
def test_no_joint_spins_in_a_pushover(steps):
    models = (sr.load_model(knee, ultimate=end) for end in (1e6, 0.06))
    right, found = (sr.pushover(model, roof_drift=0.03, steps=steps) for model in models)
    assert found.outcome == right.outcome
    assert found.base_shear[-1] == pytest.approx(right.base_shear[-1], rel=1e-4)


def test_a_hinge_that_really_breaks_is_no_false_equilibrium():
    def with_a_weak_spring(ops):
        ops.node(21, 0.0, 3.0)
        ops.fix(21, 1, 1, 1)
        ops.uniaxialMaterial("Elastic", 8, 1e4)
        ops.uniaxialMaterial("MinMax", 9, 8, "-min", -0.004, "-max", 0.004)
        ops.element("zeroLength", 9, 21, 11, "-mat", 9, "-dir", 3)

    model = sr.load_model(cantilevers, more=with_a_weak_spring)
    curve = sr.pushover(model, roof_drift=0.03)
    assert curve.base_shear[-1] == pytest.approx(STIFFNESS * 0.09, rel=1e-6)
    found = sr.time_history(model, RECORD, scale=3, settings=BRIEF)
    assert found.outcome == "completed"
    assert found.max_drift > 0.01
    assert found.rescues < 5


def push(ops):
    ops.timeSeries("Linear", 2)
    ops.pattern("Plain", 2, 2)
    ops.load(11, 1.0, 0.0, 0.0)
    ops.integrator("DisplacementControl", 11, 1, 0.01)
    ops.analysis("Static")
    ops.analyze(3)


def ignored_mass(ops):
    ops.element("ModElasticBeam2d", 9, 11, 12, 1.0, 1.0, 1.0, 4.0, 4.0, 2.0, 1, "-mass", 1.0)


def unapplied_load(ops):
    ops.pattern("Plain", 2, 1)
    ops.load(11, 0.0, -100.0, 0.0)


def more_gravity(ops, hold=True):
    ops.timeSeries("Linear", 2)
    ops.pattern("Plain", 2, 2)
    ops.load(11, 0.0, -2000.0 if hold else -1.0, 0.0)
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    ops.analyze(1)
    if hold:
        ops.loadConst("-time", 0.0)


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"damping": 0.0}, "no damping"),
        ({"damping": 5.0}, "500% damping"),
        ({"more": push}, "lateral load of 45.3% of its weight.*pushover"),
        ({"more": ignored_mass}, "OpenSees ignores the mass of element 9"),
        ({"more": unapplied_load}, "pattern 2 are never applied"),
        ({"more": more_gravity}, "7.8 times the mass times g"),
        ({"more": lambda ops: more_gravity(ops, hold=False)}, "Gravity is not held"),
    ],
)
def test_a_likely_slip_is_warned_of(changes, warning):
    with pytest.warns(sr.SeismoriskWarning) as caught:
        sr.time_history(sr.load_model(cantilevers, **changes), RECORD, scale=0.1, settings=BRIEF)
    assert any(re.search(warning, str(w.message)) for w in caught)


def moving_support(ops):
    ops.pattern("MultipleSupport", 2)
    ops.groundMotion(1, "Plain", "-disp", 1)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"g": 386.1}, "0.0762 m tall.*If it is in m, then g is 9.807"),
        ({"g": 32.2}, "If it is in m"),
        ({"g": 9810.0}, "If it is in m"),
        ({"more": moving_support}, r"applies a ground motion \(MultipleSupport\)"),
        ({"more": lambda ops: ops.node(777, 2.0, 2.0)}, "Node 777 is loose"),
        (
            {"more": lambda ops: ops.fix(12, 1, 0, 0), "handler": ("Transformation",)},
            "node 12 is fixed",
        ),
    ],
)
def test_a_model_that_contradicts_itself_is_refused(changes, message):
    with pytest.raises(sr.InputError, match=message):
        sr.time_history(sr.load_model(cantilevers, **changes), RECORD)


def test_a_check_goes_on_past_a_loose_node():
    found = sr.check_model(sr.load_model(cantilevers, more=lambda ops: ops.node(777, 2.0, 2.0)))
    assert found.periods == pytest.approx([PERIOD])
    assert [text[:17] for text in found.warnings] == ["Node 777 is loose"]


def test_a_wide_single_story_is_measured_by_its_height():
    """Its floor node is further from its base node in plan than in height."""
    floors = random_frame(9, Style())
    height = sr.opensees().nodeCoord(floors.nodes[1], 3)
    assert sr.opensees().nodeCoord(floors.nodes[1], 2) > height
    found = sr.check_model(sr.load_model(random_frame, seed=9, style=Style()))
    assert found.story_heights_m == pytest.approx([height])
