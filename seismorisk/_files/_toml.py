"""TOML files, checked against a pydantic model, with errors that a user can act on."""

import difflib
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from seismorisk._files._numbers import plain_digits
from seismorisk._files._text import FilePath, read_text
from seismorisk.errors import InputError

_Model = TypeVar("_Model", bound=BaseModel)
_MAX_LISTED = 8
_STRING = re.compile(r'("""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:[^"\\\n]|\\.)*+"|\'[^\'\n]*+\')')
_CURES = (
    (r'"[^"]*\\', "write a Windows path with / or between 'single quotes'"),
    ("[\u201c\u201d\u2018\u2019]", 'use straight "quotes"'),
    (r"=\s*[-+]?\d+,\d", "write numbers with a decimal point"),
    (r"[=,\[]\s*[-+]?\.\d|\d\.(?:\s|,|\]|$)", "put a digit on both sides of a decimal point"),
    (r"=\s*(?:True|False|TRUE|FALSE)", "write true and false in lower case"),
    (r"=\s*(?:[-+\d.]+ *)?[A-Za-z]", 'put text, and a number with its unit, in "quotes"'),
)


def read_toml(path: FilePath) -> dict[str, Any]:
    """The file's tables and values, whatever its encoding and line endings."""
    parts = _STRING.split(read_text(path))
    # Outside strings, Persian digits and pasted non-breaking spaces have only one meaning.
    text = "".join(part if i % 2 else plain_digits(part) for i, part in enumerate(parts))
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1].strip()[:120] if place else ""
        cures = (cure for pattern, cure in _CURES if re.search(pattern, line))
        cure = next(cures, "write each key once, as key = value, and close brackets and quotes")
        shown = f" in `{line}`" if line else ""
        raise InputError(f"{path} is not valid TOML: {error}{shown}; {cure}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path} has a value too long or too deeply nested; correct it") from None


def validate(model: type[_Model], data: object, source: str) -> _Model:
    """`data` as a `model`, or one `InputError` that lists each fault by its key path.

    Items of a list are counted from 1 in key paths. Misspelt keys are caught only if the model
    forbids extra keys. A choice among fixed words may be written in any letter case.
    """
    try:
        return model.model_validate(data)
    except ValidationError as error:
        errors = error.errors()
    for found in errors:
        if (choice := _choice_in_other_case(found)) is not None:
            respelt = _with_value(data, found["loc"], found["input"], choice)
            if respelt is not None:
                return validate(model, respelt, source)
    faults = list(dict.fromkeys(_fault(model, data, found) for found in errors))
    if len(faults) == 1:
        raise InputError(f"{source}: {faults[0]}")
    listed = "".join(f"\n  {fault}" for fault in faults[:_MAX_LISTED])
    more = f"\n  and {len(faults) - _MAX_LISTED} more" if len(faults) > _MAX_LISTED else ""
    raise InputError(f"{source} has {len(faults)} faults:{listed}{more}")


def did_you_mean(word: str, choices: Sequence[str]) -> str:
    """``"did you mean 'x'?"`` if one of `choices` is close to `word`, else the choices."""
    by_lower = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(word.lower(), by_lower, n=1)
    return f"did you mean {by_lower[close[0]]!r}?" if close else f"use one of {', '.join(choices)}"


def _choice_in_other_case(error: Mapping[str, Any]) -> str | None:
    given = error["input"]
    if error["type"] != "literal_error" or not isinstance(given, str):
        return None
    choices: list[str] = re.findall(r"'([^']*)'", error["ctx"]["expected"])
    # Lower case only, so that two spellings in a union cannot replace each other for ever.
    return given.lower() if given.lower() in choices and given != given.lower() else None


def _with_value(data: Any, location: Sequence[int | str], old: str, new: str) -> Any:
    """A copy of `data` with `new` in place of `old` at `location`, or None if it is not there."""
    if isinstance(data, str):
        return new if data == old else None
    if not location:
        return None
    step, rest = location[0], location[1:]
    if isinstance(data, Mapping) and step in data:
        inner = _with_value(data[step], rest, old, new)
        return None if inner is None else {**data, step: inner}
    if isinstance(data, list | tuple) and isinstance(step, int) and step < len(data):
        inner = _with_value(data[step], rest, old, new)
        return None if inner is None else [*data[:step], inner, *data[step + 1 :]]
    return _with_value(data, rest, old, new)  # pydantic's label for a member of a union


def _fault(model: type[BaseModel], data: object, error: Mapping[str, Any]) -> str:
    location, kind = error["loc"], error["type"]
    path = _key_path(data, location, missing=kind.startswith("missing"))
    if kind in ("extra_forbidden", "unexpected_keyword_argument"):
        keys = _keys_at(model, location[:-1])
        cure = did_you_mean(str(location[-1]), keys) if keys else "remove it"
        return f"{path}: unknown key; {cure}"
    if kind.startswith("missing"):
        return f"{path}: this is required; add it"
    if kind in ("value_error", "assertion_error"):
        message = str(error["ctx"]["error"])
    else:
        message = error["msg"].replace("Input should", "should")
        message = re.sub(r"a valid dictionary.*", "a table of keys", message)
        message = re.sub(r"a valid (?:tuple|list)", "a list, in [brackets]", message)
        if not isinstance(error["input"], dict):
            message += f" (found {repr(error['input'])[:60]})"
    return f"{path}: {message}" if path else message


def _key_path(data: Any, location: Sequence[int | str], *, missing: bool) -> str:
    """Follow the user's own data, which drops pydantic's labels for the members of a union."""
    path = ""
    for depth, step in enumerate(location, start=1):
        if isinstance(step, int) and isinstance(data, list | tuple):
            path, data = f"{path}[{step + 1}]", data[step] if step < len(data) else None
        elif isinstance(data, Mapping) and (step in data or (missing and depth == len(location))):
            path, data = f"{path}.{step}", data.get(step)
    return path.removeprefix(".")


def _keys_at(model: type[BaseModel], location: Sequence[int | str]) -> list[str]:
    models = [model]
    for step in location:
        fields = [f for m in models for n, f in m.model_fields.items() if step in (n, f.alias)]
        if fields:
            models = [inner for field in fields for inner in _models_in(field.annotation)]
    return list({f.alias or n: None for m in models for n, f in m.model_fields.items()})


def _models_in(annotation: object) -> Iterator[type[BaseModel]]:
    if arguments := get_args(annotation):
        for argument in arguments:
            yield from _models_in(argument)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
