"""Giving the components of one recording the same `recording`, where names or titles show it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from seismorisk.motions._names import core_name
from seismorisk.motions._record import Record
from seismorisk.motions._record_file import Part

_DIRECTION = re.compile(
    r"(?<![A-Za-z])(?i:n-?s|e-?w|u-?d|north|south|east|west|long|trans?|ln|tr|f[np]|up|vert|"
    r"[bh][nlgh][enz12]|h[12]|(?:comp|dir)[-_ ]?[123]|[xyzewnsltuv])(?![A-Za-z])"
    r"|(?<=[a-z])(?:NS|EW|UD|[XYZEN])(?![A-Za-z])"
    r"|(?<=[A-Z]{3})(?:NS|EW|UD|LN|TR|[LTEN])(?![A-Za-z])"
    r"|(?<=[A-Za-z_ -])[0-3]\d\d(?!\d)|(?<=[A-Z]\d\d)[0-3]\d\d(?!\d)|(?<=[_ -])(?:0|00|90)(?![\d.])"
)
_AXES = (
    ({"x"}, {"y"}),
    ({"n", "s", "ns", "north", "south"}, {"e", "w", "ew", "east", "west"}),
    ({"l", "ln", "long"}, {"t", "tr", "tran", "trans"}),
    ({"fn"}, {"fp"}),
)
_HORIZONTALS = {"1", "2"}.union(*(axis for pair in _AXES for axis in pair))
_VERTICALS = {"z", "u", "v", "ud", "up", "vert"}
# kobe_1 and kobe_2, and FEMA P695's numbers, such as 120111 and 120112.
_LAST_DIGIT = re.compile(r"(?:(?<=[\w)][-_ ])|(?<=(?<!\d)[18]2\d{3}))(?:\d+)$")


def paired(found: Sequence[tuple[Part | None, Record]]) -> list[Record]:
    """The records, with a `recording` for those that had none and have a partner."""
    records = [record for _, record in found]
    groups: dict[tuple[str, str], list[tuple[int, str]]] = defaultdict(list)
    for position, (part, record) in enumerate(found):
        if part and not record.recording:
            for kind, key, direction in _keys(part):
                groups[kind, key].append((position, direction))
    matches = [
        (kind, key, members)
        for (kind, key), members in groups.items()
        if _are_components(kind, members, records)
    ]
    # Two files numbered 1 and 2 are a pair only among other such pairs.
    numbered = sum(kind == "number" for kind, _, _ in matches)
    for kind, key, members in sorted(matches, key=lambda match: match[0]):
        free = not any(records[position].recording for position, _ in members)
        if free and (kind != "number" or numbered > 1):
            for position, _ in members:
                records[position] = replace(records[position], recording=key)
    return records


def verticals_by_name(parts: list[Part]) -> set[int]:
    """The positions of files such as ``CHY025V``, beside ``CHY025E`` and ``CHY025N``."""
    groups = defaultdict(list)
    for position, part in enumerate(parts):
        for kind, key, direction in _keys(part) if part.channel.orientation == "unknown" else ():
            if kind == "direction":
                groups[key].append((position, _axis(direction)))
    found = set()
    for members in groups.values():
        upright = [position for position, axis in members if axis in _VERTICALS]
        flat = [axis for _, axis in members if axis not in _VERTICALS]
        if len(upright) == 1 and 1 <= len(flat) <= 2 and _HORIZONTALS.issuperset(flat):
            found.update(upright)
    return found


def _keys(part: Part) -> Iterator[tuple[str, str, str]]:
    """Each way to read a direction in the record's name, with what is left of the name."""
    path = part.file.item.relative
    name = f"{core_name(path.name)} {part.label}" if part.file.has_several else core_name(path.name)
    text = "/".join((*(folder for folder in path.parts[:-1] if folder != name), name))
    for match in _DIRECTION.finditer(text):
        rest = f"{text[: match.start()]}*{text[match.end() :]}"
        yield "direction", rest, match[0]
    if last := _LAST_DIGIT.search(text):
        yield "number", f"{text[: last.start()]}*", last[0]
    if part.channel.site:
        yield "title", part.channel.site, part.channel.orientation


def _axis(direction: str) -> str:
    word = re.sub(r"[-_ ]", "", direction.lower())
    return re.sub(r"^(?:[bh][nlgh](?=.)|h(?=\d)|comp|dir)", "", word)


def _are_components(kind: str, members: list[tuple[int, str]], records: list[Record]) -> bool:
    if not 2 <= len(members) <= 3 or len({records[position].dt for position, _ in members}) > 1:
        return False
    flat = [(records[p], _axis(d)) for p, d in members if records[p].orientation != "vertical"]
    flat = [(record, axis) for record, axis in flat if axis not in _VERTICALS]
    if len(flat) != 2:
        return False
    (first, one), (second, other) = flat
    if kind == "direction":
        return _at_right_angles(one, other)
    similar = abs(first.npts - second.npts) <= 0.02 * first.npts
    similar = similar or bool(re.search(r"[18]2\d{3}[12]$", first.name))
    return similar and (kind == "title" or {one, other} == {"1", "2"})


def _at_right_angles(one: str, other: str) -> bool:
    if one.isdigit() and other.isdigit():
        return {one, other} == {"1", "2"} or abs(int(one) - int(other)) in (90, 270)
    return any((one in a and other in b) or (one in b and other in a) for a, b in _AXES)
