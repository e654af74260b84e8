"""JSON and TOML side files, flattened to a table with a row for each record."""

import json
import tomllib
from typing import Any

from seismorisk._files._table import Row, Table
from seismorisk.motions._side._roles import role_of

_Facts = dict[str, str]
_KEY = "name or key"
_MAX_COLUMNS = 300


def structured_table(text: str, suffix: str, source: str) -> Table | None:
    try:
        if suffix == ".toml":
            rows = _rows(tomllib.loads(text), {})
        elif text.lstrip().startswith(("{", "[")):
            rows = _rows(json.loads(text), {})
        else:
            return None
    except (ValueError, RecursionError):
        return None
    keys = list(dict.fromkeys(key for row in rows for key in row))[:_MAX_COLUMNS]
    if not keys:
        return None
    # Values that had no key are headed by a dash, which says nothing.
    heading = Row(0, tuple("-" if key.startswith("\0") else key for key in keys))
    cells = (tuple(row.get(key, "") for key in keys) for row in rows)
    return Table(source, (heading, *(Row(n, row) for n, row in enumerate(cells, start=1))))


def _is_single(value: Any) -> bool:
    return not isinstance(value, dict | list)


def _text(value: Any) -> str:
    return "" if value is None else str(value).strip()


def _unnamed(values: list[Any]) -> _Facts:
    return {f"\0{i}": _text(value) for i, value in enumerate(values[:20])}


def _rows(value: Any, known: _Facts) -> list[_Facts]:
    """`known` holds what the enclosing tables say of everything in `value`."""
    if _is_single(value):
        return [known | _unnamed([value])]
    if isinstance(value, list):
        if _KEY in known and all(map(_is_single, value)):
            return [known | _unnamed(value)]
        return [
            row
            for item in value
            for row in _rows(item, {_KEY: ""} | known if isinstance(item, list) else known)
        ]
    if not any(_is_field(key) for key in value):
        return [row for key, item in value.items() for row in _rows(item, known | {_KEY: key})]
    numbers = {k: item for k, item in value.items() if type(item) is float and not role_of(k)}
    if numbers and all(role_of(key) == "units" for key in value if _is_field(key)):
        units = {key: _text(item) for key, item in value.items() if _is_field(key)}
        return _rows({k: item for k, item in value.items() if k not in units}, known | units)
    known = known | {key: _text(item) for key, item in value.items() if _is_single(item)}
    inner = {key: item for key, item in value.items() if not _is_single(item)}
    by_row: dict[Any, _Facts] = {}
    nested = []
    for key, item in inner.items():
        cells = dict(enumerate(item)) if isinstance(item, list) else item
        if not all(map(_is_single, cells.values())) or any(map(_is_field, map(str, cells))):
            nested += _rows(item, known)
        elif role_of(key) or isinstance(item, dict):
            for place, cell in cells.items():
                named = {_KEY: place} if isinstance(place, str) else {}
                by_row.setdefault(place, known | named)[key] = _text(cell)
    return [*by_row.values(), *nested] or [known]


def _is_field(key: str) -> bool:
    """Whether the key is like ``dt`` or ``files``, and not a record's name."""
    role = role_of(key)
    return role in ("step", "rate", "count", "units", "name") and not any(map(str.isdigit, key))
