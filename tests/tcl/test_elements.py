"""Elements, sections and materials. The expected forms come from the two OpenSees manuals."""

import re

import pytest

from seismorisk.errors import InputError
from tests.tcl.parts import COLUMN, SPACE, STATIC, named

SECTIONS = "foreach tag {1 2 3} {section Elastic $tag 2e7 0.1 1e-3}\n"
STEEL = "uniaxialMaterial Elastic 1 2e7\n"


@pytest.mark.parametrize(
    ("written", "rule", "kind", "options"),
    [
        ("nonlinearBeamColumn 2 1 2 5 3 1", ("Lobatto", 3, 5), "force", ()),
        ("dispBeamColumn 2 1 2 3 2 1", ("Legendre", 2, 3), "disp", ()),
        (
            "dispBeamColumn 2 1 2 3 2 1 -mass 2 cMass",
            ("Legendre", 2, 3),
            "disp",
            ("-mass", 2, "-cMass"),
        ),
        (
            "forceBeamColumn 2 1 2 4 2 1 -integration Radau -iter 20 1e-8",
            ("Radau", 2, 4),
            "force",
            ("-iter", 20, 1e-8),
        ),
        ("forceBeamColumn 2 1 2 3 -sections {1 2 3} 1", ("Lobatto", 3, 1, 2, 3), "force", ()),
        ("dispBeamColumn 2 1 2 1 -sections 3 1", ("Legendre", 3, 1), "disp", ()),
        (
            'forceBeamColumn 2 1 2 1 "HingeRadau 1 .2 2 .3 3"',
            ("HingeRadau", 1, 0.2, 2, 0.3, 3),
            "force",
            (),
        ),
        ("dispBeamColumn 2 1 2 1 Lobatto 2 5 -mass 1", ("Lobatto", 2, 5), "disp", ("-mass", 1)),
        (
            "forceBeamColumn 2 1 2 1 MidDistance 2 1 2 .9 .1",
            ("MidDistance", 2, 2, 1, 0.1, 0.9),
            "force",
            (),
        ),
    ],
)
def test_beam_columns(record, written, rule, kind, options):
    recording = record(f"{COLUMN}{SECTIONS}element {written}")
    assert named(recording, "beamIntegration", "element")[1:] == [
        ("beamIntegration", rule[0], "#1", *rule[1:]),
        ("element", f"{kind}BeamColumn", 2, 1, 2, 1, "#1", *options),
    ]
    assert not recording.warnings


def test_beam_with_hinges_has_an_elastic_middle_and_its_own_tolerance(record):
    recording = record(f"{COLUMN}{SECTIONS}element beamWithHinges 2 1 2 1 .2 2 .3 2e7 .1 1e-3 1")
    assert named(recording, "section", "beamIntegration", "element")[-3:] == [
        ("section", "Elastic", "#1", 2e7, 0.1, 1e-3),
        ("beamIntegration", "HingeRadau", "#2", 1, 0.2, 2, 0.3, "#1"),
        ("element", "forceBeamColumn", 2, 1, 2, 1, "#2", "-iter", 10, 1e-10),
    ]


def test_a_truss_with_a_section_and_an_old_name(record):
    recording = record(
        f"{COLUMN}{SECTIONS}element truss 2 1 2 3 -rho 1.\nelement elasticBeam 3 1 2 1 1"
    )
    assert [command[1] for command in named(recording, "element")[1:]] == [
        "trussSection",
        "elasticBeamColumn",
    ]


def test_a_fiber_body_sees_local_variables_and_may_define_its_material_last(record, in_worker):
    recording = record(f"""{COLUMN}
proc plate {{tag width}} {{
    section fiberSec $tag {{
        patch quadr 1 2 1 -1 0 1 0 1 $width -1 $width
        layer straight 1 2 0.25 -1 0 1 0
        {STEEL}
    }}
}}
plate 4 0.5
remove element 1
element dispBeamColumn 2 1 2 2 4 1
pattern Plain 1 Linear {{load 2 0 -6e4 0}}{STATIC}""")
    shortening = 6e4 * 3 / (2e7 * (2 * 0.5 + 2 * 0.25))
    assert in_worker("ask", recording.commands, "nodeDisp", 2, 2) == pytest.approx(-shortening)


def test_a_rectangle_with_swapped_corners_keeps_the_negative_area_that_tcl_gives_it(record):
    recording = record(f"{COLUMN}{STEEL}section Fiber 1 {{patch rect 1 2 1 -1 2 1 -2}}")
    assert named(recording, "patch") == [("patch", "quad", 1, 2, 1, -1, 2, 1, 2, 1, -2, -1, -2)]
    assert "negative area (frame.tcl, line 8)" in recording.warnings[0]


@pytest.mark.parametrize("kind", ["nonlinearBeamColumn", "dispBeamColumn"])
def test_an_old_3d_fiber_section_gets_only_the_aggregated_torsion(run, kind):
    result = run(f"""{SPACE}{STEEL}uniaxialMaterial Elastic 2 600.
remove element 1
section Fiber 1 {{patch rect 1 2 2 -.1 -.1 .1 .1}}
section Aggregator 2 2 T -section 1
element {kind} 2 1 2 3 2 1
pattern Plain 1 Linear {{load 2 0 0 0 0 0 4.}}{STATIC}set twist [nodeDisp 2 6]""")
    assert result.variables["twist"] == pytest.approx(4 * 3 / 600)
    assert "no -GJ" in result.warnings[0]


@pytest.mark.parametrize(
    ("axes", "signs"),
    [
        ("1 0 0 0 1 0", (1, 1, 1)),
        ("1 0 0 0 -1 0", (1, -1, -1)),
        ("-1 0 0 0 1 0", (-1, 1, -1)),
        ("-1 0 0 0 -1 0", (-1, -1, 1)),
    ],
)
@pytest.mark.parametrize("directions", [(1, 2, 3), (1, 3), (2, 3), (2,)])
def test_springs_stretch_along_the_axes_of_orient(run, axes, signs, directions):
    """Each spring is 100 stiff in tension and 400 in compression, and is loaded by +1."""
    free = " ".join("0" if d in directions else "1" for d in (1, 2, 3))
    listed = " ".join(map(str, directions))
    result = run(f"""model basic -ndm 2
node 1 0 0; node 2 0 0; fix 1 1 1 1; fix 2 {free}
uniaxialMaterial Elastic 1 100. 0. 400.
element zeroLength 1 1 2 -mat {"1 " * len(directions)} -dir {listed} -orient {axes}
pattern Plain 1 Linear {{load 2 1 1 1}}{STATIC}set moved [nodeDisp 2]""")
    expected = [(d in directions) / (100 if signs[d - 1] > 0 else 400) for d in (1, 2, 3)]
    assert result.variables["moved"] == pytest.approx(expected)


def test_a_region_reaches_every_spring_of_a_split_element(record):
    recording = record(f"""{COLUMN}{STEEL}node 3 0 3.
element zeroLength 2 2 3 -mat 1 1 -dir 1 2 -doRayleigh -orient 0 1 0 1 0 0
region 1 -eleRange 2 5 -rayleigh 0 0.1 0 0""")
    _, first, second, region = named(recording, "element", "region")
    assert (first[2], second[2]) == (2, "#1")
    assert first[9:11] == second[9:11] == ("-doRayleigh", 1)
    assert region[2:7] == ("-eleRange", 2, 5, "-ele", "#1")


def test_the_flag_that_tcl_skips_after_orient_is_skipped_with_a_warning(record):
    recording = record(f"""{COLUMN}{STEEL}node 3 0 3.
element zeroLength 2 2 3 -mat 1 -dir 1 -orient 1 0 0 0 1 0 -doRayleigh 1""")
    assert "-doRayleigh" not in named(recording, "element")[1]
    assert "ignores -doRayleigh" in recording.warnings[0]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("uniaxialMaterial IMKBilin 1" + " 1." * 23, "IMKBilin takes 21 values.*gives 23"),
        ("uniaxialMaterial IMKPeakOriented 1" + " 1." * 25, "takes 23 values"),
        ("uniaxialMaterial ShearPanel 1" + " 1 2" * 14, "damage values of ShearPanel"),
        ("element gradientInelasticBeamColumn 2 1 2", "gradientInelasticBeamColumn` is not"),
        ('element forceBeamColumn 2 1 2 1 "DistHinge Lobatto 3"', "rule DistHinge is not"),
        ("section FiberInt 1 {}", "`section FiberInt` is not supported"),
        ("block2D 1 1 5 5 quad 1 {}", "`block2D` is not supported"),
        ("geomTransf PDelta 1", "defined twice"),
        ("mass 2 1. 1.", "gives 2 values, but node 2 has 3"),
        ("pattern Plain 1 Linear {load 2 0 1 0 0 0 1}", "gives 6 values"),
        ("pattern Plain 1 Linear {load 2 0 1 0 -const}", "`load` with -const"),
        ("load myMaterial.dll", "compiled library"),
    ],
)
def test_what_cannot_be_translated_is_refused_even_within_catch(run, command, cause):
    error = run(f"{COLUMN}catch {{{command}}}\nset later 1").error
    assert (error.where, error.kind) == ("frame.tcl, line 7", "error")
    assert error.cure
    assert re.search(cause, error.cause)


def test_a_force_based_element_with_no_torsion_at_all_is_refused(record):
    with pytest.raises(InputError, match=r"line 9: the 3D fiber section 1 has no tors.*Add -GJ"):
        record(
            f"{SPACE}{STEEL}section Fiber 1 {{fiber 0 0 1 1}}\nelement forceBeamColumn 2 1 2 3 1 1"
        )
