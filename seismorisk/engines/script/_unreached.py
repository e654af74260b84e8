"""What a script that stopped early may have left undone."""

import re
from collections.abc import Mapping

from seismorisk.engines.script._commands import DAMPING
from seismorisk.engines.script._model import ScriptModel
from seismorisk.engines.script._session import ScriptError

_STRUCTURE = (
    "node", "element", "mass", "fix", "fixX", "fixY", "fixZ", "equalDOF", "equalDOF_Mixed",
    "rigidDiaphragm", "rigidLink", "block2D", "block3D", "setParameter", "updateParameter",
)  # fmt: skip
_LOADS = ("load", "eleLoad")


def undone(error: ScriptError, model: ScriptModel, sources: Mapping[str, str]) -> str | None:
    """The part of the model, if any, that the rest of the script may hold."""
    rest = _rest(error, sources)
    if _calls(_STRUCTURE).search(rest):
        return "more of the model"
    if _calls(_LOADS).search(rest) and not model.log.has_gravity():
        return "gravity loads"
    return "damping" if _calls(tuple(DAMPING)).search(rest) else None


def only_results(error: ScriptError, model: ScriptModel, sources: Mapping[str, str]) -> bool:
    """Whether the rest of the script sets up no other analysis."""
    analyses = _calls(("model", "pattern", "constraints")).search(_rest(error, sources))
    return not (analyses or undone(error, model, sources) or unused_damping(model, sources))


def models_written(sources: Mapping[str, str]) -> int:
    return sum(len(_calls(("model",)).findall(text)) for text in sources.values())


def unused_damping(model: ScriptModel, sources: Mapping[str, str]) -> str | None:
    """Where the script has a damping command, if the model got no damping."""
    if model.log.count(*DAMPING):
        return None
    for name, text in sources.items():
        if found := _calls(tuple(DAMPING - {"region", "damping"})).search(text):
            return f"{name}, line {text.count(chr(10), 0, found.end()) + 1}"
    return None


def _rest(error: ScriptError, sources: Mapping[str, str]) -> str:
    return "\n".join(sources.values()) if error.unreached is None else error.unreached


def _calls(names: tuple[str, ...]) -> re.Pattern[str]:
    """Finds one of these commands, in Python or Tcl, outside a comment."""
    name = "|".join(sorted(names))
    python = rf"(?<!\w)(?<!def )(?:{name}) ?\("
    tcl = rf"(?:(?<![^\n])|[;{{\[]|eval)[ \t\"]*(?:{name})[ \t]+[-+.$\[{{\w]"
    return re.compile(rf"^[^#\n]*?(?:{python}|{tcl})", re.MULTILINE)
