"""What the checks of OpenSees's answers cost, as a share of a time history.

Each model is run with and without them, in turns, in this process.
"""

import os
import sys
import time
from pathlib import Path

import seismorisk as sr
from seismorisk.engines.opensees import _engine, _transient, _user_build

TESTS = Path(__file__).parents[1] / "tests"
MODELS = {
    "smf4": sr.load_model("smf4"),
    "steel_hinge.tcl": sr.load_model(TESTS / "tcl/models/steel_hinge.tcl"),
    "braced.tcl": sr.load_model(TESTS / "tcl/models/braced.tcl"),
    "isolated.tcl": sr.load_model(TESTS / "tcl/models/isolated.tcl"),
    "rc_fiber.py": sr.load_model(TESTS / "script/models/rc_fiber.py"),
    "diaphragms.py": sr.load_model(TESTS / "script/models/diaphragms.py"),
    "stick.py": sr.load_script(TESTS / "script/models/stick.py", story_heights=[3.0] * 4),
}
TURNS = 15


class NoChecks:
    def __init__(self, *_):
        pass

    def check(self, *_, **__):
        pass


def seconds(model, record, survey, *, checked):
    kept = _transient.StateChecks, _user_build.ties_of
    if not checked:
        _transient.StateChecks, _user_build.ties_of = NoChecks, lambda _: []
    start = time.process_time()
    _engine.time_history(model, record, survey, sr.Settings(), False)
    taken = time.process_time() - start
    _transient.StateChecks, _user_build.ties_of = kept
    return taken


def main():
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())  # OpenSees writes there
    record = sr.load_suite("p695-far-field")[0].trimmed(0.05, 0.95)
    _engine.start()
    print("| Model | A run (s) | Cost of the checks |\n|---|---|---|")
    for name, given in MODELS.items():
        model, survey = _engine.survey(given)
        turns = [
            [seconds(model, record, survey, checked=on) for on in (False, True)]
            for _ in range(TURNS)
        ]
        without, checked = (min(column) for column in zip(*turns, strict=True))
        print(f"| `{name}` | {checked:.2f} | {checked / without - 1:.1%} |", flush=True)


if __name__ == "__main__":
    main()
