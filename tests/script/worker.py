"""What the tests ask of a worker process, where OpenSees may run."""

import builtins
import os
import runpy
import signal
import sys
import time
from pathlib import Path

import numpy as np

from seismorisk.engines.opensees import _watch
from seismorisk.engines.opensees._library import commands
from seismorisk.engines.script._record import record_script
from seismorisk.errors import InputError


def start():
    _watch.install()


def record(path, variables, seconds):
    """A refusal is returned, since raising it would cost a new worker."""
    before = _state()
    try:
        result = record_script(path, variables, seconds=seconds)
    except InputError as error:
        result = error
    changed = [name for name, value in _state().items() if value != before[name]]
    assert not changed, f"the script changed the worker's {changed}"
    return result


def replay(recorded, *questions):
    ops = commands()
    ops.wipe()
    for name, *arguments in recorded:
        result = getattr(ops, name)(*arguments)
        assert name != "analyze" or result == 0
    return [getattr(ops, name)(*arguments) for name, *arguments in questions]


def run_plainly(path):
    folder = Path.cwd()
    os.chdir(path.parent)
    try:
        runpy.run_path(str(path), run_name="__main__")
    finally:
        os.chdir(folder)


def _state():
    files = {name: vars(module).get("__file__") for name, module in sys.modules.items() if module}
    return {
        "folder": Path.cwd(),
        "sys": (list(sys.path), list(sys.argv), sys.stdin, sys.stdout, sys.modules["__main__"]),
        "modules": {name for name, file in files.items() if "pytest-of" in str(file)},
        "functions": (builtins.open, os.stat, os.system, time.sleep, np.lib._datasource.open),
        "environment": dict(os.environ),
        "signal": signal.getsignal(signal.SIGINT),
    }
