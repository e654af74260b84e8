"""Tcl has only text, and OpenSeesPy needs integers, floats and text to be told apart."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

Value = int | float | str

_INTEGER = re.compile(r"([+-]?)(0[xX][0-9a-fA-F]+|0[bB][01]+|0[oO]?[0-7]+|0|[1-9][0-9]*)")
_FLOAT = re.compile(
    r"[+-]?(([0-9]+\.[0-9]*|\.[0-9]+)(e[+-]?[0-9]+)?|[0-9]+e[+-]?[0-9]+|inf(inity)?)", re.IGNORECASE
)
_SPECIAL = re.compile(r'[\s\\{}\[\]"$;#]')
_ESCAPES = {"\n": "\\n", "\r": "\\r"}
_BEFORE_A_PATH = {"-file", "-filepath", "-filetime", "-xml", "-binary", "-filecsv", "-fileadd"}


class Refused(Exception):
    """Tcl OpenSees may run the command, but we cannot. No `catch` may hide this."""

    def __init__(self, text: str) -> None:
        """The last sentence of `text` is the cure."""
        super().__init__(text)
        self.cause, _, self.cure = text.rpartition(". ")


def value_of(word: str) -> Value:
    """A word as Tcl OpenSees reads it. An integer with a leading zero is octal there."""
    text = word.strip()
    if match := _INTEGER.fullmatch(text):
        sign, digits = match.groups()
        number = int(sign + digits, 8 if digits.startswith("0") and digits.isdigit() else 0)
        # Tcl refuses a larger tag. OpenSeesPy would cut it to 32 bits, but it refuses a float.
        return number if abs(number) < 2**32 else float(number)
    return float(text) if _FLOAT.fullmatch(text) else word


def values_of(words: Sequence[str]) -> list[Value]:
    """A file's name stays text even if it is all digits."""
    return [
        word if before.lower() in _BEFORE_A_PATH else value_of(word)
        for before, word in zip(["", *words], words, strict=False)
    ]


def flattened(values: Iterable[Value]) -> list[Value]:
    """Each list is replaced by its items."""
    flat: list[Value] = []
    for value in values:
        is_text = isinstance(value, str)
        flat += values_of(re.findall(r"[^\s{}]+", str(value))) if is_text else [value]
    return flat


def as_tcl(result: Any) -> str:
    """Nothing, a number, text or a list, as the result of a Tcl command."""
    if isinstance(result, dict):
        result = [part for pair in result.items() for part in pair]
    if isinstance(result, list | tuple):
        return " ".join(_SPECIAL.sub(_escape, as_tcl(item)) or "{}" for item in result)
    if isinstance(result, bool):
        return str(int(result))
    return "" if result is None else str(result)


def _escape(match: re.Match[str]) -> str:
    return _ESCAPES.get(match[0], "\\" + match[0])


def integer(value: Value) -> int:
    if not isinstance(value, int):
        raise ValueError(f'expected an integer but got "{value}"')
    return value


def number(value: Value) -> float:
    if isinstance(value, str):
        raise ValueError(f'expected a number but got "{value}"')
    return value


def take(values: Sequence[Value], count: int) -> list[Value]:
    """The first `count` values, which must all be there."""
    if len(values) < count:
        raise IndexError
    return list(values[:count])


def leading_integers(values: Sequence[Value]) -> list[int]:
    end = next((k for k, value in enumerate(values) if not isinstance(value, int)), len(values))
    return [integer(value) for value in values[:end]]
