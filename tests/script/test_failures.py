"""Scripts that stop early, and records that are missing."""

import pytest

from seismorisk.errors import InputError
from tests.script.parts import (
    COLUMN,
    DAMPING,
    IMPORT,
    LATERAL,
    MODEL,
    OMEGA,
    SHAKING,
    TRANSIENT,
    given,
    next_line,
)

SHAKE = 'ops.pattern("UniformExcitation", 3, 1, "-accel", 3)'
FROM_VALUES = '\nops.timeSeries("Path", 3, "-dt", dt, "-values", *a)\n'
READERS = {
    "OpenSees": 'ops.timeSeries("Path", 3, "-dt", 0.02, "-filePath", "gm/a.txt")\n',
    "one column": "dt, a = 0.02, np.loadtxt('gm/a.txt')" + FROM_VALUES,
    "two columns": "t, a = np.loadtxt('a.dat', unpack=True); dt = t[1]" + FROM_VALUES,
    "checked first": "if not os.path.isfile('a.txt'): exit('No record')\n"
    + "dt, a = 0.02, np.genfromtxt('a.txt')"
    + FROM_VALUES,
    "PEER, rewritten": """
lines = open(r'C:\\\\Records\\\\a.AT2').readlines()
dt = float(lines[3].split('DT=')[1].split()[0])
with open('a.g3', 'w') as file:
    file.writelines(lines[4:])
ops.timeSeries("Path", 3, "-dt", dt, "-filePath", "a.g3")
""",
}
START = "import os\nimport numpy as np\n" + MODEL


@pytest.mark.parametrize("reader", READERS.values(), ids=READERS)
def test_a_missing_record_loses_no_damping(record, reader):
    recording = record(START + reader + SHAKE + DAMPING + TRANSIENT)
    assert given(recording, "rayleigh")[0][0] == pytest.approx(0.1 * OMEGA)
    assert recording.warnings == ()


@pytest.mark.parametrize(
    "use",
    [
        "ops.mass(2, abs(np.loadtxt('mass.txt')[0]), 0, 0)",
        "for line in open('mass.txt'):\n    if line.startswith('mass'): ops.mass(2, 5.0, 0, 0)",
        "exec(open('mass.txt').read())",
    ],
)
def test_nothing_stands_in_for_a_file_of_the_model(record, use):
    with pytest.raises(
        InputError, match=rf"line {next_line(START)}: the file mass\.txt is missing"
    ):
        record(START + use + SHAKING)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("x = (", "SyntaxError"),
        ("exit()", "the script exits"),
        ("import os; os._exit(3)", "the script exits"),
        ("n = input('Stories? ')", "the script asks for input"),
        ("import sys; sys.stdin.readline()", "the script asks for input"),
        ("import no_such_tool", "Install no_such_tool"),
        ("ops.uniaxialMaterial('Steel99', 1)", "OpenSees refused.*Steel99 is unknown"),
        ("import subprocess; subprocess.run(['OpenSees', 'a.tcl'])", "starts another program"),
        ("while True: pass", "still running after 0.3 s"),
        ("import threading; threading.Event().wait()", "still running after 0.3 s"),
    ],
)
def test_a_script_that_stops_before_its_model_is_refused_with_its_line(record, line, message):
    seconds = 0.3 if "running" in message else 30.0
    with pytest.raises(InputError, match=rf"lib/setup\.py, line 2: .*{message}"):
        record("import lib.setup\n" + MODEL, {"lib/setup.py": IMPORT + line}, seconds=seconds)


def test_a_loop_that_catches_everything_is_stopped(record):
    with pytest.raises(InputError, match="asks for input"):
        record("while True:\n    try: n = int(input()); break\n    except: pass\n" + MODEL)


@pytest.mark.parametrize("loads", ["", LATERAL], ids=["gravity", "lateral"])
def test_an_endless_analysis_is_stopped(record, loads):
    with pytest.raises(InputError, match="still running"):
        record(MODEL + loads + "while True: ops.analyze(1)" + SHAKING, seconds=0.3)


@pytest.mark.parametrize(
    ("script", "undone"),
    [
        (MODEL + "oops" + SHAKING, "damping"),
        (
            MODEL + "def damp(): ops.rayleigh(1, 0, 0, 0)\ndef main():\n oops\n damp()\nmain()",
            "damping",
        ),
        (MODEL + "oops\nimport later", "damping"),
        (MODEL + "for k in (3, 4):\n ops.node(k, 0, k)\n oops", "more of the model"),
        (IMPORT + COLUMN + "oops\nops.load(2, 0, -1, 0)", "gravity loads"),
    ],
    ids=["after", "in a function", "in a module", "in a loop", "loads"],
)
def test_a_failure_before_part_of_the_model_is_refused(record, script, undone):
    with pytest.raises(InputError, match=f"'oops' is not defined. The rest .* may hold {undone}"):
        record(script, {"later.py": IMPORT + DAMPING})


def test_a_failure_after_the_model_gives_a_warning(record):
    complete = MODEL + DAMPING
    recording = record(complete + "oops\nprint('Rayleigh done')")
    assert recording.commands == record(complete).commands
    assert recording.warnings[0].startswith(f"frame.py, line {next_line(complete)}: NameError")


@pytest.mark.parametrize("skip", ["exit()" + SHAKING, "if False: ops.rayleigh(1, 0, 0, 0)"])
def test_damping_that_the_script_skips_gives_a_warning(record, skip):
    (warning,) = record(MODEL + skip).warnings
    assert "damping" in warning
    assert f"line {next_line(MODEL)}" in warning


def test_a_transient_analysis_with_no_ground_motion_gives_a_warning(record):
    assert "has no ground motion" in record(MODEL + DAMPING + TRANSIENT + SHAKING).warnings[0]


def test_a_file_of_functions_is_told_how_to_name_one(record):
    with pytest.raises(InputError, match=r"frame\.py:make_frame"):
        record(IMPORT + "def area(): pass\ndef make_frame():\n    ops.model('basic', '-ndm', 2)")


def test_another_kind_of_file_is_refused(record):
    with pytest.raises(InputError, match=r"Give a \.py or a \.tcl file"):
        record("{}", name="frame.ipynb")
