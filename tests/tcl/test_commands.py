"""Nodes, loads, damping and analyses, where Tcl OpenSees and OpenSeesPy differ."""

import math

import pytest

from tests.tcl.parts import COLUMN, SPACE, STATIC, TRANSIENT, named

OMEGA_SQUARED = 3 * 2e7 * 1e-3 / 3**3 / 2


@pytest.mark.parametrize(("ndm", "ndf"), [(1, 1), (2, 3), (3, 6)])
def test_the_default_count_of_freedoms(run, ndm, ndf):
    result = run(f"model Basic -NDM {ndm}\nwipe all\nnode 1 0 0 0\nset n [llength [nodeDisp 1]]")
    assert result.variables["n"] == ndf


def test_fix_takes_any_count_of_flags_and_repeats(run):
    result = run(f"""{COLUMN}fix 2 0 1
fix 2 0 1 1 0 0 0
fix 9 1 1 1
set fixed [lsort [getFixedDOFs 2]]""")
    assert result.variables["fixed"] == [2, 3]
    assert result.warnings == [
        "`fix` names a node that does not exist, so it does nothing (frame.tcl, line 9)."
    ]


def test_mass_follows_its_node_and_not_the_last_model_command(record, in_worker):
    recording = record(f"{COLUMN}model basic -ndm 2 -ndf 2\nmass 2 1 2 3\nnode 3 1 1")
    assert in_worker("ask", recording.commands, "nodeMass", 2) == [1, 2, 3]
    assert in_worker("ask", recording.commands, "nodeDisp", 3) == [0, 0]


def test_the_node_that_a_joint_adds_can_take_mass(run):
    result = run("""model basic -ndm 2
node 1 1 0; node 2 0 1; node 3 -1 0; node 4 0 -1
uniaxialMaterial Elastic 1 1.
element Joint2D 1 1 2 3 4 5 1 0
mass 5 2 3 0 0
set masses [nodeMass 5]""")
    assert result.variables["masses"] == [2, 3, 0, 0]


def test_a_second_model_command_frees_the_tags_of_series_and_transformations(record, in_worker):
    recording = record(f"""{COLUMN}timeSeries Linear 1
model basic -ndm 2 -ndf 3
geomTransf Linear 1
timeSeries Linear 1 -factor 3
pattern Plain 1 1 {{load 2 0 -2e3 0}}{STATIC}""")
    assert in_worker("ask", recording.commands, "nodeDisp", 2, 2) == pytest.approx(-9e-3)


@pytest.mark.parametrize(
    ("pattern", "factor"),
    [
        ("Linear", 1),
        ('"Constant -factor 2"', 2),
        ("Linear -fact 3", 3),
        ('"Series -time {0 2} -values {0 8}"', 4),
        ('"Path -dt 1 -filePath {ramp up.txt} -factor 0.5"', 2.5),
    ],
)
def test_a_pattern_describes_its_own_series(record, in_worker, pattern, factor):
    recording = record(
        f"{COLUMN}pattern Plain 1 {pattern} {{load 2 0 -2e3 0}}{STATIC}", {"ramp up.txt": "0 5 5"}
    )
    assert in_worker("ask", recording.commands, "nodeDisp", 2, 2) == pytest.approx(-3e-3 * factor)


@pytest.mark.parametrize(
    ("load", "total"),
    [
        ("-ele 1 -type -beamUniform 0 -2", 6),
        ("-ele 1 1 -ele 1 -range 1 9 -type beamUniform 0 -2", 24),
        ("-ele 1 -type -beamUniform 0 -2 0.5", 3),
        ("-ele 1 -type -beamUniform 0 -2 0 0.5 0", 3),
        ("-range 1 1 -type -beamPoint 0 0.5 -7", 7),
    ],
)
def test_element_loads_add_up(run, load, total):
    result = run(f"""{COLUMN}pattern Plain 1 Linear {{eleLoad {load}}}{STATIC}
reactions; set support [nodeReaction 1 2]""")
    assert result.variables["support"] == pytest.approx(total)


def test_zeros_beyond_a_nodes_freedoms_do_not_lose_the_load(record):
    recording = record(f"{COLUMN}pattern Plain 1 Linear {{load 2 0 -5 0 0 0 0}}{STATIC}")
    assert named(recording, "load") == [("load", 2, 0, -5, 0)]
    assert "more values than its node" in recording.warnings[0]


def test_a_diaphragm_warns_of_the_nodes_that_opensees_leaves_out(record):
    recording = record(f"{SPACE}node 3 1 0 3.001\nrigidDiaphragm 3 2 3 4")
    assert ["does not exist" in text for text in recording.warnings] == [True, False]
    assert "not exactly in the plane" in recording.warnings[1]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("rayleigh 1 2 3 4 -ele 1", [("rayleigh", 1, 2, 3, 4)]),
        ("integrator Newmark 0.5 0.25 1 2 3 4", [("rayleigh", 1, 2, 3, 4)]),
        (
            "region 1 -ele 1 -rayleigh 1 0 0 0; region 1 -nodeOnly 2 -rayleigh 2 0 0 0",
            [
                ("region", 1, "-ele", 1, "-rayleigh", 1, 0, 0, 0),
                ("region", "#1", "-nodeOnly", 2, "-rayleigh", 2, 0, 0, 0),
            ],
        ),
        (
            "region 1 -rayleigh 1 0 0 0 -ele 1 -nodeOnlyRange 1 2",
            [
                ("region", 1, "-eleOnly", 1, "-rayleigh", 1, 0, 0, 0),
                ("region", "#1", "-nodeOnlyRange", 1, 2, "-rayleigh", 1, 0, 0, 0),
            ],
        ),
    ],
)
def test_damping(record, written, expected):
    assert named(record(COLUMN + written), "rayleigh", "region") == expected


def test_a_region_whose_list_is_not_expanded_warns(record):
    recording = record(f"{COLUMN}region 1 -ele {{1 2}} -rayleigh 1 0 0 0")
    assert "finds no tags after -ele" in recording.warnings[0]


@pytest.mark.parametrize("chain", ["", "equalDOF 3 4 1"])
def test_a_diaphragm_under_the_lagrange_handler(run, chain):
    result = run(f"""{SPACE}node 3 1 0 3.; node 4 0 0 3.; rigidDiaphragm 3 2 3; {chain}
foreach n {{3 4}} {{element elasticBeamColumn $n 1 $n 1e-7 2e7 8e6 1e-9 1e-9 1e-9 1}}
pattern Plain 1 Linear {{load {4 if chain else 3} 20. 0 0 0 0 0}}
constraints Lagrange; system FullGeneral; test NormDispIncr 1e-9 9; analysis Static; analyze 1
set moved [nodeDisp 2 1]""")
    assert result.variables["moved"] == pytest.approx(20 * 3**3 / (3 * 2e7 * 1e-3), rel=1e-3)


def test_results_are_tcl_numbers_and_lists(run):
    result = run(f"""{COLUMN}
set first [expr [eigen -fullGenLapack 1] / 1]
set again [lindex [eigen frequency fullGenLapack 1] 0]
set height [expr [nodeCoord 2 Y] / 2]
set ends [eleNodes 1]
set processes [list [getPID] [getNP]]
system Mumps
setParameter -value 4e7 -ele 1 E
pattern Plain 1 Linear {{load 2 0 -2e3 0}}{STATIC}
set moved [nodeDisp 2 2]
set axial [localForce 1 1]""")
    assert result.error is None
    assert (result.variables.pop("ends"), result.variables.pop("processes")) == ([1, 2], [0, 1])
    assert result.variables == pytest.approx(
        {
            "first": OMEGA_SQUARED,
            "again": OMEGA_SQUARED,
            "height": 1.5,
            "moved": -1.5e-3,
            "axial": 2e3,
        }
    )


@pytest.mark.parametrize(("count", "system"), [(20, "BandGeneral"), (200, "UmfPack")])
def test_a_large_model_gets_a_sparse_solver(record, count, system):
    recording = record(f"""{COLUMN}
for {{set n 3}} {{$n <= {count}}} {{incr n}} {{node $n $n 0; fix $n 1 1 1}}
pattern Plain 1 Linear {{load 2 0 -1 0}}
system BandGeneral{STATIC}""")
    assert named(recording, "system") == [("system", system)]


def test_a_pushover_of_very_many_recorded_steps_is_left_out(record):
    recording = record(f"""{COLUMN}recorder Node -file top.out -node 2 -dof 1 disp
pattern Plain 1 Linear {{load 2 1 0 0}}
integrator DisplacementControl 2 1 1e-9
analysis Static
analyze 100000000""")
    assert not named(recording, "pattern", "analyze")
    assert any("pushover" in part for part in recording.left_out)


def test_the_analysis_that_eigen_leaves_behind_is_transient(run):
    assert run(f"{COLUMN}eigen -fullGenLapack 1\nanalyze 5 0.01").ended


@pytest.mark.parametrize(
    "motion",
    [
        'pattern UniformExcitation 2 1 -accel "Series -dt 0.01 -filePath gone.g3 -factor 9.81"',
        "timeSeries Path 5 -dt .01 -values {0 1 0} -factor 9.81\n"
        "pattern UniformExcitation 2 1 -accel 5",
        "pattern Uniform 2 X 9.81 -accel gone.g3 0.01",
        'pattern MultipleSupport 2 {groundMotion 1 Plain -accel "Series -dt .01 -values {0 1} '
        '-factor 9.81"; imposedMotion 1 1 1}',
    ],
)
def test_the_ground_motion_is_left_out_and_later_damping_is_kept(record, motion):
    recording = record(f"""{COLUMN}{motion}
recorder Node -file out/top.txt -node 2 -dof 1 disp
recorder display view 10 10 400 400 -wipe; prp 0 0 1; vup 0 1 0; display 1 2 3; after 100000
print out/model.txt; print -node 2
rayleigh [expr 0.1*sqrt([eigen -fullGenLapack 1])] 0 0 0{TRANSIENT}rayleigh 9 9 9 9""")
    assert (recording.directions, recording.motion_factors) == ((1,), (9.81,))
    ((_, alpha, *_),) = named(recording, "pattern", "recorder", "rayleigh")
    assert alpha == pytest.approx(0.1 * math.sqrt(OMEGA_SQUARED))


def test_random_numbers_are_the_same_each_time_and_are_reported(run):
    script = """package require math::statistics
set one [expr rand()]
set sample [::math::statistics::random-normal 5. 2. 200]"""
    first, second = run(script), run(script)
    assert first.variables == second.variables
    sample = first.variables["sample"]
    assert sum(sample) / 200 == pytest.approx(5, abs=0.45)
    assert math.sqrt(sum((x - 5) ** 2 for x in sample) / 200) == pytest.approx(2, abs=0.3)
    assert ["random numbers (frame.tcl, line 2)" in text for text in first.warnings] == [True]
