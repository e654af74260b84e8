"""What the free text above a table of numbers says about it. Only plain statements count."""

import re
from collections.abc import Iterator

from seismorisk._files._numbers import NUMBER, to_number
from seismorisk.motions._formats._channel import orientation_of
from seismorisk.motions._formats._time_column import USUAL_STEPS
from seismorisk.motions._formats._units import unit_named
from seismorisk.motions._record import Orientation

# A unit followed by a multiplier ("g x 1000") is not that unit.
_UNIT = r"([^\s,;()\[\]]++)(?![)\]]?\s*[x*/\u00d7]\s*\d)"
_UNITS = (
    rf"units?\b\W*(?:(?:of accel\w*|of|are|is|in)\b\W*)*{_UNIT}",
    rf"\bacc\w*+(?: (?:time|series|history|values|data|is|are|in)\b)*+[\s,:(\[]*+{_UNIT}",
)
_VALUE = rf"\s*(?:[(\[](\w+)[)\]])?\s*(?:[=:]|of\b|is\b)?\s*(\d*,\d+|{NUMBER})\s*((?!dt)[a-z]*|)"
_STEP = r"(?:\bdt|delta[ _]?t|\u0394t|time[ _]?(?:step|increment|interval)|sampl\w+[ _]interval)"
_RATE = r"sampl(?:e|ing)[ _]?(?:rate|freq\w*)"
_AMOUNT = rf"(?<![\w.,-])(\d*,\d+|{NUMBER})[ -]?"
_SECONDS = r"(m?s|m?secs?|(?:milli)?seconds?)\b\.?"
_STEP_WORD = r"(?:interval|step|increment|spacing|sampl\w+ (?:period|time)|d_t|delta)s?\b"
_STEP_PHRASES = (
    rf"(?:{_STEP_WORD}|spaced|every|(?:digiti[sz]|sampl)ed at)[^\d\n]{{0,25}}{_AMOUNT}{_SECONDS}",
    rf"\b{_STEP_WORD}\s*(?:[(\[]s\w*[)\]])?\s*[=:]\s*{_AMOUNT}()(?![\w.]| ?[a-z])",
    rf"{_AMOUNT}{_SECONDS} ?(?:time[ -]?|sampling )?(?:{_STEP_WORD}|apart)",
    r"\bsampl\w+ (?:period|time) +(0?[.,]\d+)()\s*$",
    # The same in Spanish, Italian, Turkish, Persian and Chinese.
    r"(?:paso|passo|intervall?o|zaman ad|\u06af\u0627\u0645|\u6b65\u957f|\u95f4\u9694)"
    r"[^\d\n]{0,25}?(0[.,]\d+)()",
)
_RATE_PHRASES = (
    rf"{_AMOUNT}(?:sps\b|(?:samples?|points|pts|values) ?(?:per|a|/) ?s(?:ec(?:ond)?)?\b)",
    rf"(?:(?:sampl|digiti[sz]|record)ed (?:at|with)|\bfs\b|\bsampling\b)\W{{0,4}}{_AMOUNT}hz",
    rf"{_AMOUNT}hz sampl",
)
_OTHER_SECONDS = re.compile(r"(?i)period|peak|pga|max|filter|band|start|damp|\bt\d? ?=")
_ROW_OF_STEPS = rf"\W*{_STEP}s?\s*(?:[(\[]s\w*[)\]])?[\s=:]+((?:0?[.,]\d+\s*){{2,}}+)"
_DIRECTION = (
    r"\b(?:comp(?:onent)?|direction|dir|orientation|chan(?:nel)?)\b[\s.:=]+"
    r"(?:\d\d? ?: *+(?=up\b|vert|u-?d\b))?([\w-]+)",
    r"\b(vertical|horizontal|u-?d|n-?s|e-?w)\b[\s)]*(?:ground |$|(?=comp|acc|dir))",
)
_COUNT = r"(?:\bnpts|\bndata|(?:number|no\.?) of (?:data )?(?:points|samples|data))"


def _matches(pattern: str, titles: list[str]) -> Iterator[re.Match[str]]:
    for title in titles:
        yield from re.finditer(pattern, title[:300], re.IGNORECASE)


def _stated(name: str, titles: list[str]) -> Iterator[tuple[float, str]]:
    for match in _matches(name + _VALUE, titles):
        if value := to_number(match[2].replace(",", ".")):
            yield value, (match[1] or match[3]).lower()


def stated_units(titles: list[str]) -> str | None:
    """The one unit given for the data. That of a quoted peak says nothing about the data."""
    found = {
        unit_named(match[1])
        for pattern in _UNITS
        for match in _matches(pattern, titles)
        if not re.search(r"peak|max|pga", match.string[: match.start()], re.IGNORECASE)
        and "%" not in match[0]
    } - {None}
    return found.pop() if len(found) == 1 else None


def stated_steps(titles: list[str]) -> tuple[float, ...]:
    """The different time steps that are stated under their usual names, such as ``dt``."""
    steps = {_in_seconds(value, unit) for value, unit in _stated(_STEP, titles)}
    steps |= {1 / v for v, unit in _stated(_RATE, titles) if v > 1 and unit != "khz"}
    steps |= {step for title in titles for step in _row_of_steps(title)}
    return tuple(sorted(steps))


def steps_in_words(titles: list[str]) -> tuple[float, ...]:
    """Those in looser phrases, such as ``at intervals of 0.005 sec`` or ``200 samples/s``."""
    steps = {
        _in_seconds(_number(match[1]), match[2].lower())
        for pattern in _STEP_PHRASES
        for match in _matches(pattern, titles)
    }
    rates = (_number(match[1]) for pattern in _RATE_PHRASES for match in _matches(pattern, titles))
    steps |= {1 / rate for rate in rates if rate}
    return tuple(sorted(step for step in steps if 1e-4 <= step <= 0.1))


def steps_by_size(titles: list[str], size: int) -> tuple[float, ...]:
    """A usual step with no name, in a title such as ``Kobe 4096 0.01`` or ``Kobe, 0.01 sec``."""
    steps = set()
    for title in (t[:300] for t in titles if not _OTHER_SECONDS.search(t[:300])):
        counted = re.search(rf"(?<![\d.]){size}(?![\d.])", title)
        for match in re.finditer(rf"(?i){_AMOUNT}({_SECONDS})?", title):
            if counted or match[2]:
                steps.add(_in_seconds(_number(match[1]), (match[2] or "").lower()))
    return tuple(sorted(steps & USUAL_STEPS))


def step_of_each(titles: list[str], count: int) -> list[tuple[float, ...]]:
    """From a title with one step for each of `count` columns, if there is one."""
    for title in titles if count > 1 else []:
        named = re.finditer(_STEP + _VALUE, title[:20_000], re.IGNORECASE)
        steps = _row_of_steps(title) or [
            _in_seconds(_number(match[2]), (match[1] or match[3]).lower()) for match in named
        ]
        if len(steps) == count:
            return [(step,) for step in steps]
    return []


def is_row_of_facts(title: str) -> bool:
    """Whether it gives a step or a count for each column, and so is not the row of headings."""
    each = rf"(?:(?:{_STEP}|{_COUNT})[\s=:]*+(?:[\d.,]++\s*+)++)++"
    return bool(_row_of_steps(title) or re.fullmatch(each, title[:20_000], re.IGNORECASE))


def _row_of_steps(title: str) -> list[float]:
    found = re.fullmatch(_ROW_OF_STEPS, title[:20_000], re.IGNORECASE)
    return [_number(word) for word in found[1].split()] if found else []


def _number(text: str) -> float:
    return to_number(text.replace(",", ".")) or 0.0


def _in_seconds(value: float, unit: str) -> float:
    return value / 1000 if unit.startswith(("ms", "milli")) else value


def stated_orientation(titles: list[str]) -> Orientation:
    """From ``COMP. UD`` or ``Vertical component``, unless the titles name both kinds."""
    words = (match[1] for pattern in _DIRECTION for match in _matches(pattern, titles))
    found = {orientation_of(word) for word in words if not re.fullmatch(r"[1-9]", word)}
    found.discard("unknown")
    if len(found) != 1 or any(_matches(r"horizontal.*vertical|vertical.*horizontal", titles)):
        return "unknown"
    return found.pop()


def stated_site(titles: list[str]) -> str:
    """The titles that name the station and the event, if a station and a direction are named."""
    if not any(_matches(r"\b(?:station|site)\b", titles)):
        return ""
    if not any(any(_matches(pattern, titles)) for pattern in _DIRECTION):
        return ""
    kept = [t[:300] for t in titles if re.search(r"(?i)station|site|quake|event|date", t[:300])]
    text = re.sub("|".join(_DIRECTION), "", "\n".join(kept), flags=re.IGNORECASE | re.MULTILINE)
    return " ".join(text.split())


def mention_acceleration(titles: list[str]) -> bool:
    return any("accel" in title.lower() for title in titles)


def stated_count(titles: list[str]) -> int | None:
    titles = [t for t in titles if not re.fullmatch(rf"(?i){_COUNT}(?: \d+){{2,}}", t[:20_000])]
    counts = {int(value) for value, _ in _stated(_COUNT, titles) if value.is_integer()}
    return counts.pop() if len(counts) == 1 else None


def stated_other_quantity(titles: list[str]) -> str:
    """A phrase that declares the data to be something other than acceleration, if there is one."""
    text = "\n".join(title[:300] for title in titles).lower()
    if re.search(r"(?:units?\W+(?:\w+ )?|\bin |raw |[(\[])counts", text):
        return "counts"
    if stated_units(titles):
        return ""
    if re.search("accel", text):
        opening = re.match(r"\W*(?:ground )?(veloc|displ)\w* (?!.*(?:and|peak|max))", text)
        return opening[1] if opening else ""
    if re.search(r"units?\W+(?:\w+ )?[cm]?m/s(?:ec)?(?![\w/^*²])", text):
        return "velocity"
    for line in text.split("\n"):
        found = re.search(r"veloc|displ|(?:response|design|fourier\b.*) spectr", line)
        if found and not re.search(r"peak|max|wave|vs30|initial|match|compatib|scaled", line):
            return found[0]
    return ""
