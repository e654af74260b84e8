"""What the tests ask of a worker process, where Tcl and OpenSees may run."""

import contextlib
import json
import math
import runpy
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

from seismorisk.engines.opensees._library import commands
from seismorisk.engines.script._record import record_script
from seismorisk.engines.script._session import ScriptEnded, ScriptError, Session
from seismorisk.engines.script._tcl import run_tcl
from seismorisk.errors import SeismoriskError


def start():
    commands()


def record(path, variables):
    """A refusal is returned, since raising it would cost a new worker."""
    try:
        return record_script(path, variables, seconds=20.0)
    except SeismoriskError as error:
        return error


def record_without_tkinter(path):
    with mock.patch.dict(sys.modules, tkinter=None):
        return record(path, {})


def run(path, seconds):
    session, error, ended = Session(path, seconds=seconds), None, False
    with session.running():
        try:
            run_tcl(path, {}, session)
        except ScriptEnded:
            ended = True
        except ScriptError as raised:
            error = SimpleNamespace(**vars(raised))
    return SimpleNamespace(
        variables=session.variables,
        sources=session.sources,
        warnings=session.warnings,
        error=error,
        ended=ended,
    )


def replay(recorded):
    ops = commands()
    ops.wipe()
    for name, *arguments in recorded:
        result = getattr(ops, name)(*arguments)
        assert name != "analyze" or result == 0
    return ops


def ask(recorded, *question):
    return getattr(replay(recorded), question[0])(*question[1:])


def shake(recorded, values, g, substeps, floors):
    """The first period and the peak story drifts."""
    ops = replay(recorded)
    ops.wipeAnalysis()
    ops.constraints("Transformation")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-8, 50)
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    period = 2 * math.pi / math.sqrt(ops.eigen("-fullGenLapack", 1)[0])
    ops.timeSeries("Path", 77, "-dt", 0.02, "-values", *values, "-factor", g)
    ops.pattern("UniformExcitation", 77, 1, "-accel", 77)
    rows = []
    for _ in range(substeps * len(values) + 1):
        rows.append([ops.nodeDisp(node, 1) for node in floors])
        assert ops.analyze(1, 0.02 / substeps) == 0
    drifts = []
    for k in range(1, len(floors)):
        height = ops.nodeCoord(floors[k], 2) - ops.nodeCoord(floors[k - 1], 2)
        sways = [row[k] - row[k - 1] for row in rows]
        drifts.append(max(abs(sway - sways[0]) for sway in sways) / height)
    return {"period": period, "drifts": drifts}


def run_twin(path, folder):
    with contextlib.chdir(folder):
        runpy.run_path(str(path))
        return json.loads(Path("peaks.json").read_text())


def read_as_tcl(words, items):
    """How real Tcl reads each word as a number, and how it splits a list."""
    import tkinter

    tcl, numbers = tkinter.Tcl().tk, []
    for word in words:
        tcl.setvar("word", word)
        kinds = [tcl.eval(f"string is {kind} -strict $word") for kind in ("entier", "double")]
        if kinds[0] == "1":
            numbers.append(int(tcl.eval("expr {$word + 0}")))
        else:
            numbers.append(float(tcl.eval("expr {$word * 1}")) if kinds[1] == "1" else word)
    return numbers, [str(item) for item in tcl.splitlist(items)]
