"""Steps in free text: a README, or a script that lists records."""

import re

from seismorisk._files._numbers import NUMBER, to_number
from seismorisk.motions._formats._time_column import USUAL_STEPS
from seismorisk.motions._formats._titles import stated_steps, steps_in_words
from seismorisk.motions._sampling import steps_text
from seismorisk.motions._side._claims import Claim
from seismorisk.motions._side._file import SideFile, has_list_name
from seismorisk.motions._side._lists import Claims
from seismorisk.motions._side._roles import role_of
from seismorisk.motions._side._targets import Targets

_MAX_LINES = 20_000
_NOT_THE_RECORD = re.compile(r"analy|integrat|solver|output|recorder", re.IGNORECASE)
_ASSIGNED = re.compile(rf"(?i)(?<![a-z])(?:dt|timestep)\w*[\w()\[\]]*[\"']?[\s=:]+({NUMBER})")


def steps_on(line: str) -> tuple[float, ...]:
    if _NOT_THE_RECORD.search(line) or not re.search(r"\d", line):
        return ()
    assigned = tuple(to_number(text) or 0.0 for text in _ASSIGNED.findall(line))
    found = stated_steps([line]) or assigned or steps_in_words([line])
    return tuple(step for step in found if 1e-4 <= step <= 0.1)


def lines_of(side: SideFile) -> list[str]:
    return [line[:300] for line in side.text.split("\n", _MAX_LINES)[:_MAX_LINES]]


def claims_in_notes(side: SideFile, targets: Targets, *, has_headings: bool) -> Claims:
    """A line that names a record and states its step settles it. Anything less raises a doubt.

    In a table that `has_headings`, a number that only looks like a step is something else.
    """
    origin, is_script = str(side.path), side.path.suffix.lower() == ".tcl"
    is_other = has_headings or is_script or role_of(side.path.name) in ("other", "scale")
    general: list[float] = []
    for line in lines_of(side):
        steps = steps_on(line)
        words = re.findall(r"[^\s,;:=|\"'`(){}\[\]]+", line)
        bare = tuple(n for word in words if (n := to_number(word)) and n in USUAL_STEPS)
        if not steps and (is_other or not bare):
            continue
        named = [t for w in words if to_number(w) is None for t in targets.named(w.rstrip("."))]
        doubt = ""
        if is_script or len(steps) != 1:
            doubt = f"{origin} has {steps_text(steps or bare)} beside its name"
        yield from ((target, Claim(origin, steps or bare, doubt)) for target in named)
        if not named:
            general += steps
    files = targets.files
    # One step in a script is more likely that of its analysis.
    lists_all = len(general) >= max(2, len(files) / 2)
    if general and (lists_all or (has_list_name(side.path) and not is_script)):
        steps = tuple(dict.fromkeys(general))
        doubt = f"{origin} speaks of a time step of {steps_text(steps)}"
        for place, target in enumerate(files):
            guess = [general[place]] if len(general) == len(files) else []
            yield target, Claim(origin, tuple(dict.fromkeys((*guess, *steps))), doubt)
