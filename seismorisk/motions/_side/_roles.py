"""What the heading of a list's column, or the name of a bare list, says that it holds."""

import re
from functools import lru_cache

from seismorisk.motions._names import words_of

_ROLES = (
    ("other", r"analysis|integration|solver|output|\bout\b|damp|period(?<!sampling period)"),
    ("count", r"\bn ?(?:pts?|points?|steps?|samples|data)\b|\b(?:num\w*|no) (?:of )?(?:data )?"
              r"(?:points|pts|steps|samples)|^(?:n|np|points|samples|length)$|numpoints"),
    ("step", r"\b[mq]?d ?ts?\b|\bdt(?:acc|gm|rec)|delta|\u0394t|\u03b4t|time ?(?:step|inc)|"
             r"\bm?steps?\b|interval|increment|sampling (?:period|time)|"
             r"\bpass?o\b|\u06af\u0627\u0645|\u6b65\u957f"),
    ("rate", r"sampl\w* ?(?:rate|freq)|\b(?:fs|sps)\b|^rate\b"),
    ("duration", r"\bdur"),
    ("scale", r"scale|\bsfs?\b|factor"),
    ("other", r"\b(?:pg[avd]|p?sa\w?|im|ims|levels?|drifts?|mag\w*|mw?|dist\w*|weights?|"
              r"prob\w*|poe|xi|zeta|idr|midr|freq\w*|hp|lp|tol\w*|ratio)\b"),
    ("units", r"\bunits?\b"),
    ("name", r"names?\b|files?\b|\b(?:records?|gms?|motions?|path|id|rsn|no)\b"),
)  # fmt: skip


@lru_cache(maxsize=4096)
def role_of(heading: str) -> str:
    """One of the roles above, or nothing."""
    words = " ".join(words_of(heading[:200]))
    return next((role for role, pattern in _ROLES if re.search(pattern, words)), "")
