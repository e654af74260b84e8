"""Setting a script's top-level variables."""

import pytest

from seismorisk.errors import InputError
from tests.script.parts import MODEL, given

USES_M = "\n" + MODEL.replace("10.0", "m")


@pytest.mark.parametrize(
    ("text", "variables", "mass"),
    [
        ("t = 1000\nw = 2 * t\nm = w / 10", {"w": 500}, 50.0),
        ("t = 1000\nw = 2 * t\nm = w / 10", {"t": 10}, 2.0),
        ("a, (b, c) = 1, (2, 3)\nm = a + b * c", {"b": 5}, 16.0),
        ("m: float = 4\nm = m * 0.5\nm += 1", {"m": 10}, 6.0),
        ("if __name__ == '__main__':\n    m = 4.0", {"m": 9}, 9.0),
        ("m = None\nm = 4.0", {"m": 9}, 9.0),
        ("for k in range(2):\n    m = 4.0", {"m": 9}, 9.0),
        ("n = 2\nm = sum(range(n))", {"n": 4.0}, 6.0),
        ("w = [1.0, 2.0]\nm = sum(w + [1])", {"w": (3, 4, 5)}, 13.0),
        ("import numpy as np\nw = np.ones(2)\nm = sum(2 * w)", {"w": [3, 4]}, 14.0),
        ("kind = 'light'\nm = {'light': 1, 'heavy': 2}[kind]", {"kind": "heavy"}, 2.0),
        ("from parameters import *", {"w": 60}, 6.0),
        ("import parameters\nm = parameters.m", {"w": 60}, 6.0),
        ("import parameters\nw = parameters.w\nm = w + parameters.m", {"w": 60}, 66.0),
        ("from parameters import *\nm = 3.0", {"m": 8}, 8.0),
    ],
)
def test_later_values_follow_a_variable(record, text, variables, mass):
    recording = record(text + USES_M, {"parameters.py": "w = 100.0\nm = w / 10"}, **variables)
    assert given(recording, "mass")[0][1] == mass


def test_lists_the_numbers_as_the_script_first_sets_them(record):
    text = "ksi = 2\nm = 5 * ksi\nm = m / 2\nh = (3, 4.5)\nname = 'a'\ndef f(): local = 1"
    assert record(text + USES_M, m=1.0).variables == {"ksi": 2, "m": 10, "h": [3, 4.5]}


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("Mas", "did you mean 'mass'"),
        ("floors", r"seismorisk\.load_script"),
        ("mass_2", "never uses it"),
    ],
)
def test_an_unknown_name_is_refused(record, name, advice):
    with pytest.raises(InputError, match=advice):
        record("mass = mass_2 = m = 10.0" + USES_M, **{name: 1})


def test_a_value_that_the_script_would_overwrite_is_refused(record):
    with pytest.raises(
        InputError, match=r"line 1, and again to another value at frame\.py, line 2"
    ):
        record("m = 1.0\nm = 2.0" + USES_M, m=5.0)


def test_a_name_that_is_used_again_later_gives_a_warning(record):
    recording = record("m = 1.0" + USES_M + "m = 2.0", m=5.0)
    assert given(recording, "mass")[0][1] == 5.0
    assert "Only the first takes" in recording.warnings[0]
