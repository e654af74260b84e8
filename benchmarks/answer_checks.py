"""What the checks of OpenSees's answers cost, as a share of a time history.

The checks and the rest are timed within one run, since whole runs vary too much.
"""

import os
import statistics
import sys
import time
from pathlib import Path

import seismorisk as sr
from seismorisk.engines.opensees import _engine, _user_build
from seismorisk.engines.opensees._state_checks import StateChecks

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
TURNS = 5
spent = [0.0]


def timed(function):
    def wrapper(*arguments, **options):
        start = time.perf_counter()
        result = function(*arguments, **options)
        spent[0] += time.perf_counter() - start
        return result

    return wrapper


def share(model, record, survey):
    spent[0], start = 0.0, time.perf_counter()
    _engine.time_history(model, record, survey, sr.Settings(), False)
    return spent[0] / (time.perf_counter() - start - spent[0])


def main():
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())  # OpenSees writes there
    record = sr.load_suite("p695-far-field")[0].trimmed(0.05, 0.95)
    _engine.start()
    StateChecks.__init__, StateChecks.check = timed(StateChecks.__init__), timed(StateChecks.check)
    _user_build.ties_of = timed(_user_build.ties_of)
    print("| Model | Time in the checks, over the rest of the run |\n|---|---|")
    for name, given in MODELS.items():
        model, survey = _engine.survey(given)
        shares = [share(model, record, survey) for _ in range(TURNS)]
        print(f"| `{name}` | {statistics.median(shares):.1%} |", flush=True)


if __name__ == "__main__":
    main()
