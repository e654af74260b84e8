"""Splitting lines of text into cells, whatever separates them."""

import csv
import re
from collections.abc import Iterator

from seismorisk.errors import InputError

_QUOTED = re.compile(r'"[^"]*"')
_COMMA_NUMBER = re.compile(r"[-+]?\d*+,\d++(?:[eEdD][-+]?\d++)?|[-+]?\d++(?:[eEdD][-+]?\d++)?")
# What two whole numbers never look like: "-0,5", "1,05", "1,5E-3".
_ONLY_DECIMAL = re.compile(r"^-0,|,0\d|,\d++[eEdD]")


def delimiter_of(lines: list[str], source: str) -> str | None:
    """What separates the cells. None is white space."""
    return _declared(lines) or _delimiter(lines, source)


def _declared(lines: list[str]) -> str:
    found = re.fullmatch(r"sep=(.)", lines[0].strip(" ")) if lines else None  # Excel's hint
    return found[1] if found else ""


def split_lines(lines: list[str], delimiter: str | None) -> Iterator[tuple[int, list[str]]]:
    """Each line's number and cells."""
    index = 1 if _declared(lines) else 0
    while index < len(lines):
        line, span = lines[index], 1
        if '"' in line:
            span = _span_of_quote(lines, index)
            cells = _split_quoted(" ".join(lines[index : index + span]), delimiter)
        else:
            cells = line.split(delimiter)
        yield index + 1, cells
        index += span


def _span_of_quote(lines: list[str], index: int) -> int:
    """A heading may wrap inside its quotes. A stray quote must not swallow the rows below."""
    if lines[index].count('"') % 2 and re.search(r'(?:^|[,;\t])"[^"]*$', lines[index][-500:]):
        for extra, line in enumerate(lines[index + 1 : index + 3], start=2):
            if '"' in line:
                return extra if line.count('"') % 2 else 1
    return 1


def _split_quoted(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except (csv.Error, ValueError):
        return line.split(delimiter)


def _is_data(line: str) -> bool:
    return sum(map(str.isdigit, line)) > sum(c.isalpha() and c not in "eEdD" for c in line)


def _delimiter(lines: list[str], source: str) -> str | None:
    """The separator of the rows of data, which titles need not share. None is white space."""
    filled = [line for line in lines if line.strip() and not line.lstrip().startswith("#")]
    sample = [line[:2000].strip() for line in filled[:: len(filled) // 400 + 1]]
    if not re.search(r"[,;|\t]", "".join(sample)):  # the quick way for most records
        return None
    data = [line for line in sample if _is_data(line)]
    if 2 * len(data) < len(sample):
        data = sample
    bare = [_QUOTED.sub("0", line) for line in data]

    def usual(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in bare) > len(bare)

    for mark in ";|":
        if usual(re.escape(mark)):
            return mark
    if usual(r"[^,\s] *\t"):
        return "\t"
    if not usual(","):
        return None
    numeric = [line for line in bare if _is_data(line) and not re.search(r"[^\W\deEdD]", line)]
    words = [word for line in numeric for word in line.split()]
    if not words or 10 * sum(bool(_COMMA_NUMBER.fullmatch(w)) for w in words) < 9 * len(words):
        return ","
    if len(words) > len(numeric) or any("," not in w or _ONLY_DECIMAL.search(w) for w in words):
        return None
    # Every line reads like "1,25": one decimal number or two whole ones. A heading settles it.
    first = next(i for i, line in enumerate(filled) if _is_data(line) or i == len(filled) - 1)
    if first:
        return "," if "," in _QUOTED.sub("", filled[first - 1]) else None
    raise InputError(
        f"{source}, line {lines.index(filled[0]) + 1}: {words[0]!r} may be one number with a "
        "decimal comma or two numbers; add a heading, or use decimal points"
    )
