"""What a table's heading or title says of its numbers: their measure, unit and factor."""

import re
import unicodedata
from collections.abc import Iterable

from seismorisk import units
from seismorisk.errors import InputError

_LENGTHS = {"mm": units.mm, "cm": units.cm, "m": units.m, "in": units.inch, "ft": units.ft}
UNITS = {
    "g": ("g", 1.0),
    "%g": ("g", 0.01),
    "mg": ("g", 0.001),
    **{f"{name}/s2": ("g", size / units.g) for name, size in _LENGTHS.items()},
    **{f"{name}/s": ("m/s", size) for name, size in _LENGTHS.items()},
}
"""For each unit of intensity in a file: ours, and the factor that converts to it."""

_NUMBER = r"\d+(?:[.,p]\d+)?|\.\d+"
_SPELLINGS = (
    (r"\^|\*\*", ""),
    (r"\b(pga|pgv|p?sa|im|acc|accel)(?=[cm]?m[/p]?s|gal)", r"\1 "),
    (r"milli-?met(?:er|re)s?", "mm"),
    (r"centi-?met(?:er|re)s?", "cm"),
    (r"(?<![a-z])met(?:er|re)s?", "m"),
    (r"inch(?:es)?", "in"),
    (r"feet|foot", "ft"),
    (r"milli[- ]?g(?![a-z])", "mg"),
    (r"sec(?:ond)?s?(?![a-z])", "s"),
    (r" ?(?:/|(?<![a-z])per(?![a-z])) ?", "/"),
    (r"(?<![a-z])i(?=ps)", "in"),
    (r"(?<![a-z])f(?=ps)", "ft"),
    (r"s squared?|square s", "s2"),
)
_RATIO = re.compile(
    r"(?<![a-z])(mm|cm|m|in(?! s(?! ?-?2))|ft)[/ ·.*p]?\(?s( ?-?2|[/ ·.*]?s|q)?(?![a-z])"
)
_OTHER_UNIT = re.compile(
    r"\w/s|n/kg|[^\x00-\x7f]/|[(\[](?:m|in|si|%)[)\]]"
    r"|(?<![a-z])(?:[mcdk]m|ft|[mkμ]gals?|[cdμu]g|micro-?g)(?![a-z])"
)
_POWER = r"(?:10 ?(?:\^|\*\*) ?[({]?|1(?:\.0*)?e|10(?=-\d(?!\d)))([-+]?\d+)"
_WORDS = {"hundred": 1e2, "thousand": 1e3, "mille": 1e3, "mil": 1e3, "million": 1e6}
_ANY_FACTOR = re.compile(
    "|".join(
        [
            r"(?:(?<![a-z])x|[×*/]) ?\d*\.?\d*(?:10|01|1k)",  # x100, /1000
            r"(?<![\d.])10*0 ?(?:[×*]|x(?![a-z]))",  # 1000 x
            r"\de[-+]?\d|(?<![\d.])1 ?e ?[-+m]? ?\d|(?<![a-z])e-\d|10 ?\^",  # 1e4, 1e_3, E-3
            r"(?<![\d.])0?\.0*1 ?(?:g|c?m/s|/|per)",  # 0.01 g
            r"(?<![a-z])(?:log|ln|milli(?![- ]?[gm]))(?![a-z])",
            r"(?<![a-z])(?:hundred|thousand|million)",
            r"(?:multiplied|divided|scaled) by|times 10|units? of [\d.]|factor\W+(?:of )?[\d.]",
        ]
    )
)


def plain(heading: str) -> str:
    text = unicodedata.normalize("NFKC", re.sub(r"(?<=10)(?=[⁻⁰¹²³⁴-⁹])", "^", heading))
    return re.sub(r"[\s_]+", " ", text.casefold().replace("\u2212", "-"))


def has(words: str, heading: str) -> bool:
    """Whether one of the regular expressions in `words` stands in `heading` as a whole word."""
    return bool(re.search(rf"(?<![a-z])(?:{words})(?![a-z])", plain(heading)))


def imt_of(heading: str) -> str:
    """The intensity measure that the heading names, such as ``SA(1.0)``, or empty text."""
    text = plain(re.sub(r"(?<=\d)_(?=\d)", ".", heading))
    if has(r"(?:avg|average) ?sa|sa[ ,]?(?:avg|ave)", heading):
        period = re.search(rf"\((?:t ?= ?)?({_NUMBER}) ?s?\)", text)
        return f"AvgSA({float(re.sub('[,p]', '.', period[1]))})" if period else "AvgSa"
    if has(r"pga|peak ground acc\w*", heading):
        return "PGA"
    if has(r"pgv|peak ground vel\w*", heading):
        return "PGV"
    if not has(r"p?sa|sat|s a|spectral acc\w*", heading):
        return ""
    for pattern in (
        rf"t ?1? ?= ?({_NUMBER})",
        rf"(?<![\d.])({_NUMBER})[ -]?s(?:ec\w*)?(?![a-z])",
        rf"sa[ (\[-]*(?:t(?!1\b) ?)?({_NUMBER})(?![\d.]* ?(?:%|th|\^|e-|g(?![a-z])))",
    ):
        if match := re.search(pattern, text):
            return imt_of_period(re.sub("[,p]", ".", match[1]))
    return "Sa"


def imt_of_period(cell: str) -> str:
    """The measure in a ``period`` or ``imt`` cell, which may be a bare period in seconds."""
    text = cell.replace(",", ".")
    if not re.fullmatch(r"\d+\.?\d*|\.\d+", text):
        return text
    return f"SA({float(text)})" if float(text) else "PGA"


def unit_of(heading: str) -> str:
    """A key of `UNITS`, or empty text. A unit that is not among them is an error."""
    found = _units(_spelled(heading))
    if not found and _OTHER_UNIT.search(_spelled(heading)):
        raise InputError(
            f"the unit in {heading!r} is not one of acceleration or velocity that seismorisk "
            "knows: give the intensities in g, gal, m/s2, cm/s2, in/s2, m/s or cm/s"
        )
    return found[0] if found else ""


def with_unit_in_notes(unit: str, notes: Iterable[str], *, velocity: bool) -> str:
    """A heading's `unit`, or else the one that a title or a note states."""
    found: list[str] = []
    in_si = False
    for note in notes:
        in_si |= has(r"si units?|units?\W+(?:are )?si", note)
        # "Vs30 = 760 m/s" and "g = 9.81 m/s2" give a value, and not the table's unit.
        text = re.sub(r"(?<![\w.])[\d.]+ ?(?:(?:[cm]?m|in|ft)/s\S*|g\b|gal\b)", "", _spelled(note))
        text = re.sub(r"vs ?30 ?(?:in |[(\[])?m/s|from \S+", "", text)
        # A short unit could be someone's initials, unless it is introduced as a unit.
        text = re.sub(r"(in |[(\[%]|units?\W+(?:of )?)?\b(?:m?g|gals?)\b", _if_introduced, text)
        stated = _units(text)
        if not stated and re.search(r"/s[2/]|n/kg", text):
            unit_of(note)
        found += [u for u in stated if u.endswith("/s") == velocity and u not in found]
    if in_si and not (unit or found):
        raise InputError(
            "the text beside the table says SI units, and intensities are often in g even so: "
            "put their unit in the heading, as in 'Sa (g)' or 'Sa (m/s2)'"
        )
    if unit in found or not found:
        return unit
    if unit or len(found) > 1:
        raise InputError(
            f"the headings and the text beside the table name several units "
            f"({', '.join(filter(None, [unit, *found]))}): keep the right one, as in 'Sa (g)'"
        )
    return found[0]


def clauses_of(notes: Iterable[str]) -> list[str]:
    """The parts of titles and notes that may state a factor, without the values that they quote."""
    value = rf"\d ?[x×*] ?{_POWER}|(?<![x×*(\[])(?<![x×*] )(?<!in )(?<!of )(?<!by )\b{_POWER}"
    value += r"|\d\.\d*[1-9]\d*e[-+]?\d+|[2-9](?:\.0*)?e[-+]?\d+|\d ?%|log[- ](?:log|scale)"
    marks = r"(?<![a-z])(?:x|in|per|by|log\d*|ln|units?|factor)(?![a-z])|[×*%‰(\[]"
    parts = (part for note in notes for part in re.split(r"[;,] |\. | and ", plain(note)))
    return [clause for part in parts if re.search(marks, clause := re.sub(value, " ", part))]


def factor_of(heading: str) -> float:
    """What the numbers must be multiplied by, such as 0.001 for ``rate (x1e-3)``."""
    text, factor = plain(heading), 1.0
    if match := re.search(rf"(?:units? of |(?<![a-z])x|[×*])? ?\(?(?<![\d.]){_POWER}", text):
        # "x 1000" may be what was done to the numbers, or what is to be done. So may "/ 1e-3".
        if int(match[1]) < 0 and not re.search(r"(?:/|by) ?$", text[: match.start()]):
            text, factor = text.replace(match[0], " ", 1), 10.0 ** int(match[1])
    elif match := re.search(rf"per ?({'|'.join(_WORDS)}|10*(?:,?000)*0?)(?![\w.,])", text):
        size = _WORDS.get(match[1]) or float(match[1].replace(",", ""))
        text, factor = text.replace(match[0], " ", 1), 1 / size
    elif "‰" in text or has("ppm", text):
        factor = 1e-3 if "‰" in text else 1e-6
    if _ANY_FACTOR.search(text):
        raise InputError(
            f"{heading!r} states a factor or a logarithm that could be read in more than one way: "
            "give the plain values, and take it out of the heading"
        )
    return factor


def is_percent(heading: str) -> bool:
    # In "84%" and "5% damped", the sign belongs to the number.
    return bool(re.search(r"(?<![\d\s])\s*%|^%|per ?cent(?!ile|ur)|pct", heading, re.IGNORECASE))


def is_unit(cell: str) -> bool:
    """Whether a cell holds only a unit or a factor, as in a row under the headings."""
    text = re.sub(rf"[x×*]? ?{_POWER}|[()\[\] ]", "", plain(cell))
    words = r"[-%‰]|[%m]?g|gal|rad|ratio|s|\w+/s\S*|(?:1/|/|per)?(?:y|yrs?|years?)(?:\^?-1)?"
    bracketed = re.fullmatch(r"\([^()]*\)|\[.*\]", cell) and not re.match(r".[-+.\d]", cell)
    alone = re.fullmatch(rf"\W*{_RATIO.pattern}\W*", _spelled(cell))
    return bool(bracketed or alone or re.fullmatch(rf"(?:{words})?", text))


def _if_introduced(match: re.Match[str]) -> str:
    return match[0] if match[1] else ""


def _spelled(heading: str) -> str:
    text = plain(heading)
    for spelling, usual in _SPELLINGS:
        text = re.sub(spelling, usual, text)
    return text


def _units(text: str) -> list[str]:
    found = [f"{m[1]}/s{'2' if m[2] else ''}" for m in _RATIO.finditer(text)]
    found += ["cm/s2"] if has("gals?", text) else []
    text, percents = re.subn(r"(?:(?<!\d)%|percent|pct) ?(?:of )?g(?![a-z])", "", text)
    return found + (["%g"] if percents else []) + [unit for unit in ("mg", "g") if has(unit, text)]
