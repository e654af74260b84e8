"""Sourced files and file commands. The `write` fixture checks that no user's file changes."""

import pytest

from tests.tcl.parts import COLUMN, TRANSIENT


@pytest.mark.parametrize(
    "command",
    [
        "source Lib/Units.tcl",
        "source lib/units.TCL",
        r"source {Lib\Units.tcl}",
        "source -encoding cp1252 Lib/Units.tcl",
        "source [file join [file dirname [info script]] Lib Units.tcl]",
        "cd Lib; source Units.tcl",
        "file mkdir out/deep; cd out/deep; source ../../Lib/Units.tcl",
        "foreach name [glob -directory Lib U*.{tcl,txt}] {source $name}",
        "source C:/Users/me/frame/Lib/Units.tcl",
        "proc load_all {} {uplevel #0 source Lib/Units.tcl}; load_all",
    ],
)
def test_source_finds_the_file(run, command):
    files = {
        "Lib/Units.tcl": "set inch 1.\nsource More.tcl",
        "Lib/More.tcl": "set ft [expr 12*$inch]",
    }
    result = run(command, files)
    assert (result.error, result.variables["ft"]) == (None, 12.0)
    assert list(result.sources) == ["frame.tcl", "Lib/Units.tcl", "Lib/More.tcl"]
    assert bool(result.warnings) == ("C:/" in command)


@pytest.mark.parametrize(
    "content",
    [
        b"\xef\xbb\xbfset a 1\r\nset b \\\r\n 2\r\n",
        "# côté à 20 °C\nset a 1\nset b 2\n".encode("cp1252"),
        # The second byte of the last letter is a backslash.
        "set a 1\n# 柱的截面乗\nset b 2\n".encode("gbk"),
        "set a 1\nset b 2\n".encode("utf-16"),
        b"set a 1\nset b 2\n\x1aerror garbage",
        b"set a 1\rset b 2\r",
    ],
)
def test_any_encoding_and_line_ending(run, content):
    result = run(content)
    assert (result.error, result.variables) == (None, {"a": 1, "b": 2})


def test_a_folder_on_another_computer_is_found_near_the_script(run):
    files = {"data/steel.txt": "50.", "lib/read.tcl": "set Fy [read [open D:/me/data/steel.txt]]"}
    result = run("cd D:/me/results; cd D:/me/lib; source read.tcl", files)
    assert result.variables == {"Fy": 50.0}
    assert result.warnings[1:] == [
        "D:/me/lib is not on this computer, so lib is used.",
        "D:/me/data/steel.txt is not on this computer, so data/steel.txt is used.",
    ]
    assert "`cd` does nothing" in result.warnings[0]


def test_tcls_own_library_is_no_part_of_the_script(run):
    result = run("set year [clock format 0 -format %Y -gmt 1]")
    assert (result.variables["year"], list(result.sources)) == (1970, ["frame.tcl"])


def test_a_script_reads_back_what_it_wrote_and_changes_nothing(run):
    result = run(
        """
proc put {name mode text} {set f [open $name $mode]; puts $f $text; close $f}
proc get {name} {set f [open $name]; set text [read $f]; close $f; return $text}
put old.txt a 2
set appended [get old.txt]
put old.txt {WRONLY TRUNC} 3
set replaced [get old.txt]
file mkdir out
file copy old.txt out
file rename -force data moved
file del -force keep.txt
set copied [get out/old.txt]
set renamed [get moved/x.txt]
set exist [lmap name {keep.txt data/x.txt out moved/x.txt} {file exists $name}]
set kinds [list [file isdirectory out] [file size out/old.txt] [llength [glob *.txt */*.txt]]]
file mtime frame.tcl 0
cd out
set here [expr {[pwd] eq [file join [file dirname [info script]] out]}]
""",
        {"old.txt": "1\n", "keep.txt": "", "data/x.txt": "7"},
    )
    assert result.error is None
    assert result.variables == {
        "appended": [1, 2],
        "replaced": 3,
        "copied": 3,
        "renamed": 7,
        "exist": [0, 0, 1, 1],
        "kinds": [1, 2, 3],
        "here": 1,
    }


@pytest.mark.parametrize("command", ["exec mytool frame.tcl", "open {|mytool frame.tcl}"])
def test_other_programs_are_refused(run, command):
    assert "starts another program" in run(f"catch {{{command}}}").error.cause


@pytest.mark.parametrize("opening", ["set f [open $name]", "if [catch {open $name} f] {return}"])
def test_a_missing_record_that_a_procedure_converts(record, opening):
    recording = record(f"""{COLUMN}
proc convert {{name target step}} {{
    upvar $step dt
    {opening}
    set out [open $target w]
    foreach line [split [read $f] \\n] {{
        if {{[info exists dt]}} {{puts $out $line}} else {{regexp {{DT= *([0-9.]+)}} $line - dt}}
    }}
    close $out
}}
convert GMs/quake.at2 GMs/quake.g3 dt
parray env PATH
pattern UniformExcitation 1 1 -accel "Series -dt $dt -filePath GMs/quake.g3 -factor 9.81"
rayleigh 0.3 0 0 0{TRANSIENT}""")
    assert ("rayleigh", 0.3, 0, 0, 0) in recording.commands
    assert not recording.warnings
