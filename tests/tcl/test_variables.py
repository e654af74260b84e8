"""A caller's values reach the script's top-level variables, and all that is derived from them."""

import numpy as np
import pytest

from seismorisk.errors import InputError
from tests.tcl.parts import COLUMN, named


@pytest.fixture
def mass(record):
    """The mass that the script computes as $m."""

    def compute(text, files=None, **variables):
        recording = record(f"{text}\n{COLUMN}mass 2 $m 0 0", files, **variables)
        return named(recording, "mass")[0][2]

    return compute


@pytest.mark.parametrize(
    ("text", "given", "expected"),
    [
        ("set t 2.; set W [expr 50*$t]; set m [expr $W/10]", {"W": 30}, 3.0),
        ("set t 2.; set W [expr 50*$t]; set m [expr $W/10]", {"t": np.float64(4)}, 20.0),
        ("set m 8.\nset m [expr $m*0.5]", {"m": 16.0}, 8.0),
        ("foreach k {1 2} {set m 3.; set a $m}", {"m": 7.0}, 7.0),
        ("set m 8\nincr m", {"m": 2}, 3),
        ("set W 8.; set m [expr $W/2]", {"W": 5}, 2.5),
        ("set W {1. 2.}; set m [expr [lindex $W end]/2]", {"W": [1, 2, 5]}, 2.5),
        ("set m 3.\nset a $m\nset m 3.", {"m": 7.0}, 7.0),
        ("set m 3.\nunset m\nset m 3.", {"m": 7.0}, 7.0),
        ("proc p {} {set m 1.; return $m}\nset m 2.\nset m [expr $m+[p]]", {"m": 7.0}, 8.0),
        ("if {![info exists m]} {set m 1.}", {"m": 7.0}, 7.0),
        ("set m [expr 2*$scale]", {"scale": 1.5}, 3.0),
        (
            'set kind light; set m [expr {$kind eq "very heavy" ? 9. : 1.}]',
            {"kind": "very heavy"},
            9,
        ),
    ],
)
def test_derived_values_follow(mass, text, given, expected):
    assert mass(text, **given) == expected


def test_a_file_of_parameters_that_is_sourced_twice(mass):
    text = "source data.tcl\nset first $m\nsource data.tcl"
    assert mass(text, {"data.tcl": "set W 4.\nset m [expr 2*$W]"}, W=5.0) == 10.0


def test_the_first_values_are_noted_even_when_they_are_replaced(record):
    text = f"""set E 2e7; set E [expr $E/2]; set n 3; set H {{3 3.5}}; set name frame
set a(1) 2; proc p {{}} {{set local 1}}; p
{COLUMN}mass 2 $E 0 0"""
    assert (
        record(text).variables == record(text, E=1.0).variables == {"E": 2e7, "n": 3, "H": [3, 3.5]}
    )


def test_the_scripts_own_value_gives_the_scripts_own_model(mass):
    assert mass("set W 7; set m [expr $W/2]", W=7.0) == 3


def test_integer_division_is_reported(record):
    recording = record(f"set W 8\n{COLUMN}mass 2 [expr $W/2] 0 0", W=7)
    assert "Tcl drops the remainder" in recording.warnings[0]


def test_a_name_that_is_used_again_for_another_value_is_reported(record):
    recording = record(f"set m 1.\n{COLUMN}mass 2 $m 0 0\nset m 5.\nmass 1 $m 0 0", m=2.0)
    assert [command[2] for command in named(recording, "mass")] == [2.0, 5.0]
    assert "gives m another value (frame.tcl, line 9)" in recording.warnings[0]


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("set Fy 1.; set m $Fy", "fy", "no top-level variable 'fy'.*did you mean 'Fy'"),
        ("set m 1.", "floors", "seismorisk.load_script"),
        ("set h(1) 1.; set m $h(1)", "h(1)", "outside any array"),
        ("set Fy 1.; set m 1.", "Fy", "sets Fy but does not use it"),
        ("set m 1.\nset m 2.", "m", "line 2: the script sets m again before it uses it"),
    ],
)
def test_a_value_that_has_no_effect_is_an_error(mass, text, name, message):
    with pytest.raises(InputError, match=message):
        mass(text, **{name: 3.0})
