"""The header and fixed-width machinery that the formats share."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seismorisk._files._numbers import NUMBER, to_number
from seismorisk.errors import InputError
from seismorisk.motions._arguments import MAX_SAMPLES, Floats

_HEADER_WIDTH = 300  # patterns see no more of a line, so none can take long
_SIGN_BETWEEN = re.compile(r"(?<=[\d.])(?=[-+])")
_CLOSING = re.compile(r"\W*+(?:(?!nan\b|inf\b|infinity)[^\W\d]{2}.*)?", re.IGNORECASE)
_EXPONENT_FORM = re.compile(r"[.,]\d+[eEdD][-+]\d+$")


def plain_numbers(words: Sequence[str]) -> list[float]:
    """The quick way for a line of ordinary numbers. Empty if any word needs a closer look."""
    try:
        values = list(map(float, words))
    except ValueError:
        return []
    text = "".join(words)
    return values if math.isfinite(sum(values)) and text.isascii() and "_" not in text else []


def split_numbers(word: str) -> list[float] | None:
    """The numbers in a word, which may touch: ``1.5E+0-2.2E+0`` or ``-12.3451234.567``."""
    if (value := to_number(word)) is not None:
        return [value]
    pieces = _SIGN_BETWEEN.split(word)
    if not all(piece.count(".") == 1 for piece in pieces):
        # With no sign between them, only the equal length of their decimals parts them.
        last = re.search(r"\.(\d{3,20})([eEdD][-+]\d\d)?$", word[-30:])
        if not last:
            return None
        exponent = r"[eEdD][-+]\d\d" if last[2] else ""
        pieces = re.findall(rf"[-+]?\d{{1,9}}\.\d{{{len(last[1])}}}{exponent}", word)
    values = [to_number(piece) for piece in pieces]
    if "".join(pieces) != word or None in values:
        return None
    return [value for value in values if value is not None]


def too_long(source: str) -> InputError:
    return InputError(
        f"{source} has more than the limit of {MAX_SAMPLES:,} samples in a component; "
        "cut it to the earthquake"
    )


@dataclass(frozen=True)
class Lines:
    """The lines of a file that are not blank, and their numbers in the file."""

    source: str
    texts: list[str]
    numbers: list[int]

    @classmethod
    def of(cls, source: str, lines: list[str]) -> "Lines":
        numbers = [n for n, line in enumerate(lines, start=1) if line.strip(" \t\f,;")]
        return cls(source, [lines[n - 1].rstrip() for n in numbers], numbers)

    def __len__(self) -> int:
        return len(self.texts)

    def __getitem__(self, part: slice) -> "Lines":
        return Lines(self.source, self.texts[part], self.numbers[part])

    def find(self, pattern: str) -> tuple[int, re.Match[str]] | None:
        """The first line in which `pattern` occurs, in any case."""
        search = re.compile(pattern, re.IGNORECASE).search
        for index, text in enumerate(self.texts):
            if match := search(text, 0, _HEADER_WIDTH):
                return index, match
        return None

    def need(self, pattern: str, what: str) -> tuple[int, re.Match[str]]:
        if found := self.find(pattern):
            return found
        place = f"from line {self.numbers[0]}" if self.numbers else "at its end"
        raise InputError(
            f"{self.source}, {place}: {what} is missing, so the file is truncated or was edited; "
            "download it again"
        )

    def text(self, pattern: str) -> str:
        """The first group of `pattern`, or an empty string."""
        found = self.find(pattern)
        return found[1][1].strip() if found else ""

    def number(self, before: str, what: str) -> float:
        """The number that follows the pattern `before`."""
        value = self.optional_number(before)
        if value is None:
            self.need("(?!)", what)
        return value or 0.0

    def optional_number(self, before: str) -> float | None:
        return to_number(self.text(rf"{before}\s*([-+]?\d*,\d+|{NUMBER})").replace(",", "."))

    def sections(self, pattern: str) -> list["Lines"]:
        """One part for each line that begins with `pattern`."""
        begins = re.compile(rf"\s*+(?:{pattern})", re.IGNORECASE).match
        starts = [index for index, text in enumerate(self.texts) if begins(text)]
        return [self[a:b] for a, b in zip(starts, [*starts[1:], len(self)], strict=False)]

    def values(self, width: int | None = None) -> Floats:
        """Every number on these lines, in fields of `width` characters where a line has them.

        Closing lines such as ``*** End ***`` are passed over. The format's count of samples
        shows whether any were lost.
        """
        values: list[float] = []
        end = len(self)
        while end and _CLOSING.fullmatch(self.texts[end - 1], 0, _HEADER_WIDTH):
            end -= 1
        for index, text in enumerate(self.texts[:end]):
            if len(text) > 10_000 and len(text.split(None, MAX_SAMPLES)) > MAX_SAMPLES:
                raise too_long(self.source)
            values += (width and _fields(text, width)) or self._words(index)
            if len(values) > MAX_SAMPLES:
                raise too_long(self.source)
        return np.array(values, dtype=np.float64)

    def _words(self, index: int) -> list[float]:
        text = self.texts[index]
        text = text.replace(",", " " if "." in text else ".").replace(";", " ")
        if values := plain_numbers(text.split()):
            return values
        for word in text.split():
            numbers = split_numbers(word.strip('"'))
            if numbers is None:
                raise InputError(
                    f"{self.source}, line {self.numbers[index]}: {word[:40]!r} is not a finite "
                    "number; repair the file or download it again"
                )
            values += numbers
        return values

    def check_last_number(self) -> None:
        """For a file with no final line break: ``1.7E-05`` cut to ``1.7E-0`` is still a number."""
        *before, last = (re.split(r"[\s;]", text[-40:])[-1] for text in self.texts[-6:])
        forms = [_EXPONENT_FORM.search(word) for word in before]
        lengths = {len(form[0]) if form else 0 for form in forms}
        if len(before) < 5 or len(lengths) > 1 or 0 in lengths:
            return
        tail = re.search(r"(?:\d*([.,]\d*(?:[eEdD][-+]?\d*)?)|\d+)$", last)
        if tail and len(tail[1] or "") < lengths.pop() and tail[0].strip("0.,"):
            raise InputError(
                f"{self.source}, line {self.numbers[-1]}: the last number, {last!r}, is shorter "
                "than the others, so the file is truncated; download it again, or end the line "
                "if it is whole"
            )


def _fields(text: str, width: int) -> list[float]:
    if len(text) % width:
        return []
    fields = [to_number(text[i : i + width].lstrip()) for i in range(0, len(text), width)]
    return [] if None in fields else [field for field in fields if field is not None]
