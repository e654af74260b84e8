"""What each OpenSees command is for, and its arguments as plain values."""

import itertools
import numbers
import os
import re
from collections.abc import Sequence
from typing import Any

from seismorisk.engines.script._files import Files
from seismorisk.structures._recording import Command

SETTINGS = frozenset(
    {"constraints", "numberer", "system", "test", "algorithm", "integrator", "analysis"}
    | {"initialize", "wipeAnalysis"}
)
DAMPING = frozenset(
    {"rayleigh", "region", "modalDamping", "modalDampingQ", "damping"}
    | {"setElementRayleighDampingFactors", "setElementRayleighFactors"}
)
OUTPUT = frozenset(
    {"recorder", "printModel", "printA", "printB", "printX", "printGID", "modalProperties"}
    | {"convertBinaryToText", "convertTextToBinary", "stripXML", "logFile"}
)
IGNORED = frozenset(
    {"database", "start", "stop", "setPrecision", "setNumThreads", "setMaxOpenFiles", "metaData"}
    | {"save", "searchPeerNGA", "barrier", "runFORMAnalysis", "runFOSMAnalysis", "runSORMAnalysis"}
    | {"runImportanceSamplingAnalysis"}
)
"""These change nothing in the model, and some would change the worker for good."""
DISTURBANCES = {
    "responseSpectrumAnalysis": "its response spectrum analysis",
    **dict.fromkeys(("setNodeDisp", "setNodeVel", "setNodeAccel"), "its initial conditions"),
}

_QUERY = re.compile(
    r"(get|node|ele|section|basic|test|sens|num)(?!Load$)[A-Z]\w*|\w+CPU|(py)?version|systemSize"
    r"|classType|cbdiDisplacement|reactions|record|setStrain|NDTest|sdfResponse"
)
_FILE_FLAGS = {"-file", "-xml", "-binary", "-filecsv", "-csv", "-fileadd", "-txt"}
_TEXT_RECORDERS = {"node", "element", "drift", "envelopenode", "envelopeelement", "envelopedrift"}
_PRINTED_PARTS = {"node", "ele", "json", "integrator", "algorithm"}


def is_query(name: str) -> bool:
    """Whether the command leaves the model as it is."""
    return bool(_QUERY.fullmatch(name))


def plain(value: Any) -> Any:
    """NumPy's numbers and other wrappers as Python's own."""
    if type(value) in (int, float, str):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return float(value)
    if isinstance(value, str | os.PathLike):
        return "".join(os.fspath(value))
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if hasattr(value, "tolist"):
        items = plain(value.tolist())
        return items[0] if isinstance(items, list) and len(items) == 1 else items
    if hasattr(value, "__float__"):
        return float(value)
    raise TypeError(f"OpenSees takes numbers and text, but was given {value!r}")


def option(arguments: Sequence[Any], *flags: str, default: Any = None) -> Any:
    """The argument that follows one of `flags`."""
    pairs = itertools.pairwise(arguments)
    return next((value for flag, value in pairs if flag in flags), default)


def shown(command: Command) -> str:
    name, *arguments = command
    more = ", ..." if len(arguments) > 12 else ""
    return f"{name}({', '.join(map(repr, arguments[:12]))}{more})"


def redirected(command: Command, files: Files) -> Command | None:
    """An output command that writes to the scratch folder, or None if it need not run."""
    name, *arguments = command
    words = [str(argument).lower() for argument in arguments]
    if name in ("convertBinaryToText", "convertTextToBinary", "stripXML"):
        targets = (str(files.for_writing(path)) for path in arguments[1:])
        return (name, str(files.for_reading(arguments[0])), *targets)
    if name in ("logFile", "printGID"):
        files.for_writing(arguments[0], keep=True).touch()
        return None
    if name == "recorder" and (words[0] not in _TEXT_RECORDERS or "-tcp" in words):
        return None
    places = [k + 1 for k, word in enumerate(words[:-1]) if word in _FILE_FLAGS]
    if name == "printModel":
        places = [
            k
            for k, word in enumerate(words)
            if isinstance(arguments[k], str) and word[:1] != "-" and word not in _PRINTED_PARTS
        ]
    if not places and name != "modalProperties" and "-ret" not in words:
        return None
    for k in places:
        arguments[k] = str(files.for_writing(str(arguments[k]), keep="-fileadd" in words))
    return (name, *arguments)
