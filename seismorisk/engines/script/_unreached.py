"""What a script that stopped early may have left undone."""

import re
from collections.abc import Mapping
from pathlib import PurePosixPath

from seismorisk.engines.script._commands import DAMPING
from seismorisk.engines.script._session import ScriptError, ScriptModel

_STRUCTURE = (
    "node", "element", "mass", "fix", "fixX", "fixY", "fixZ", "equalDOF", "equalDOF_Mixed",
    "rigidDiaphragm", "rigidLink", "block2D", "block3D", "setParameter", "updateParameter",
)  # fmt: skip
_LOADS = ("load", "eleLoad")
_WHERE = re.compile(r"(.+), line (\d+)")


def undone(error: ScriptError, model: ScriptModel, sources: Mapping[str, str]) -> str | None:
    """The part of the model, if any, that the rest of the script may hold."""
    rest = _after(error.where, sources) if error.unreached is None else error.unreached
    if _calls(_STRUCTURE).search(rest):
        return "more of the model"
    if _calls(_LOADS).search(rest) and not model.log.has_gravity():
        return "gravity loads"
    if _calls(tuple(DAMPING)).search(rest):
        return "damping"
    if error.unreached is None and unused_damping(model, sources):
        return "damping"
    return None


def unused_damping(model: ScriptModel, sources: Mapping[str, str]) -> str | None:
    """Where the script has a damping command, if the model got no damping."""
    if model.log.count(*DAMPING):
        return None
    for name, text in sources.items():
        if found := _calls(tuple(DAMPING - {"region", "damping"})).search(text):
            return f"{name}, line {text.count(chr(10), 0, found.end()) + 1}"
    return None


def _calls(names: tuple[str, ...]) -> re.Pattern[str]:
    """Finds one of these commands, in Python or Tcl, outside a comment."""
    name = "|".join(sorted(names))
    python = rf"(?<!\w)(?<!def )(?:{name}) ?\("
    tcl = rf"(?:(?<![^\n])|[;{{\[]|eval)[ \t\"]*(?:{name})[ \t]+[-+.$\[{{\w]"
    return re.compile(rf"^[^#\n]*?(?:{python}|{tcl})", re.MULTILINE)


def _after(where: str, sources: Mapping[str, str]) -> str:
    """The lines after `where`, and after the line that runs its file in each other file."""
    place = _WHERE.fullmatch(where)
    named = [name for name in sources if place and _base(name) == _base(place[1])]
    if not place or not named:
        return "\n".join(sources.values())
    rest = sources[named[0]].split("\n")[int(place[2]) - 1 :]
    files = named[:1]
    for file in files:
        for name, text in sources.items():
            if name not in files and _base(file) in text:
                files.append(name)
                rest.append(text.partition(_base(file))[2])
    return "\n".join(rest)


def _base(name: str) -> str:
    return PurePosixPath(name.replace("\\", "/")).name
