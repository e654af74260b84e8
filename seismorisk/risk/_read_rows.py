"""Hazard tables with a curve in each row and the levels in the header.

OpenQuake, the New Zealand hazard model and USGS nshmp-haz all write this shape.
"""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from seismorisk._files._headings import imt_of_period, unit_of
from seismorisk._files._table import Row, Table
from seismorisk.errors import InputError
from seismorisk.motions._arguments import Floats
from seismorisk.risk._headings import quantity_of, with_notes
from seismorisk.risk._listed import Listed, Quantity

_NUMBER = r"(\d*[.,]?\d+(?:e[-+]?\d+)?)"
_OPENQUAKE = re.compile(rf"poe[\s_-]*{_NUMBER}", re.IGNORECASE)
_NEW_ZEALAND = re.compile(rf"annual[\s_]*poe[\s_-]*{_NUMBER}[\s_]*(g|cm/s|m/s)", re.IGNORECASE)
_USGS = re.compile(_NUMBER, re.IGNORECASE)
_NAMES = ("name", "custom_site_id", "site", "site_id", "location")


def read_rows(table: Table, path: Path) -> list[Listed] | None:
    """The curves of the table, or None if it has another shape."""
    for index, header in enumerate(table.rows[:100]):
        keys = [re.sub(r"\s+", "_", cell.casefold()) for cell in header.cells]
        if not ({"lon", "longitude"} & set(keys) and {"lat", "latitude"} & set(keys)):
            continue
        for pattern in (_OPENQUAKE, _NEW_ZEALAND, _USGS):
            matches = {
                i: m for i, cell in enumerate(header.cells) if (m := pattern.fullmatch(cell))
            }
            if len(matches) > 1:
                return _curves(table, index, keys, matches, path)
    return None


def _curves(
    table: Table, index: int, keys: list[str], matches: dict[int, re.Match[str]], path: Path
) -> list[Listed]:
    header, first = table.rows[index], min(matches)
    levels = np.array([float(match[1].replace(",", ".")) for match in matches.values()])
    for column in set(range(first, max(matches))) - set(matches):
        raise InputError(
            f"{table.where(header)}, column {column + 1}: {header.cells[column]!r} is not an "
            "intensity level like its neighbours; correct it"
        )

    def numbers(row: Row) -> tuple[Floats, Floats]:
        if len(row.cells) > len(keys):
            raise InputError(
                f"{table.where(row)} has {len(row.cells)} cells under {len(keys)} headings; "
                "quote any name that holds a comma"
            )
        return levels, np.array([table.number(row, i, header.cells[i]) for i in matches])

    notes = [row.text for row in table.rows[:index]]
    notes += [row.text for row in table.rows[index + 1 :] if row.is_comment or len(row.cells) == 1]
    common = Listed(place=table.source, numbers=partial(numbers, header), velocity_unit="cm/s")
    if matches[first].re is _OPENQUAKE:
        common = _openquake(common, table.rows[:index], path)
    elif matches[first].re is _NEW_ZEALAND:
        common = replace(common, quantity="probability", years=1, unit=unit_of(matches[first][2]))
    else:
        # nshmp-haz names the measure only in the folder.
        folder = path.absolute().parent.name
        named = re.fullmatch(r"PG[AV]|SA\d+P\d+", folder, re.IGNORECASE)
        # Its values are rates, but a table of the same shape may say otherwise in its title.
        stated = any(quantity_of(note) == "probability" for note in notes)
        quantity: Quantity = "probability" if stated else "rate"
        common = replace(common, quantity=quantity, imt=folder if named else "")
    with table.blaming():
        common = with_notes(common, notes)
    curves = []
    for row in table.rows[index + 1 :]:
        if row.is_comment or row.cells == header.cells or len(row.cells) == 1:
            continue
        facts = {keys[i]: c for i, c in enumerate(row.cells[: len(keys)]) if i not in matches}
        imt = facts.pop("period", None) or facts.pop("imt", None)
        statistic = facts.pop("statistic", common.statistic)
        site = {k: c for k, c in facts.items() if k.startswith(("lon", "lat", "vs30"))}
        name = next((facts[key] for key in _NAMES if key in facts), "")
        position = ", ".join(f"{key} {_tidy(table, cell)}" for key, cell in site.items())
        curves.append(
            replace(
                common,
                place=table.where(row),
                numbers=partial(numbers, row),
                site=f"{name} ({position})" if name else position,
                site_name=name,
                statistic=_tidy(table, statistic),
                imt=imt_of_period(imt) if imt else common.imt,
                unit=unit_of(facts.get("unit") or facts.get("units") or "") or common.unit,
            )
        )
    return curves


def _tidy(table: Table, cell: str) -> str:
    number = table.try_number(cell)
    return cell if number is None else f"{number:.9g}"


def _openquake(common: Listed, comments: tuple[Row, ...], path: Path) -> Listed:
    text = " ".join(row.text for row in comments)
    pairs = re.findall(r"\b(kind|imt|investigation[ _]time) ?=[\s'\"]*([^\s,;'\"]+)", text, re.I)
    facts: dict[str, str] = {key.lower().replace(" ", "_"): value for key, value in pairs}
    # Without its first line, the file still has its name.
    named = re.match(r"hazard_curve-(.+)-([^-_]+)(?:_\d+)?\.", path.name)
    years = re.fullmatch(r"\d+\.?\d*", facts.get("investigation_time", ""))
    if named:
        facts = {"kind": named[1], "imt": named[2]} | facts
    return replace(
        common,
        quantity="probability",
        years=float(years[0]) or None if years else None,
        imt=facts.get("imt", ""),
        statistic=facts.get("kind", ""),
    )
