"""A script's global variables: noting their first values, and putting a caller's in their place."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from seismorisk._files._toml import did_you_mean
from seismorisk.engines.script._commands import plain
from seismorisk.engines.script._session import Session
from seismorisk.engines.script._tcl._interpreter import PYTHON, Interpreter
from seismorisk.engines.script._tcl._sources import Sources
from seismorisk.engines.script._tcl._words import as_tcl, value_of
from seismorisk.errors import InputError

_NAME = re.compile(r"(?:\bp?set\s+|\$\{?)(?:::)?([A-Za-z_]\w*)")
_LONGEST_LIST = 200  # A longer one is a record or a result.


@dataclass
class _Given:
    value: Any
    own: str | None = None
    """The first value that the script gives it."""
    read: bool = False
    lost_at: str | None = None
    """Where the script first sets it to a value that does not come from the given one."""


class Variables:
    def __init__(
        self, given: Mapping[str, Any], session: Session, sources: Sources, tcl: Interpreter
    ) -> None:
        self._session, self._sources, self._tcl = session, sources, tcl
        self._given = {name: _Given(plain(value)) for name, value in given.items()}
        self._watched = {*given, "argv0", "argv", "argc", "auto_path", "errorInfo", "errorCode"}
        self._names: list[str] = []

    def install(self) -> None:
        tcl = self._tcl
        tcl.define(PYTHON + "first_set", self._note)
        tcl.define(PYTHON + "variable_write", self._written)
        tcl.define(PYTHON + "variable_read", self._read)
        self._sources.on_new_text = self._watch
        self._session.check_variables = self._check
        for name in self._given:
            if re.fullmatch(r"\w+", name):
                tcl.call("::seismorisk::control", name)

    def _watch(self, text: str) -> None:
        names = set(_NAME.findall(text)) - self._watched
        self._watched |= names
        self._tcl.call("::seismorisk::watch", sorted(names))

    def _note(self, name: str, text: str) -> None:
        self._names.append(name)
        if (value := _numbers(text)) is not None:
            self._session.variables[name] = value

    def _written(self, name: str, command: str, text: str) -> list[str]:
        """The value that replaces the script's, or none."""
        given = self._given[name]
        if given.own is None:
            given.own = text
            self._note(name, text)
            self._warn_of_division(name, given.value, _numbers(text))
        else:
            if re.search(rf"(\$\{{?|\b(incr|lappend|lset|append)\s+)(::)?{name}\b", command):
                return []
            # A file of parameters may be sourced twice, or two files may set the same value.
            if value_of(text) != value_of(given.own):
                given.lost_at = given.lost_at or self._session.where()
                return []
        return [text if given.value == _numbers(text) else as_tcl(_like(given.value, text))]

    def _read(self, name: str, command: str, *present: str) -> list[str]:
        """A script may use a variable that it expects its caller to set."""
        given = self._given[name]
        given.read = given.read or given.lost_at is None
        return [] if present else [as_tcl(given.value)]

    def _warn_of_division(self, name: str, value: Any, own: Any) -> None:
        division = rf"\$\{{?{name}\}}?\s*/\s*\d+(?![\d.eE])|(?<![\d.eE\w])\d+\s*/\s*\${name}\b"
        if type(own) is int and any(re.search(division, t) for t in self._sources.texts.values()):
            self._session.warn(
                f"The script sets {name} to the integer {own} and divides with it. Tcl drops the "
                "remainder when it divides integers, so results may jump between values. "
                f"Write {own}.0 in the script if you do not want that."
            )

    def _check(self) -> None:
        script = self._session.path.name
        for name, given in self._given.items():
            if given.own is None and not given.read:
                raise InputError(
                    f"{script} sets no top-level variable {name!r} before its transient "
                    f"analysis; {self._advice(name)}"
                )
            if given.lost_at and not given.read:
                raise InputError(
                    f"{given.lost_at}: the script sets {name} again before it uses it, so your "
                    "value has no effect. Remove one of the two `set` commands."
                )
            if not given.read:
                raise InputError(
                    f"{script} sets {name} but does not use it for the model, so your value has "
                    "no effect. Choose another variable."
                )
            if given.lost_at:
                self._session.warn(
                    f"The script gives {name} another value ({given.lost_at}). "
                    "Your value is used only before that."
                )

    def _advice(self, name: str) -> str:
        if name in ("floors", "length_unit"):
            return f"to give the {name.replace('_', ' ')}, use `seismorisk.load_script`."
        if "(" in name or not self._names:
            return "set it as a plain variable, outside any array or procedure."
        advice = did_you_mean(name, self._names[:200])
        return advice if advice.endswith("?") else f"{advice}."


def _numbers(text: str) -> Any:
    """A number, a flat list of numbers, or None."""
    values = [value_of(word) for word in text.split()]
    if not 0 < len(values) <= _LONGEST_LIST or any(isinstance(value, str) for value in values):
        return None
    return values[0] if len(values) == 1 else values


def _like(value: Any, text: str) -> Any:
    """Where the script has floats, the value must be one too, or Tcl would divide integers."""
    if not any(isinstance(value_of(word), float) for word in text.split()):
        return value
    if isinstance(value, list):
        return [_like(item, text) for item in value]
    return float(value) if isinstance(value, int) else value
