"""Steps in free text: a README, or a script that lists records."""

import re

from seismorisk._files._numbers import NUMBER, to_number
from seismorisk.motions._formats._time_column import USUAL_STEPS
from seismorisk.motions._formats._titles import stated_steps, steps_in_words
from seismorisk.motions._sampling import steps_text
from seismorisk.motions._side._claims import Claim
from seismorisk.motions._side._file import SCRIPT_SUFFIXES, SideFile, has_list_name
from seismorisk.motions._side._lists import Claims
from seismorisk.motions._side._roles import role_of
from seismorisk.motions._side._targets import Target, Targets

_MAX_LINES = 20_000
# The step of an analysis, and our own commands and messages.
_NOT_THE_RECORD = re.compile(r"(?i)analy|integrat|solver|output|recorder|--dt|error:|warning")
_ABOUT_RECORDS = re.compile(r"(?i)record|motion|accel|quake|files?\b|data|sampl|\ball\b")
_ASSIGNED = re.compile(rf"(?i)(?<![a-z])(?:dt|timestep)\w*[\w()\[\]]*[\"']?[\s=:]+({NUMBER})")
_LIST = re.compile(
    r"(?<!\w)(\w{2,30}+)[\s=:]++(?:\w++\.array)?[\[{(]++(?:list)?((?:[\s,;\\]*+0?\.\d++){2,}+)"
)
_KEY_AND_STEP = re.compile(r"[\"']\s*:\s*0?\.\d")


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
    origin, suffix, files = str(side.path), side.path.suffix.lower(), targets.files
    if suffix == ".py" and "seismorisk" in side.text:  # the user's own calls are no evidence
        return
    if suffix == ".md" and len(side.text) > 2000 and not has_list_name(side.path):
        return  # a report, which may mention any number
    is_script, role = suffix in SCRIPT_SUFFIXES, role_of(side.path.name)
    is_other = has_headings or is_script or role in ("other", "scale", "duration")
    general = _list_of_steps(side.text, len(files))
    is_terse = len(side.text) < 600 or len(_ASSIGNED.findall(side.text)) > len(side.text) / 300
    above: list[Target] = []
    for line in lines_of(side):
        # In a program, dt is as often the step of its analysis.
        steps = () if suffix in (".m", ".py") else steps_on(line)
        words = re.findall(r"[^\s,;:=|\"'`(){}\[\]]+", line)
        bare = tuple(n for word in words if (n := to_number(word)) and n in USUAL_STEPS)
        bare = bare if not is_other or (is_script and _KEY_AND_STEP.search(line)) else ()
        above = above if len(words) < 4 else []  # a name heads only short lines such as "dt: 0.01"
        if not (steps or bare or len(words) < 4):
            continue
        named = [t for w in words if to_number(w) is None for t in targets.named(w.rstrip("."))]
        settles = len(steps) == 1 and len({t.name for t in named}) < 3 and not is_script
        doubt = f"{origin} has {steps_text(steps or bare)} near its name"
        if steps or (bare and named):
            claim = Claim(origin, steps or bare, "" if settles and named else doubt)
            yield from ((target, claim) for target in named or above)
            on_topic = is_script or is_terse or _ABOUT_RECORDS.search(line)
            general += steps if on_topic and not (named or above) else ()
        above = [] if steps or bare else named or above
    lists_all = len(general) == len(files) > 1 or len(general) >= max(6, len(files) / 2)
    if general and (lists_all or (has_list_name(side.path) and not is_script)):
        steps = tuple(dict.fromkeys(general))
        doubt = f"{origin} speaks of a time step of {steps_text(steps)}"
        if len(general) == 1 and role == "step" and not re.search(r"\d", side.path.stem):
            doubt = ""  # all that dt.txt says
        for place, target in enumerate(files):
            guess = [general[place]] if len(general) == len(files) else []
            yield target, Claim(origin, tuple(dict.fromkeys((*guess, *steps))), doubt)


def _list_of_steps(text: str, records: int) -> list[float]:
    """From ``dts = [0.01, 0.005]`` or ``set dt {0.01 0.005}``, if it may be one for each record."""
    for match in _LIST.finditer(text):
        steps = [float(number) for number in re.findall(r"0?\.\d+", match[2])]
        fits = records in (len(steps), 2 * len(steps)) or len(set(steps)) < len(steps)
        if fits and role_of(match[1]) == "step" and max(steps) <= 0.1:
            return steps
    return []
