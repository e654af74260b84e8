"""What a column of results holds, from the heading that people give it."""

import re
from typing import Literal, get_args

from seismorisk._files._headings import imt_of, plain

Named = Literal[
    "record",
    "recording",
    "intensity",
    "drift",
    "capacity",
    "censored",
    "n_records",
    "n_collapses",
    "collapsed",
    "converged",
    "outcome",
]
"""The roles that a caller can give to a column."""
NAMED: tuple[Named, ...] = get_args(Named)

_RUNS = r"(?:records?|recs?|gms?|(?:ground )?motions?|analys[ei]s|runs?|sim\w*|eqs?|trials?|cases)"
_COUNT = r"(?:n|num|no|nr|nb|number|count|total)(?: of)?"
_EVENTS = r"(?:collapse[sd]?|col+|exceed\w*|fail\w*)"
_LIMITS = r"collapse|capacity|capacities|col+|io|ls|cp|dl|sd|nc|ds ?\d|ls ?\d"
# The first pattern that is found in a heading's words decides.
_PATTERNS = {
    "censored": r"^(?:is |right )?censored$",
    "n_collapses": rf"^{_COUNT} ?{_EVENTS}\b|^{_EVENTS} (?:count|cases|number)"
    r"|^(?:collapses|failures|exceedances)\b|^n ?c$",
    "n_records": rf"^{_COUNT} ?(?:{_RUNS}|total)$|^(?:n|total)$"
    r"|^(?:records|analyses|runs|gms|ground motions|trials|simulations)$"
    rf"|^{_RUNS} (?:count|total)$|^total {_COUNT} {_RUNS}$",
    "fraction": r"\b(?:fraction|prob\w*|poe|cdf|fragility|rate|frequency|likelihood)\b"
    r"|^p(?: ?c| ?f| collapse| exceed\w*)?$|^(?:percent|pct) collapse|^collapse (?:ratio|percent)",
    "collapsed": r"^(?:is |has )?collapsed?(?: flag| indicator| status)?(?: [01yn]| yes| no)*$",
    "converged": r"^(?:is |if ?)?(?:converged?|convergence|finish(?:ed)?|success|completed)"
    r"(?: flag)?$",
    "failed": r"^(?:is )?(?:no[nt] ?converge\w*|diverged)(?: flag)?$",
    "outcome": r"^(?:analysis |run )?(?:outcome|status)$",
    "scale": r"\b(?:scale|scaling|sf|factor|multiplier)\b",
    "response": r"\b(?:resid\w*|res|ridr|rdr|rid|roof|disp\w*|shear|ductility|pfa|dcr|"
    r"floor acc\w*|damage|strain|rotation|energy)\b",
    "drift": r"drifts?\b"
    r"|\b(?:max|peak)?(?:[mp]?i[sd]?dr|[mp]?sdr|isd|mid|pid|psd|theta|θ)(?:max)?\b",
    "recording": r"^(?:recording|pair)(?: id| name| no| number)?$",
    "record": r"^(?:eq ?)?(?:record|rec|gmr?|ground ?motion|motion|accelerogram)"
    r"(?: ?(?:id|name|no|num|number|file|index|[xy]))?$",
    "label": r"^(?:eq|eqk|earthquake|event|station|rsn|file|load case|time history)"
    r"(?: ?(?:id|name|no|num|number))?$|^(?:name|id)$",
    "component": r"^(?:comp|component|dir|direction|angle)$",
    "structure": r"^(?:case|model|building|specimen|structure|frame|archetype|sample)"
    r"(?: ?(?:id|name|no))?$",
    "limit_state": r"^(?:limit|damage) ?state$|^ls$",
    "demand": r"^(?:max |peak )?(?:edp|dm|demand)(?: max| percent)?$",
    "summary": r"\b(?:mean|median|average|avg|geomean|std|stdev|sigma|beta|upper|lower|low|high|min"
    r"|fractile|percentile)\b|^(?:p ?)?\d\d ?(?:th|percent)$|^p ?\d\d$|^max$",
    "note": r"^(?:magnitude|mag|mw?|r|rjb|rrup|dist\w*|vs ?30|year|epsilon|eps|period|t|dt|npts"
    r"|duration|no|number|index|rank|unnamed|seconds|site|subset|)\b(?:$| )",
}
_INTENSITY = r"\b(?:im|iml|img|intensity|sat|sag|stripe|level)\b"
# In order of preference, without spaces or punctuation.
USUAL = {
    "record": ("record", "recordname", "recordid", "gm", "gmid", "groundmotion", "motion"),
    "intensity": ("img", "intensityg", "intensity", "imvalue", "im", "sag", "sa", "sat1g", "sat1"),
}


def words(heading: str) -> str:
    """``MaxStoryDrift_2 (%)`` becomes ``max story drift 2 percent``."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", heading)
    text = re.sub(r"^# ?(?=of )", "number ", plain(text)).replace("%", " percent ")
    return " ".join(re.findall(r"[^\W\d_]+|\d+(?:\.\d+)?", text))


def key(heading: str) -> str:
    return "".join(filter(str.isalnum, heading.casefold()))


def role_of(heading: str) -> str:
    """One of `NAMED`, another kind that we know of, or empty text."""
    text = words(heading)
    if re.search(r"\bstate$", text) and re.search(_PATTERNS["limit_state"], text):
        return "limit_state"
    role = next((role for role, pattern in _PATTERNS.items() if re.search(pattern, text)), "")
    measure = bool(imt_of(heading) or imt_of(text) or re.search(_INTENSITY, text))
    if re.search(r"\b(?:type|grid|unit|index|id)\b", text) and role in ("", "note"):
        return "note"
    if role in ("", "note") or (role == "summary" and imt_of(heading).startswith("Avg")):
        if re.search(r"\bcapacit", text) or (measure and re.search(rf"\b(?:{_LIMITS})\b", text)):
            return "capacity"
        if measure:
            return "intensity"
    return role


def limit_state_in(heading: str) -> str:
    """``LS`` in ``Sa_LS (g)``; the whole heading if it names no usual limit state."""
    found = re.findall(rf"(?<![a-z])(?:{_LIMITS})(?![a-z])", heading, re.IGNORECASE)
    named = [name for name in found if not name.casefold().startswith("capacit")]
    return str(named[0]) if len(named) == 1 else heading


def level_in(cell: str) -> str:
    """The number in a heading such as ``0.2``, ``0.2 g`` or ``Sa=0.2``, or empty text."""
    name = r"(?:(?:sa|pga|pgv|im)\w*(?: ?\([^)]*\))? ?[=:] ?|(?:sa|pga|im)[ _](?=[\d.,]+ ?g$))"
    match = re.fullmatch(rf"{name}?(\d*[.,]?\d+(?:e[-+]?\d+)?) ?g?", cell, re.IGNORECASE)
    return match[1] if match else ""
