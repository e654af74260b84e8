"""What the headings and titles of a hazard table say about its columns."""

import re
from collections.abc import Sequence
from dataclasses import replace

from seismorisk._files._headings import (
    clauses_of,
    factor_of,
    has,
    imt_of,
    is_percent,
    plain,
    with_unit_in_notes,
)
from seismorisk.errors import InputError
from seismorisk.risk._listed import Listed, Quantity

_QUANTITIES: dict[Quantity, str] = {
    "return_period": r"return ?period|recurrence|rp|mrp|mri|ari|tr|t r",
    "probability": r"prob(?:abilit(?:y|ies))?|a?poes?|aep|ape|pe|p ?exc\w*",
    "rate": r"(?:annual|exceedance)?(?:rates?|freq\w*)|mafe?|afo?e|mare?|lambda|λ",
}
_LEVEL = r"im|imls?|intensit(?:y|ies)|levels?|ground ?motions?|acc|accel\w*"
_SPANS = {"decade": 10, "century": 100, "millennium": 1000, "kyr": 1000, "ka": 1000}
_SPAN = rf"(?:(\d+(?:,\d\d\d)*(?:\.\d+)?)[ -]?(?:y|yrs?|years?)|({'|'.join(_SPANS)}))(?![a-z])"
_OTHER_TIMES = r"k ?y(?:rs?|ears?)?|ka|myr|decades|centuries|millennia|months?|weeks?|days?|monthly"
_FRACTILE = re.compile(
    r"(?<![a-z])(?:p|q|(?:quant|fract|percent)ile)[ -]?(\d*\.?\d+)(?![\d.]| ?y)"
    r"|(?<![\d.])(\d*\.?\d+) ?(?:%(?! ?(?:damp|in|\)))|th|st|nd|rd|(?:quant|fract|percent)ile)"
    r"|^(\d*\.?\d+)$"
)
# "x 1e-3" or "x 1000", but not "10 x 10 km".
_TIMES_TEN = re.compile(r"(?<!\w)(?<!\d )[x×] ?(?:1e[-+]?\d|10+(?![\d.])|0?\.0*1(?!\d))")
_NAMED_FACTOR = re.compile(
    r"(?:^\W*scal(?:e|ing)(?: factor)?|^\W*factor|multiplier|multiply by)[\s:=,;]+"
    r"(?!1(?:\.0*)?(?![\d.e]))\.?\d"
)


def quantity_of(heading: str) -> Quantity | None:
    return next((kind for kind, words in _QUANTITIES.items() if has(words, heading)), None)


def years_of(heading: str) -> float | None:
    """The span in ``poe_50yr``, ``probability in 50 years`` or ``annual probability``."""
    if match := re.search(rf"(?<![\d.]){_SPAN}", plain(heading)):
        return _years(match) or None
    return 1.0 if has(r"annual\w*|yearly|per ?(?:year|yr|annum)|apoe|aep|ape", heading) else None


def of_values(heading: str) -> tuple[float, float | None]:
    """The factor that makes a column's numbers plain, and the span of years that is left."""
    text, factor = heading, 1.0
    per = re.search(rf"(?:(?<![a-z])per|/) ?{_SPAN}", plain(heading))
    if per and (years := _years(per)):
        text = plain(heading).replace(per[0], " ")
        if quantity_of(heading) != "rate":
            return of_values(text)[0], years
        factor /= years
    if has(_OTHER_TIMES, text) or re.search(r"per \w+ y(?:ea)?rs|1/s\b", plain(text)):
        raise InputError(f"{heading!r} is not in years: give annual rates, or periods in years")
    return factor * factor_of(text) * (0.01 if is_percent(text) else 1), years_of(text)


def fractile_of(text: str) -> float | None:
    """The share in ``84th``, ``p84``, ``quantile-0.84`` or ``median``."""
    if match := _FRACTILE.search(plain(text)):
        number = float(match[match.lastindex or 0])
        return number if number < 1 else number / 100 if number < 100 else None
    return 0.5 if has("median", text) else None


def is_statistic(heading: str) -> bool:
    return fractile_of(heading) is not None or has("mean", heading)


def is_level(heading: str) -> bool:
    return not quantity_of(heading) and bool(imt_of(heading) or has(_LEVEL, heading))


def is_maximum_direction(text: str) -> bool:
    return has(r"rotd ?100|max(?:imum)?[ -]?dir(?:ection)?(?!\W*(?:false|no|0)\b)", text)


def as_two(words: list[str]) -> list[str]:
    """Rejoin two headings that were split at their spaces, as in ``Sa (g)  Annual rate``."""
    whole = " ".join(words[:20])
    options = []
    for cut in range(1, min(len(words), 20)):
        pair = [" ".join(words[:cut]), " ".join(words[cut:])]
        for level, value in (pair, pair[::-1]):
            keeps_meaning = quantity_of(value) and years_of(value) == years_of(whole)
            if words[cut][:1].isalpha() and is_level(level) and keeps_meaning:
                options.append((len(level), pair))
    # The longest heading for the levels is sure to hold their period and unit.
    return max(options)[1] if options else words


def with_notes(curve: Listed, notes: Sequence[str]) -> Listed:
    """The curve with whatever its headings leave open and the text around its table states."""
    years = curve.years
    if years is None and curve.quantity in ("probability", None):
        spans = {span for note in notes if (span := _span_in_note(note))}
        years = spans.pop() if len(spans) == 1 else None
    of_levels, of_rest = 1.0, 1.0
    unplaced = [note for note in notes if _NAMED_FACTOR.search(plain(note))]
    for clause in clauses_of(notes):
        if quantity_of(clause):
            of_rest *= of_values(clause)[0]
        elif is_level(clause):
            of_levels *= factor_of(clause)
        elif _states_a_factor(clause):
            unplaced.append(clause)
    if unplaced:
        raise InputError(
            f"{unplaced[0]!r} does not say which column it applies to: put it in that heading"
        )
    return replace(
        curve,
        unit=with_unit_in_notes(curve.unit, notes, velocity=curve.imt.upper() == "PGV"),
        years=years,
        maximum_direction=curve.maximum_direction or any(map(is_maximum_direction, notes)),
        # A title may repeat what the heading says.
        level_factor=_either(curve.level_factor, of_levels),
        value_factor=_either(curve.value_factor, of_rest),
    )


def _states_a_factor(clause: str) -> bool:
    if has(r"values?|numbers?|units?|factor|all", clause) or _TIMES_TEN.search(clause):
        return factor_of(clause) != 1 or bool(re.search(r"in (?:%|per ?cent)$", clause))
    return has("(?:exceedances|events|occurrences) per", clause) and years_of(clause) != 1


def _either(in_heading: float, in_notes: float) -> float:
    if 1 not in (in_heading, in_notes) and in_heading != in_notes:
        raise InputError(
            f"the heading states a factor of {in_heading:g}, and the text beside the table one of "
            f"{in_notes:g}: keep the right one"
        )
    return in_notes if in_heading == 1 else in_heading


def _span_in_note(note: str) -> float | None:
    text = plain(note)
    named = r"(?:investigation|exposure) ?(?:time|period)|time ?(?:span|window|frame)"
    if match := re.search(rf"(?:{named})\W*(?:y(?:ea)?rs?\W*|of |is )?(\d+\.?\d*)", text):
        return None if has(_OTHER_TIMES, text) else float(match[1])
    # "10% in 50 years" names one point of the curve.
    if quantity_of(note) == "probability" and not re.search(r"\d ?%", text):
        return years_of(note)
    return None


def _years(match: re.Match[str]) -> float:
    return float(match[1].replace(",", "")) if match[1] else _SPANS[match[2]]
