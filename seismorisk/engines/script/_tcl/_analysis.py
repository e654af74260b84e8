"""The settings of an analysis, and the commands that run one or ask for its results."""

import contextlib
import re
from typing import Any

from seismorisk.engines.opensees._library import commands
from seismorisk.engines.script._tcl._builder import Builder
from seismorisk.engines.script._tcl._words import Value, integer, leading_integers

# OpenSeesPy is built without these. The choice changes the speed, and not the answer.
_SUBSTITUTES = {
    "system": dict.fromkeys(("Mumps", "Petsc", "CuSP", "CulaSparse", "Itpack"), "UmfPack")
    | {"ParallelProfileSPD": "ProfileSPD", "MPIDiagonal": "Diagonal"},
    "numberer": {"ParallelPlain": "Plain", "ParallelRCM": "RCM"},
}
# Every analysis repeats the gravity steps, and a frame with many tied nodes has a wide band.
# OpenSees 2 took the four Rayleigh factors after this many values of the integrator's own.
_BEFORE_DAMPING = {"Newmark": 2, "HHT": 1}


def setting(name: str, builder: Builder, kind: Value, *values: Value) -> None:
    if substitute := _SUBSTITUTES.get(name, {}).get(str(kind)):
        kind, values = substitute, ()
    own = _BEFORE_DAMPING.get(str(kind), 0)
    if own and len(values) == own + 4 and not any(isinstance(value, str) for value in values):
        builder.call("rayleigh", *values[own:])
        values = values[:own]
    builder.call(name, kind, *values)
    builder.model.settings[name] = (name, kind, *values)


def analysis(builder: Builder, kind: Value, *values: Value) -> None:
    """Tcl keeps an analysis of the same kind, and gives a new kind the latest handler."""
    settings = builder.model.settings
    before = settings.pop("analysis", None)
    if before and before[1] != kind == "Static":
        _start_again(builder)
    if not before or before[1] != kind:
        builder.call("analysis", kind)
    settings["analysis"] = ("analysis", kind)


def _start_again(builder: Builder) -> None:
    builder.call("wipeAnalysis")
    for name in ("constraints", "numberer", "system", "test", "algorithm", "integrator"):
        if name in builder.model.settings:
            builder.call(*builder.model.settings[name])


def wipe_analysis(builder: Builder, *rest: Value) -> None:
    builder.call("wipeAnalysis")
    builder.model.settings.clear()


def analyze(builder: Builder, count: Value, *values: Value) -> Any:
    """Tcl's `eigen` leaves a transient analysis behind, which some scripts then use."""
    if values and "analysis" not in builder.model.settings:
        analysis(builder, "Transient")
    return builder.call("analyze", integer(count), *values)


def eigen(builder: Builder, *values: Value) -> Any:
    """Tcl skips an option that it does not know, such as the solver -UmfPack."""
    settings = builder.model.settings
    if "eigen" in settings and "analysis" not in settings:
        _start_again(builder)  # Without an analysis, OpenSeesPy fails on a second `eigen`.
    settings["eigen"] = ("eigen",)
    return builder.call("eigen", *(str(value) for value in values[:-1]), integer(values[-1]))


def remove(builder: Builder, kind: Value, *values: Value) -> None:
    if kind in ("timeSeries", "TimeSeries"):
        return  # The tag is free already, because `timeSeries` gives a second use a spare one.
    if kind == "recorder":
        output("remove", builder, kind, *values)
        return
    builder.call("remove", kind, *values)
    if kind in ("element", "ele"):
        builder.model.elements.discard(values[0])
        for companion in builder.model.companions.pop(values[0], []):
            builder.call("remove", kind, companion)
    elif kind == "node":
        builder.model.freedoms.pop(values[0], None)


def set_parameter(builder: Builder, flag: Value, value: Value, *rest: Value) -> None:
    """Tcl takes any flag that starts with -val. OpenSeesPy needs the parameter's name as text."""
    if not str(rest[0]).startswith("-ele"):
        builder.warn("Tcl OpenSees ignores a `setParameter` without elements, and so do we")
        return
    start = 1 + (2 if rest[0] == "-eleRange" else len(leading_integers(rest[1:])))
    flag = "-val" if "-val" in str(flag) else flag
    builder.call("setParameter", flag, value, *rest[:start], *map(str, rest[start:]))


def output(name: str, builder: Builder, *values: Value) -> Any:
    """What is printed or recorded does not change the model, so a failure does not matter."""
    with contextlib.suppress(commands().OpenSeesError, ValueError):
        return builder.call(name, *values)
    return None


def node_coordinate(builder: Builder, tag: Value, *axis: Value) -> Any:
    axes = [{"x": 1, "y": 2, "z": 3}.get(str(word).lower(), word) for word in axis]
    return builder.call("nodeCoord", tag, *axes)


def local_force(builder: Builder, tag: Value, *freedom: Value) -> Any:
    forces = builder.call("eleResponse", tag, "localForce")
    return forces[integer(freedom[0]) - 1] if freedom else forces


def process_number(builder: Builder) -> int:
    text = "\n".join(builder.session.sources.values())
    if re.search(r"(?i)\$\w*(pid|process_id)\s*==\s*[1-9]", text):
        builder.warn(
            "The script gives work to several processes, but only process 0 runs",
            "Check that process 0 builds the whole model",
        )
    return 0
