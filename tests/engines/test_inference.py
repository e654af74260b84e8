"""The floors and the unit of scripts whose right answer is known from how they are written."""

import numpy as np
import pytest

import seismorisk as sr
from tests.support.motions import noise

FRAME = """
import openseespy.opensees as ops

metre = 1.0
heights = [4.5, 3.2, 3.2]
masses = [60.0, 60.0, 45.0]
gravity = 1.0
pieces = 1
piece_mass = 0.0
isolator = None
isolated_floor = 0
slab = 30.0
extra = "pass"

ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.geomTransf("Linear", 1)
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
ops.uniaxialMaterial("Steel01", 1, 60.0, 3000.0 / metre, 0.2)
ops.uniaxialMaterial("Elastic", 2, 1e7 / metre)
ops.uniaxialMaterial("Elastic", 3, 1e7 * metre)
tags = iter(range(1000, 2000))


def node(tag, x, y, mass=0.0):
    ops.node(tag, x * metre, y * metre, "-mass", mass / metre, 0.0, 0.0)
    if mass and gravity:
        ops.load(tag, 0.0, -9.81 * mass * gravity, 0.0)
    return tag


def member(a, b):
    section = 0.05 * metre**2, 2e8 / metre**2, 1e-3 * metre**4
    ops.element("elasticBeamColumn", next(tags), a, b, *section, 1)


y, below = 0.0, [node(1, 0.0, 0.0), node(2, 6.0, 0.0)]
ops.fix(1, 1, 1, 1)
ops.fix(2, 1, 1, 1)
for floor, (height, mass) in enumerate(zip(heights, masses)):
    if isolator is not None and floor == isolated_floor:
        y += isolator
        above = [node(901 + k, 6.0 * k, y, slab / 2) for k in (0, 1)]
        for ends in zip(below, above):
            if isolator:
                ops.element("twoNodeLink", next(tags), *ends, "-mat", 2, 1, 3, "-dir", 1, 2, 3)
            else:
                ops.element("zeroLength", next(tags), *ends, "-mat", 1, 2, 3, "-dir", 1, 2, 3)
        member(*above)
        below = above
    tops = [node(100 * floor + 101 + k, 6.0 * k, y + height, mass / 2) for k in (0, 1)]
    for k in (0, 1):
        levels = [y + height * n / pieces for n in range(1, pieces)]
        inner = [node(next(tags), 6.0 * k, level, piece_mass) for level in levels]
        line = [below[k], *inner, tops[k]]
        for ends in zip(line, line[1:]):
            member(*ends)
    member(*tops)
    y, below = y + height, tops
exec(extra)
ops.rayleigh(0.3, 0.0, 0.002, 0.0)
"""
STICK = """
from openseespy.opensees import *

spacing = 0.0
g = 386.1
model("basic", "-ndm", 1, "-ndf", 1)
uniaxialMaterial("Elastic", 1, 400.0)
node(7, 0.0)
fix(7, 1)
for count, (below, tag) in enumerate([(7, 3), (3, 9), (9, 5)], start=1):
    node(tag, spacing * count, "-mass", 386.1 / g)
    element("zeroLength", tag, below, tag, "-mat", 1, "-dir", 1)
rayleigh(0.5, 0.0, 0.0, 0.0)
"""
FLOORS, HEIGHTS = (1, 101, 201, 301), (4.5, 3.2, 3.2)


@pytest.fixture
def script(tmp_path):
    def load(text=FRAME, options=None, **variables):
        (tmp_path / "model.py").write_text(text)
        return sr.load_script(tmp_path / "model.py", **options or {}).with_parameters(**variables)

    return load


@pytest.mark.parametrize("gravity", [1.0, 0.2, 0.0])
@pytest.mark.parametrize(
    ("unit", "metres"), [("m", 1), ("cm", 0.01), ("mm", 0.001), ("in", 0.0254), ("ft", 0.3048)]
)
def test_every_unit_is_found_with_all_some_or_none_of_the_weight(script, unit, metres, gravity):
    model = script(metre=1 / metres, gravity=gravity)
    try:
        found = sr.check_model(model)
    except sr.InputError as error:
        assert gravity == 0.2 and "not clear" in str(error)  # that weight may fit another unit
        return
    assert (found.length_unit, found.floors) == (unit, FLOORS)
    assert found.story_heights_m == pytest.approx(HEIGHTS)
    assert found.g == pytest.approx(sr.units.g / metres)
    assert np.multiply(found.floor_masses, found.g) == pytest.approx(
        np.multiply([0, 60, 60, 45], sr.units.g)
    )
    assert found.floor_loads == pytest.approx(np.multiply([0, 60, 60, 45], 9.81 * gravity))
    assert len(found.warnings) == (gravity == 0.2)


@pytest.mark.parametrize("seed", range(12))
def test_a_random_frame_is_read_rightly_or_refused(script, seed):
    rng = np.random.default_rng(seed)
    count, metres = rng.integers(1, 7), rng.choice([1, 0.01, 0.001, 0.0254, 0.3048])
    heights = rng.uniform(2.5, 6, count).tolist()
    model = script(
        metre=1 / metres,
        heights=heights,
        masses=rng.uniform(20, 80, count).tolist(),
        gravity=float(rng.choice([0, 0.7, 1, 1.2])),
        pieces=int(rng.integers(1, 5)),
        piece_mass=float(rng.choice([0, 0.5, 8])),
    )
    try:
        found = sr.check_model(model)
    except sr.InputError as error:
        assert "--length-unit" in str(error)
        return
    assert found.story_heights_m == pytest.approx(heights)


def test_a_unit_that_the_evidence_leaves_open_is_asked_for(script):
    changes = {"metre": 100.0, "heights": [2.5] * 3, "gravity": 0.0}  # 250 cm, or 250 in
    with pytest.raises(sr.InputError, match=r"250 high, which fits cm or in.*--length-unit"):
        sr.check_model(script(**changes))
    found = sr.check_model(script(options={"length_unit": "cm"}, **changes))
    assert (found.story_heights_m, found.inferred) == ((2.5,) * 3, ("floors",))
    assert sr.check_model(script(FRAME + "g = 981\n", **changes)).length_unit == "cm"


def test_a_unit_that_the_model_contradicts_is_refused(script):
    with pytest.raises(sr.InputError, match=r"length unit in, a story is 0.0813 m tall"):
        sr.check_model(script(options={"length_unit": "in"}))
    with pytest.raises(sr.InputError, match=r"fits m.*own g is that for in"):
        sr.check_model(script(FRAME + "g = 386.1\n", gravity=0.0))


TUNED = """
node(500, 0.0, y, 6.0); ops.fix(500, 0, 0, 1); ops.uniaxialMaterial("Elastic", 9, 500.0)
ops.element("zeroLength", 9, 301, 500, "-mat", 9, 2, "-dir", 1, 2)
"""
MAST = "member(301, node(500, 0.0, y + 5, 0.5))"
STOP = """
node(500, 0.0, 4.5); ops.fix(500, 1, 1, 1); ops.uniaxialMaterial("Elastic", 9, 100.0)
ops.element("zeroLength", 9, 500, 101, "-mat", 9, "-dir", 1)
"""
PANELS = """
for k, level in enumerate((4.5, 7.7, 10.9), start=1):
    ops.mass(100 * k + 1, 0.0, 0.0, 0.0); ops.mass(100 * k + 2, 0.0, 0.0, 0.0)
    member(100 * k + 1, node(500 + k, 0.0, level + 0.35, 50.0))
"""


@pytest.mark.parametrize(
    "extra", [TUNED, MAST, STOP, PANELS], ids=["TMD", "mast", "stop", "panels"]
)
def test_what_is_not_a_floor_is_passed_over(script, extra):
    assert sr.check_model(script(extra=extra)).floors == FLOORS


def tower(mass, beams):
    return f"""
for k, level in enumerate((14.0, 17.0)):
    pair = [node(401 + 100 * k + n, 1.5 * n, level, {mass}) for n in range(1 + {beams})]
    for n, top in enumerate(pair):
        member((301 if k == 0 else 401 + n), top)
    if {beams}:
        member(*pair)
"""


@pytest.mark.parametrize("extra", [tower(1.0, True), tower(8.0, False)], ids=["frame", "wall"])
def test_a_narrow_light_tower_on_a_podium_has_stories(script, extra):
    assert sr.check_model(script(extra=extra)).floors == (*FLOORS, 401, 501)


@pytest.mark.parametrize("heights", [[12.0, 3.3, 3.3], [10.0, 2.8], [2.6, 9.0], [8.0]])
def test_a_tall_story_hides_no_other(script, heights):
    found = sr.check_model(script(heights=heights, masses=[50.0] * len(heights)))
    assert found.story_heights_m == pytest.approx(heights)


def test_a_pitched_roof_is_not_a_story_and_a_roof_truss_is_asked_about(script):
    ridge = "top = node(500, 3.0, y + 1.8, 30.0); member(301, top); member(302, top)"
    assert sr.check_model(script(extra=ridge)).floors == FLOORS
    with pytest.raises(sr.InputError, match="a story of only 2 m"):
        sr.check_model(script(heights=[6.0, 2.0], masses=[20.0, 20.0]))


def test_a_hall_with_no_weight_may_be_in_metres_or_in_feet(script):
    with pytest.raises(sr.InputError, match="8 high, which fits ft or m"):
        sr.check_model(script(heights=[8.0], masses=[50.0], gravity=0.0))


def test_bearings_on_top_of_columns_are_an_isolation_level(script):
    bearings = FRAME.replace(
        """"twoNodeLink", next(tags), *ends, "-mat", 2, 1, 3, "-dir", 1, 2, 3)""",
        """"elastomericBearingPlasticity", next(tags), *ends, 3000.0, 50.0, 0.2, 0.0, 2.0,
                            "-P", 2, "-Mz", 3)""",
    ).replace("    member(*tops)", "    if mass:\n        member(*tops)")
    found = sr.check_model(
        script(bearings, isolator=0.3, isolated_floor=1, masses=[0.0, 60.0, 45.0])
    )
    assert found.isolation_levels == ((101, 901),)
    assert found.story_heights_m == pytest.approx(HEIGHTS)


def test_an_error_that_ends_opensees_is_given_with_its_line(script):
    with pytest.raises(sr.InputError, match=r"(?s)model\.py, line \d+.*length"):
        sr.check_model(script(extra="member(101, node(500, 0.0, 4.5))"))


def test_a_floor_acceleration_is_read_where_the_mass_is(script):
    models = script(extra=PANELS), script(options={"floors": [1, 501, 502, 503]}, extra=PANELS)
    beside, at = (sr.time_history(model, noise(1, seconds=2)) for model in models)
    assert beside.peak_floor_accel_g == at.peak_floor_accel_g


def test_a_floor_without_mass_is_asked_about(script):
    with pytest.raises(sr.InputError, match=r"height 7.7 it has beams.*--floors"):
        sr.check_model(script(masses=[60.0, 0.0, 45.0]))
    model = script(options={"floors": FLOORS}, masses=[60.0, 0.0, 45.0])
    assert sr.check_model(model).story_heights_m == pytest.approx(HEIGHTS)


@pytest.mark.parametrize(("height", "slab"), [(0.0, 30.0), (0.4, 30.0), (0.0, 0.0)])
def test_an_isolation_level_is_not_a_story(script, height, slab):
    model = script(isolator=height, slab=slab)
    found = sr.check_model(model)
    assert (found.floors, found.isolation_levels) == ((901, *FLOORS[1:]), ((1, 901),))
    assert found.story_heights_m == pytest.approx(HEIGHTS)
    run = sr.time_history(model, noise(1, pga=0.8), histories=True)
    assert run.outcome == "completed"
    assert len(run.peak_drift) == 3 == len(run.peak_floor_accel_g) - 1
    assert run.peak_extra["isolator_displacement"] > 0.05 > 10 * run.max_drift
    assert max(run.peak_floor_accel_g) < 2.0
    moved = run.histories.floor_displacement
    assert run.histories.extra["isolator_displacement"] == pytest.approx(moved[:, 0])
    assert run.histories.drift == pytest.approx(np.diff(moved) / HEIGHTS)
    assert sr.pushover(model, roof_drift=0.01, steps=10).drift.shape == (11, 3)


def test_an_isolation_level_part_way_up(script):
    found = sr.check_model(script(isolator=0.4, isolated_floor=1))
    assert (found.floors, found.isolation_levels) == ((1, 901, 201, 301), ((101, 901),))
    assert found.story_heights_m == pytest.approx(HEIGHTS)
    with pytest.raises(sr.InputError, match="slide on one another"):
        sr.check_model(script(isolator=0.0, isolated_floor=1, slab=60.0))
    listed = {"floors": [1, 101, 901, 201, 301]}
    found = sr.check_model(script(options=listed, isolator=0.0, isolated_floor=1))
    assert found.isolation_levels == ((101, 901),)


def test_a_stick_takes_its_heights_from_the_user_or_from_its_coordinates(script):
    for spacing in (0.0, 1.0):
        with pytest.raises(sr.InputError, match="--story-heights"):
            sr.check_model(script(STICK, {"length_unit": "in"}, spacing=spacing))
    with pytest.raises(sr.InputError, match=r"nodes 7, 3, 9, 5. Give 3"):
        sr.check_model(script(STICK, {"story_heights": [150] * 2}))
    with pytest.raises(sr.InputError, match="own g is that for in"):
        sr.check_model(script(STICK, {"story_heights": [3.5] * 3}))
    for options, spacing in (({"story_heights": [150] * 3}, 0.0), ({}, 150.0)):
        found = sr.check_model(script(STICK, options, spacing=spacing))
        assert (found.floors, found.length_unit) == ((7, 3, 9, 5), "in")
        assert found.story_heights_m == pytest.approx([3.81] * 3)
        # A uniform shear building: w = 2 sqrt(k / m) sin((2j - 1) pi / (2 (2n + 1))).
        assert found.periods == pytest.approx(np.pi / 20 / np.sin(np.pi * np.array([1, 3, 5]) / 14))
        assert found.damping_ratios == pytest.approx(0.5 * np.array(found.periods) / (4 * np.pi))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"floors": [1]}, "two or more"),
        ({"floors": [1, 999]}, "node 999"),
        ({"floors": [1, 201, 101]}, "must rise"),
        ({"length_unit": "yard"}, "m, cm, mm, in, ft"),
        ({"direction": 2}, "vertical"),
        ({"direction": 3}, "2 dimensions"),
        ({"story_heights": [-3.0]}, "positive numbers"),
    ],
)
def test_bad_options_are_refused(script, options, message):
    with pytest.raises(sr.InputError, match=message):
        sr.check_model(script(options=options))
