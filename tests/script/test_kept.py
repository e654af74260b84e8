"""What is kept of a script, and what is left out."""

import pytest

from seismorisk.errors import InputError
from tests.script.parts import (
    COLUMN,
    DAMPING,
    HOLD,
    IMPORT,
    LATERAL,
    LOADS,
    MODEL,
    MOTION,
    OMEGA,
    PUSHOVER,
    SHAKING,
    SHORTENING,
    STATIC,
    STIFFNESS,
    TRANSIENT,
    given,
    next_line,
)

UNDER_GRAVITY = pytest.approx([0.0, -SHORTENING, 0.0], abs=1e-12)
LATERAL_ANALYSES = {
    "displacement control": PUSHOVER,
    "load control": LATERAL + "ops.integrator('LoadControl', 0.3)\nops.analyze(100)\n",
    "load control to a target": LATERAL + "while ops.nodeDisp(2, 1) < 0.03: ops.analyze(1)\n",
    "until it fails": LATERAL
    + "ops.test('NormUnbalance', -1.0, 1)\nops.integrator('DisplacementControl', 2, 1, 0.007)\n"
    + "while ops.analyze(1) == 0: pass\n",
    "arc length": LATERAL + "ops.integrator('ArcLength', 0.005, 1e-4)\nops.analyze(10)\n",
    "imposed": "ops.pattern('Plain', 2, 1)\nops.sp(2, 1, 0.05)\nops.wipeAnalysis()\n"
    + STATIC.replace("Plain", "Transformation")
    + "ops.analyze(10)\n",
    "wind on the column": "ops.pattern('Plain', 2, 1)\n"
    + "ops.eleLoad('-ele', 1, '-type', '-beamUniform', 15.0)\nops.analyze(10)\n",
    "removed": PUSHOVER + "ops.remove('loadPattern', 2)\nops.setTime(0.0)\n",
    "needs real results": PUSHOVER + "assert 20 < ops.getLoadFactor(2) < 40\n",
    "imposed as a motion": "ops.pattern('MultipleSupport', 2)\n"
    + "ops.groundMotion(1, 'Plain', '-disp', 1)\nops.imposedMotion(2, 1, 1)\n"
    + LATERAL.replace('Plain", 2', 'Plain", 4'),
    "spectrum": DAMPING.split("ops.rayleigh")[0]
    + "ops.modalProperties()\nops.timeSeries('Constant', 9, '-factor', 9.0)\n"
    + "ops.responseSpectrumAnalysis(9, 1)\n",
}


def test_keeps_the_model_its_gravity_and_damping_set_after_the_motion(record, tip):
    recorder = "ops.recorder('Node', '-file', 'u.out', '-node', 2, '-dof', 1, 'disp')\n"
    recording = record(MODEL + recorder + SHAKING + "raise RuntimeError('never reached')")
    names = [command[0] for command in recording.commands]
    assert names[names.index("element") + 1 :] == [
        *("timeSeries", "pattern", "load", "constraints", "system", "test", "integrator"),
        *("analysis", "analyze", "loadConst", "rayleigh"),
    ]
    assert given(recording, "rayleigh")[0][0] == pytest.approx(0.1 * OMEGA)
    assert tip(recording) == UNDER_GRAVITY
    assert (recording.directions, recording.motion_factors) == ((1,), (9.81,))
    assert f"its recorders (frame.py, line {next_line(MODEL)})" in recording.left_out
    assert recording.warnings == ()


@pytest.mark.parametrize("lateral", LATERAL_ANALYSES.values(), ids=LATERAL_ANALYSES)
def test_a_lateral_analysis_changes_neither_the_model_nor_its_damping(record, lateral):
    without = record(MODEL + SHAKING)
    recording = record(MODEL + lateral + SHAKING)
    assert recording.commands == without.commands
    assert any("lateral" in part or "spectrum" in part for part in recording.left_out)


def test_a_pushover_is_not_really_run(record):
    # A real analysis cannot meet this tolerance.
    impossible = "ops.test('NormUnbalance', 1e-30, 1)\n"
    checked = PUSHOVER.replace("ops.analyze(1)", "assert ops.analyze(1) == 0")
    recording = record(MODEL + impossible + checked)
    assert (recording.directions, recording.warnings) == ((1,), ())


def test_a_script_that_fails_on_made_up_results_after_its_last_analysis_is_not_run_again(record):
    recording = record(MODEL + PUSHOVER + "assert 20 < ops.getLoadFactor(2) < 40")
    assert (recording.commands, recording.warnings) == (record(MODEL).commands, ())
    assert "the pushover's results" in recording.left_out[-1]


def test_initial_conditions_are_left_out(record):
    start = "ops.setNodeVel(2, 1, 0.5, '-commit'); ops.setNodeDisp(2, 1, 0.05, '-commit')"
    assert record(MODEL + start + SHAKING).commands == record(MODEL + SHAKING).commands


def test_an_oscillator_that_is_shaken_before_the_building_gives_a_warning(record):
    assert "has another model" in record(MODEL + SHAKING + MODEL).warnings[0]


@pytest.mark.parametrize("use", ["ops.rayleigh(k, 0, 0, 0)", "ops.mass(2, k, 0, 0)"])
@pytest.mark.parametrize("read", ["ops.getLoadFactor(2)", "float(open('v.out').read().split()[0])"])
def test_a_model_made_from_the_results_of_a_pushover_gets_the_real_ones(record, read, use):
    recorder = "ops.recorder('Node', '-file', 'v.out', '-time', '-closeOnWrite', '-node', 2, "
    recorder += "'-dof', 1, 'disp')\n"
    push = "ops.integrator('DisplacementControl', 2, 1, 0.001)\nops.analyze(1)\n"
    recording = record(f"{MODEL}{recorder}{LATERAL}{push}k = {read} / 0.001\n{use}\n")
    assert max(recording.commands[-1][1:]) == pytest.approx(OMEGA**2 * 10.0, rel=1e-4)


def test_keeps_the_building_among_several_models(record):
    section = COLUMN.replace("ops.mass(2, 10.0, 0.0, 0.0)", "") + LOADS + STATIC + HOLD + PUSHOVER
    expected = record(MODEL).commands
    assert record(IMPORT + section + MODEL + PUSHOVER + MODEL).commands == expected
    assert record(MODEL + section + "ops.wipe()\nexit()").commands == expected


def test_stops_in_the_first_turn_of_a_loop_over_records_whatever_it_catches(record):
    body = (MODEL + SHAKING).replace("0.1 * omega", "scale").replace("\n", "\n        ")
    recording = record(f"for scale in (1, 2):\n    try:\n        {body}\n    except:\n        pass")
    assert given(recording, "rayleigh") == [(1, 0.0, 0.0, 0.0)]


@pytest.mark.parametrize(
    "after",
    [
        "ops.reset()",
        "ops.remove('loadPattern', 2); ops.reset()\n"
        + "ops.integrator('LoadControl', 0.0); ops.analyze(1)",
        "ops.remove('loadPattern', 1); ops.remove('loadPattern', 2); ops.reset()",
        "ops.remove('loadPattern', 1); ops.remove('loadPattern', 2); ops.reset()\n"
        + f"ops.remove('timeSeries', 1); ops.wipeAnalysis(){LOADS}{STATIC}{HOLD}",
    ],
)
def test_gravity_is_still_there_after_a_reset(record, tip, after):
    assert tip(record(MODEL + PUSHOVER + after)) == UNDER_GRAVITY


@pytest.mark.parametrize("rest", ["ops.loadConst('-time', 0.0)" + SHAKING, STATIC + PUSHOVER])
def test_gravity_that_is_never_analysed_is_kept_unheld(record, rest):
    recording = record(IMPORT + COLUMN + LOADS.replace("Linear", "Constant") + rest)
    assert given(recording, "load") == [(2, 0.0, -98.1, 0.0)]
    assert given(recording, "analyze") == given(recording, "loadConst") == []


@pytest.mark.parametrize(
    "loads", [LOADS + LATERAL.replace("1.0", "25.0"), LOADS.replace("2, 0.0", "2, 25.0")]
)
def test_only_gravity_is_kept_from_loads_that_are_analysed_together(record, tip, loads):
    recording = record(IMPORT + COLUMN + loads + STATIC + HOLD + SHAKING)
    assert tip(recording) == UNDER_GRAVITY
    assert given(recording, "rayleigh")[0][0] == pytest.approx(0.1 * OMEGA)
    assert "lateral loads" in recording.warnings[0]


def test_a_notional_load_stays_with_gravity(record, tip):
    recording = record(MODEL.replace("2, 0.0, -98.1", "2, 0.2, -98.1"))
    assert tip(recording)[0] == pytest.approx(0.2 / (OMEGA**2 * 10.0))


@pytest.mark.parametrize("up", [1, 2])
def test_finds_the_vertical_axis_in_three_dimensions(record, in_worker, up):
    side = 3 - up
    script = f"""{IMPORT}
def along(axis, value, size):
    return [value if k == axis else 0.0 for k in range(size)]
ops.model("basic", "-ndm", 3, "-ndf", 6)
for tag, (x, z) in enumerate([(0, 0), (4, 0), (0, 3), (4, 3)], 1):
    ops.node(tag, *(a + b for a, b in zip(along({side}, x, 3), along({up}, z, 3))))
ops.geomTransf("Linear", 1, 1, 0, 0)
for tag, ends in enumerate([(1, 3), (2, 4), (3, 4)], 1):
    ops.element("elasticBeamColumn", tag, *ends, 0.1, 3e7, 1e7, 1e-3, 1e-3, 1e-3, 1)
ops.fix(1, *[1] * 6); ops.fix(2, *[1] * 6); ops.mass(3, 1, 1, 1, 0, 0, 0)
ops.timeSeries("Linear", 1); ops.pattern("Plain", 1, 1)
ops.eleLoad("-ele", 3, "-type", "-beamUniform", {-5.0 if up == 1 else 5.0}, 0.0)
{STATIC}{HOLD}
ops.pattern("Plain", 2, 1); ops.load(3, *along({side}, -50.0, 6)); ops.analyze(10)
"""
    recording = record(script)
    _, reaction = in_worker(
        "replay", recording.commands, ("reactions",), ("nodeReaction", 1, up + 1)
    )
    assert abs(reaction) == pytest.approx(10.0)
    assert recording.directions == (side + 1,)


def test_a_retry_finishes_gravity_and_the_failed_step_is_not_kept(record, tip):
    retry = """
ops.analyze(4)
ops.test("NormUnbalance", -1.0, 1)
assert ops.analyze(6) != 0
ops.test("NormDispIncr", 1e-10, 20)
ops.integrator("LoadControl", 0.05)
ops.analyze(STEPS)
"""
    start = IMPORT + COLUMN + LOADS + STATIC
    assert tip(record(start + retry.replace("STEPS", "12"))) == UNDER_GRAVITY
    for steps in ("0", "1"):
        with pytest.raises(InputError, match=rf"line {next_line(start) + 3}: the gravity analysis"):
            record(start + retry.replace("STEPS", steps) + SHAKING)


def test_modal_damping_keeps_its_eigen_and_other_eigens_go(record):
    eigen = "ops.eigen('-fullGenLapack', {})\n"
    text = MODEL + eigen.format(2) + MOTION + eigen.format(1) + "ops.modalDamping(0.05)" + TRANSIENT
    assert record(text).commands[-2:] == (("eigen", "-fullGenLapack", 1), ("modalDamping", 0.05))


def test_keeps_the_last_constraint_handler_and_the_one_that_gravity_used(record):
    recording = record(MODEL + SHAKING.replace('ts("Plain")', 'ts("Penalty", 1e12, 1e12)'))
    assert given(recording, "constraints") == [("Plain",), ("Penalty", 1e12, 1e12)]


@pytest.mark.parametrize("freed", ["from the start", "before", "after"])
def test_a_support_that_is_freed_for_its_motion_stays_fixed(record, in_worker, freed):
    model, freeing = IMPORT + COLUMN, "\nops.remove('sp', 1, 1)"
    if freed == "from the start":
        model = IMPORT + COLUMN.replace("fix(1, 1, 1, 1)", "fix(1, 0, 1, 1)")
    motion = MOTION.split("ops.pattern")[0] + (
        "ops.pattern('MultipleSupport', 3)\nops.groundMotion(1, 'Plain', '-accel', 3)\n"
        "ops.imposedMotion(1, 1, 1)"
    )
    motion = {"before": freeing + motion, "after": motion + freeing}.get(freed, motion)
    recording = record(model + motion + DAMPING + TRANSIENT)
    assert sorted(*in_worker("replay", recording.commands, ("getFixedDOFs", 1))) == [1, 2, 3]
    assert given(recording, "rayleigh")[0][0] == pytest.approx(0.1 * (STIFFNESS / 10.0) ** 0.5)
    assert given(recording, "pattern") == given(recording, "timeSeries") == []


def test_commands_hold_plain_values_and_no_path(record, tip):
    ramp = '"Path", np.int64(1), "-dt", np.float32(1), "-filePath", "ramp.txt"'
    text = "import numpy as np\n" + MODEL.replace('"Linear", 1', ramp)
    with pytest.raises(InputError, match=r"time series from ramp\.txt, which is missing"):
        record(text)
    recording = record(text, {"ramp.txt": "0\n1\n1\n"})
    assert given(recording, "timeSeries") == [("Path", 1, "-dt", 1.0, "-values", 0.0, 1.0, 1.0)]
    assert {type(value) for command in recording.commands for value in command} == {str, int, float}
    assert tip(recording) == UNDER_GRAVITY
