"""What a file's name says of it: the quantity, the direction, the time step and the units."""

import re
from dataclasses import dataclass
from functools import lru_cache
from pathlib import PurePath

from seismorisk._files._numbers import plain_digits
from seismorisk.motions._formats._time_column import USUAL_STEPS

_EXTENSION = re.compile(r"\.(?!(?:ns|ew|ud)[12]?$)(?=\d*[a-z])\w{1,9}$", re.IGNORECASE)
_AXIS_SUFFIX = re.compile(r"\.(?:ns|ew|ud)[12]?|\.\d+", re.IGNORECASE)
_WORD = re.compile(r"[A-Z]{2,}(?![a-z]{2})|[A-Z]?[a-z]+|[A-Z]|[^\W\d_]+|\d+")
_QUANTITIES = (
    ("velocity", re.compile(r"vt2|vel|velo|veloc\w*")),
    ("displacement", re.compile(r"dt2|dis|dsp|disp|displ|displacements?|desp|desplazamiento")),
)
_SUFFIXES = dict.fromkeys((".vt2", ".vel", ".vth"), "velocity")
_SUFFIXES |= dict.fromkeys((".dt2", ".dis", ".disp", ".dth"), "displacement")
_SPECTRUM = re.compile(r"p?s[avd]|fas|spec|spectr\w+|[rf]s")
_VERTICAL_END = re.compile(
    r"(?:(?:^|[-_. ])(?:up|u-?d|up[-_]?down|v|z|ver|vert|vertical|[bh][nlgh]z)"
    r"|dwn|(?<=\d)(?-i:UP|UD))$",
    re.IGNORECASE,
)
_VERTICAL_WORDS = {"UP", "UD", "ud", "DWN", "HNZ", "vert", "vertical", "verticals"}
_DECIMAL = r"(\d*[.,p_]\d+|\d+(?:\.\d+)?e-\d+)"
_DT = (
    r"(?:(?<![a-zA-Z])(?i:dt|(?:time[-_ ]?)?step|delta[-_ ]?t)|(?<=[a-z])D[tT]|(?i:dt)(?=0[.p]))"
    r"[-_ =(]{0,3}"
)
_ALONE = r"(?<![^-_ (@])"
_OTHER_NUMBER = re.compile(
    r"(?:\b|_)(?:sf|scale\w*|pga|sa|im|t\d?|tp|period|damp\w*|xi|poe|[lhb]p\w*|\w*pass|filt\w*|"
    r"cut\w*|sine?|harmonic|f|fc|freq\w*)[-_ =]*$",
    re.IGNORECASE,
)
# A larger number alone, such as 0.05 or 0.1, is more often an intensity than a step.
_STEP_FOLDER = re.compile(r"\d[-_ ]?(?:hz|sps|ms)(?![a-z\d])|^0[.p]0[0-2]\d*s?$", re.IGNORECASE)
# What follows the record's own name: a scale factor, a step, a quantity or an earlier extension.
_TAIL = re.compile(
    r"(?:[-_. ]+(?:(?:sf|dt)[-_ =]?[\d.p]+s?|acc\w*|at2|txt|(?:un)?scaled|gal|g))+$", re.IGNORECASE
)
_UNITS = (
    ("cm/s2", r"[-_ (\[](?:[gG]al|cm[-_p]?s(?:ec)?\^?2|cmss)"),
    ("m/s2", r"[-_ (\[](?:m[-_p]?s(?:ec)?\^2|m[-_p]s(?:ec)?2|mss)"),
    ("g", r"(?:(?:[aA]cc[a-z]*|[-_ ]in|units?)[-_ ]|[(\[])g"),
)


@dataclass(frozen=True)
class NamedStep:
    choices: tuple[float, ...]
    certain: bool
    """False for a bare number, which may be something else, and for digits with no point."""


def record_name(path: PurePath) -> str:
    """The name without its extension, unless that is a direction or part of a number."""
    return path.name if _AXIS_SUFFIX.fullmatch(path.suffix) else path.stem


def bare_name(name: str) -> str:
    return _EXTENSION.sub("", plain_digits(name))


@lru_cache(maxsize=4096)
def words_of(name: str) -> tuple[str, ...]:
    """In lower case, split at marks, digits and capitals: ``GMTimeSteps1`` is four words."""
    return tuple(word.lower() for word in _WORD.findall(plain_digits(name)))


def quantity_by_suffix(path: PurePath) -> str:
    return _SUFFIXES.get(path.suffix.lower(), "")


def quantity_named(path: PurePath) -> str:
    """``velocity`` or ``displacement`` if the file's name, or else its folder's, says so."""
    folders = [folder for folder in path.parts[-2::-1] if len(words_of(folder)) <= 2]
    for name in (path.name, *folders):
        words = words_of(name)
        if any(word.startswith("acc") or word == "pulse" for word in words):
            return ""
        for quantity, pattern in _QUANTITIES:
            # "DIS090" is a station and its direction.
            if any(map(pattern.fullmatch, words_of(re.sub(r"[A-Z]{3}\d{3}\b", "", name)))):
                return quantity
        if re.search(r"(?:vt2|dt2)(?:\.|$)", name, re.IGNORECASE) and name.count(".") > 1:
            return "velocity" if "vt2" in name.lower() else "displacement"
    return ""


def names_a_spectrum(path: PurePath) -> bool:
    return any(_SPECTRUM.fullmatch(word) for part in path.parts for word in words_of(part))


def core_name(name: str) -> str:
    """``RSN6_ELC180`` from ``RSN6_ELC180.AT2_SF_1.5.txt``."""
    return _TAIL.sub("", bare_name(name))


def names_a_vertical(path: PurePath) -> bool:
    core = core_name(path.name)
    if _VERTICAL_END.search(core) and len(core) > 1:
        return True
    if any(re.fullmatch(r"(?i)up|ud|vert\w*", folder) for folder in path.parts[:-1]):
        return True
    words = _WORD.findall(core)
    return any(word in _VERTICAL_WORDS or word.lower().startswith("vertical") for word in words)


def units_named(path: PurePath) -> str | None:
    """Only at the end of the name, since ``gal_converted`` is no longer in gal."""
    name = bare_name(path.name)
    return next((unit for unit, pattern in _UNITS if re.search(rf"{pattern}[)\]]?$", name)), None)


def step_named(path: PurePath) -> NamedStep | None:
    """From the file's name, or else from a folder named like ``dt0.01``, ``200Hz`` or ``0.01``."""
    if found := _step_in(bare_name(path.name)):
        return found
    for folder in reversed(path.parts[:-1]):
        match = re.search(rf"{_DT}(0?[.p]\d+)", plain_digits(folder))
        if match and _is_step(value := _decimal(match[1])):
            return NamedStep((value,), True)
        if _STEP_FOLDER.search(folder) and (found := _step_in(plain_digits(folder))):
            return found
    return None


def _step_in(name: str) -> NamedStep | None:
    if match := re.search(rf"{_DT}(\d+(?:[.p]\d+)?)[-_ ]?ms", name):
        return _checked(_decimal(match[1]) / 1000, True)
    match = re.search(rf"{_DT}{_DECIMAL}", name) or re.search(rf"{_ALONE}{_DECIMAL}s?_?dt\b", name)
    if match and (found := _checked(_decimal(match[1]), True)):
        return found
    if match := re.search(rf"{_DT}(0\d{{1,4}})(?!\d)", name):  # 005 is 0.005 or 0.05
        choices = {float(f"0.{match[1]}"), float(f"0.{match[1][1:]}")} & USUAL_STEPS
        return NamedStep(tuple(sorted(choices)), False) if choices else None
    for match in re.finditer(
        rf"{_ALONE}(0?[.p]\d+|\d+)[-_ ]?((?i:hz|sps|ms|sec|s))?(?![^-_ )])", name
    ):
        value, unit = _decimal(match[1]), (match[2] or "").lower()
        step = 1 / value if unit in ("hz", "sps") and value else value
        step = step / 1000 if unit == "ms" else step
        if step in USUAL_STEPS and not _OTHER_NUMBER.search(name[: match.start()]):
            return NamedStep((step,), bool(unit) and not (unit == "hz" and value < 100))
    return None


def _decimal(text: str) -> float:
    return float(re.sub(r"[,p_]", ".", text))


def _is_step(value: float) -> bool:
    return 1e-4 <= value <= 0.1


def _checked(step: float, certain: bool) -> NamedStep | None:
    return NamedStep((step,), certain) if _is_step(step) else None
