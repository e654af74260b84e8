"""Runs a classic OpenSees Tcl script, and gives its commands to a session in OpenSeesPy's form."""

import contextlib
import functools
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from seismorisk.engines.script._session import Session
from seismorisk.engines.script._tcl import _commands
from seismorisk.engines.script._tcl._builder import Builder
from seismorisk.engines.script._tcl._disk import Disk
from seismorisk.engines.script._tcl._interpreter import Interpreter
from seismorisk.engines.script._tcl._sources import Sources
from seismorisk.engines.script._tcl._variables import Variables


def run_tcl(path: Path, variables: Mapping[str, Any], session: Session) -> None:
    """Run the script to its end, or until it raises `ScriptEnded` or `ScriptError`."""
    with (
        contextlib.closing(Sources(path, session)) as sources,
        contextlib.closing(Interpreter(session, sources)) as tcl,
    ):
        builder = Builder(session, tcl.split)
        for name in _commands.NAMES:
            tcl.define(name, functools.partial(_commands.run, builder, name))
        for name, function in Disk(session, sources, tcl).commands().items():
            tcl.define(name, function)
        Variables(variables, session, sources, tcl).install()
        tcl.run(path)
