"""What one file holds, with its format recognised by content."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from seismorisk._files._numbers import plain_digits
from seismorisk._files._table import Table, sheet_tables, table_of_lines
from seismorisk._files._text import decode
from seismorisk._files._workbook import is_zip
from seismorisk.errors import InputError
from seismorisk.motions._arguments import MAX_SAMPLES
from seismorisk.motions._formats import (
    _afad,
    _bhrc,
    _cosmos,
    _csmip,
    _esm,
    _geonet,
    _itaca,
    _knet,
    _peer,
    _plain,
    _smc,
)
from seismorisk.motions._formats._channel import Channel, NotAccelerationError
from seismorisk.motions._formats._lines import Lines, too_long

# PEER last: other formats quote its header in their comments.
_FORMATS = (_esm, _afad, _itaca, _knet, _csmip, _geonet, _cosmos, _smc, _bhrc, _peer)
_MAX_COMPONENTS = 1000
_SEPARATOR = re.compile(r"[;\t|]|,.*\.|\..*,")


@dataclass(frozen=True)
class Contents:
    channels: list[Channel]
    other_sheets: dict[str, tuple[Table, InputError]] = field(default_factory=dict)
    """A workbook's sheets that gave no record, each with the reason."""


def read_contents(data: bytes, source: str) -> Contents:
    # Absurd values in a damaged file may overflow on their way to being refused.
    with np.errstate(all="ignore"):
        try:
            contents = _workbook(data, source) if is_zip(data) else Contents(_text(data, source))
        except OverflowError:
            raise InputError(f"{source} has an absurd number in its header; check it") from None
    if len(contents.channels) > _MAX_COMPONENTS:
        raise InputError(
            f"{source} has more than the limit of {_MAX_COMPONENTS:,} components; split it"
        )
    return contents


def _text(data: bytes, source: str) -> list[Channel]:
    text = plain_digits(decode(data, source))
    texts = text.split("\n")
    lines = Lines.of(source, texts)
    if lines and texts[-1].strip() and not texts[-1][-1].isspace():
        lines.check_last_number()
    for module in _FORMATS:
        channels: list[Channel] | None = module.read(lines)
        if channels:
            return channels
    if len(lines) > MAX_SAMPLES + 1000:
        raise too_long(source)
    table = table_of_lines(texts, source)
    if '""' in text and len(table.rows[-1].cells) == 1:
        _refuse_empty_cells(texts, table)
    return _plain.read(table, lambda row: bool(_SEPARATOR.search(texts[row.line - 1], 0, 500)))


def _refuse_empty_cells(texts: list[str], table: Table) -> None:
    """In a single column, ``""`` is how a CSV writer tells a missing value from a blank line."""
    numbered = {row.line for row in table.rows if table.try_number(row.cells[0]) is not None}
    for line, text in enumerate(texts, start=1):
        above = texts[line - 2].strip('"') if line > 1 else "acc"
        among_data = line - 1 in numbered or above.lower().startswith("acc")
        if text == '""' and among_data and line + 1 in numbered:
            raise InputError(
                f"{table.source}, line {line}: the value is missing; fill it in or remove the row"
            )


def _workbook(data: bytes, source: str) -> Contents:
    tables = sheet_tables(data, source)
    if len(tables) == 1:
        return Contents(_plain.read(next(iter(tables.values()))))
    found: dict[str, list[Channel]] = {}
    others: dict[str, tuple[Table, InputError]] = {}
    for name, table in tables.items():
        try:
            channels = _plain.read(table)
            if not any(channel.oscillates or channel.labelled for channel in channels):
                raise NotAccelerationError(table.source, "values that never change sign")
            found[name] = channels
        except InputError as error:
            others[name] = table, error
    channels = [replace(each, sheet=name) for name, sheet in found.items() for each in sheet]
    if not channels:
        raise next(iter(others.values()))[1]
    return Contents(channels, others)
