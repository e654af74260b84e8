"""A script that fails gives its true file and line, and nothing can hold back a stop."""

import pytest

from seismorisk.errors import AnalysisError, InputError
from tests.tcl.parts import COLUMN, TRANSIENT

PLACES = {
    "top": ("set a 1\n\nFAULT\n", "frame.tcl, line 3"),
    "branch": ("if {0} {\n  set a 1\n} else {\n  # FAULT\n  FAULT\n}\n", "frame.tcl, line 5"),
    "loops": (
        "foreach a {1\n2} {\n  for {set i 0} {$i < 2} {incr i} {\n\n    FAULT\n  }\n}\n",
        "frame.tcl, line 5",
    ),
    "procedure": (
        "proc p {a\n b} {\n  list 1 \\\n 2 \\\n 3\n  if {$a} {\n    FAULT\n  }\n}\n\np 1 2\n",
        "frame.tcl, line 7",
    ),
    "pattern": (
        COLUMN + "pattern Plain 1 Linear {\n  load 2 0 1 0\n  FAULT\n}",
        "frame.tcl, line 9",
    ),
    "section": (
        COLUMN + "proc s {} {\n  section Fiber 1 {\n\n    FAULT\n  }\n}\ns",
        "frame.tcl, line 10",
    ),
    "sourced": ("\nsource lib/plain.tcl\n", "lib/plain.tcl, line 2"),
    "sourced procedure": ("source lib/procs.tcl\n\n\n\n\nouter\n", "lib/procs.tcl, line 3"),
}
LIBRARY = {
    "lib/plain.tcl": "# helper\nFAULT\n",
    "lib/procs.tcl": "# helpers\nproc inner {} {\n  FAULT\n}\nproc outer {} {\n  inner\n}\n",
}
FAULTS = {
    "set b [expr $missing + 1]": ("error", 'can\'t read "missing"'),
    "nod 3 0 0": ("error", 'invalid command name "nod"'),
    "model basic -ndm 2; uniaxialMaterial Steel02 7 1.": ("error", "Invalid #args"),
    "model basic -ndm 2; node 5": ("error", "wrong number of arguments"),
    "catch exit": ("exit", "calls `exit`"),
    "catch {gets stdin answer}": ("input", "asks for input"),
}


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("fault", FAULTS)
def test_the_file_and_line_of_a_fault(run, place, fault):
    (text, where), (kind, cause) = PLACES[place], FAULTS[fault]
    files = {name: code.replace("FAULT", fault) for name, code in LIBRARY.items()}
    error = run(text.replace("FAULT", fault), files).error
    assert (error.where, error.kind) == (where, kind)
    assert cause in error.cause


@pytest.mark.parametrize(
    ("loop", "line"),
    [
        ("while 1 {}", 2),
        ("while 1 {catch {while 1 {}}}", 2),
        ("proc spin {} {\n  for {} 1 {} {}\n}\nspin", 3),
        ("while {[getTime] < 1} {getTime}", 2),
    ],
)
def test_an_endless_loop_is_stopped(run, loop, line):
    error = run(f"set a 1\n{loop}", seconds=0.2).error
    assert (error.kind, error.where) == ("overdue", f"frame.tcl, line {line}")


def test_the_transient_analysis_ends_the_script_through_catch(run):
    result = run(f"{COLUMN}while 1 {{catch {{{TRANSIENT}}}; catch {{set later [getTime]}}}}")
    assert result.ended
    assert "later" not in result.variables


def test_exit_gives_the_last_thing_printed(record):
    with pytest.raises(InputError, match=r'line 2: .*`exit` after it prints "No such section"'):
        record('puts "No such section"\nexit 1')


def test_exit_after_a_whole_model_is_its_end(record):
    recording = record(f"{COLUMN}quit\n")
    assert recording.commands[-1][:2] == ("element", "elasticBeamColumn")
    assert not recording.warnings


@pytest.mark.parametrize("command", ["element Unknown 2 1 2", "uniaxialMaterial Clough 1 1."])
def test_a_caught_failure_to_build_is_reported(record, command):
    recording = record(f"{COLUMN}catch {{open gone.txt}}; catch {{{command}}}")
    assert (
        "catches a failure, so its model lacks a command (frame.tcl, line 7)"
        in recording.warnings[0]
    )


@pytest.mark.parametrize("command", ["node 2 1 1", "rigidLink beam 2 9", "section Elastic 1 1 1 1"])
def test_a_duplicate_or_a_missing_node_is_an_error_as_in_tcl(run, command):
    assert run(f"{COLUMN}section Elastic 1 1 1 1\n{command}").error.where == "frame.tcl, line 8"


def test_an_analysis_script_without_its_model_says_so(record):
    with pytest.raises(InputError, match="no model yet"):
        record("pattern Plain 1 Linear {load 2 1 0 0}")


@pytest.mark.parametrize(
    "rest",
    ["damp", "source damping.tcl", "source $folder/damping.tcl", "if {1} {\n rayleigh 1 0 0 0\n}"],
)
def test_a_failure_before_the_damping_is_fatal(record, rest):
    text = f"proc damp {{}} {{rayleigh 1 0 0 0}}\n{COLUMN}error oops\n{rest}"
    with pytest.raises(InputError, match=r"line 8: oops.*may hold damping"):
        record(text, {"damping.tcl": "rayleigh 1 0 0 0"})


def test_a_missing_sourced_file_is_fatal(record):
    with pytest.raises(InputError, match=r"line 7: the file rest\.tcl is missing"):
        record(f"{COLUMN}source rest.tcl")


def test_a_failure_after_the_damping_leaves_the_model(record):
    recording = record(f"""{COLUMN}proc plot {{}} {{error oops}}
proc unused {{}} {{node 9 0 0}}
if {{1}} {{
    rayleigh 1 0 0 0
    plot
}}""")
    assert recording.commands[-1] == ("rayleigh", 1, 0, 0, 0)
    assert recording.warnings[0].startswith("frame.tcl, line 7: oops")


def test_without_tkinter_the_cure_is_named(in_worker, write):
    with pytest.raises(AnalysisError, match=r"needs Python's tkinter.*python3-tk"):
        in_worker("record_without_tkinter", write(COLUMN))
