"""Sorting a folder's files into records, side files, other things and faults."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from seismorisk._files._text import binary_format
from seismorisk.errors import InputError
from seismorisk.motions._formats._channel import Channel, NotAccelerationError, OnlyTimesError
from seismorisk.motions._listing import Item, unpacked
from seismorisk.motions._names import names_a_spectrum
from seismorisk.motions._peer_search import Facts, read_search_results
from seismorisk.motions._record_file import Part, RecordFile
from seismorisk.motions._side._evidence import Evidence
from seismorisk.motions._side._file import NOTE_SUFFIXES, OTHER_SUFFIXES, SideFile, has_list_name
from seismorisk.motions._side._neighbours import outside
from seismorisk.motions._side._targets import Target

_ANOTHER = "another kind of file"
_ONE_SIGN = "values that never change sign"


@dataclass
class Sorted:
    files: list[RecordFile] = field(default_factory=list)
    evidence: Evidence = field(default_factory=Evidence)
    facts: Facts = field(default_factory=dict)
    """From PEER's report."""
    others: list[tuple[Item, str]] = field(default_factory=list)
    """Each with what it is. `evidence.roles` may know better, once all records are read."""
    faults: list[tuple[Item, InputError]] = field(default_factory=list)

    @property
    def parts(self) -> list[Part]:
        return [part for file in self.files for part in file.parts]


def sort_files(items: list[Item], folder: Path | None) -> Sorted:
    """`folder` is the one on disk that holds the items, if there is one."""
    read = [(item, _read(item, OTHER_SUFFIXES)) for item in items]
    # Beside other records, archives and scripts are likely to hold copies of them.
    if not any(isinstance(found, RecordFile) and _is_shaking(found) for _, found in read):
        read = [pair for item, found in read for pair in _looked_into(item, found)]
    result, targets, doubtful = Sorted(), [], []
    for item, found in read:
        side = SideFile(item)
        if isinstance(found, OnlyTimesError):
            side.times = found.times
        if isinstance(found, RecordFile) and (_is_shaking(found) or side.holds_samples):
            if not all(part.other_quantity for part in found.parts):
                targets += [Target(item.relative), *found.targets]
        elif _is_fault(found) and side.holds_samples:
            targets.append(Target(item.relative))
        elif _may_be_a_side_file(item, found):
            doubtful.append(side)
    reports = {
        side.path: facts for side in doubtful if (facts := read_search_results(side)) is not None
    }
    sides = [side for side in doubtful if side.path not in reports]
    sides += [s for _, found in read if isinstance(found, RecordFile) for s in found.own_sides]
    untimed = [i for i, found in read if isinstance(found, RecordFile) and _needs_a_step(found)]
    outer, has_rivals = outside(folder, untimed) if folder else ([], False)
    name = folder.name if folder else ""
    result.evidence = Evidence(targets, sides + outer, folder=name, has_rivals=has_rivals)
    for facts in reports.values():
        result.facts |= facts
    by_path = {side.path: side for side in doubtful}
    suffixes = {target.path.suffix.lower() for target in targets}
    for item, found in read:
        if item.relative not in reports:
            _place(result, item, found, by_path.get(item.relative), suffixes)
    return result


_Found = RecordFile | InputError | None


def _read(item: Item, skipped: frozenset[str]) -> _Found:
    if item.relative.suffix.lower() in skipped:
        return None
    try:
        data = item.read()
        if known := binary_format(data):
            return NotAccelerationError(item.source, f"{known[0]}; to use it, {known[1]}")
        return RecordFile.read(item, data)
    except InputError as error:
        return error.with_traceback(None)


def _looked_into(item: Item, found: _Found) -> list[tuple[Item, _Found]]:
    suffix = item.relative.suffix.lower()
    if suffix == ".tcl" and SideFile(item).holds_samples:
        bare = _read(item, frozenset())
        return [(item, bare if isinstance(bare, RecordFile) else found)]
    if suffix != ".zip":
        return [(item, found)]
    try:
        return [(inner, _read(inner, OTHER_SUFFIXES)) for inner in unpacked(item)]
    except InputError as error:
        return [(item, error)]


def _is_shaking(file: RecordFile) -> bool:
    return all(c.oscillates or (c.labelled and c.dt) for c in file.contents.channels)


def _has_one_sign(channel: Channel) -> bool:
    """True of a list or a spectrum, but not of a pulse that is followed by rest."""
    if channel.oscillates or channel.labelled:
        return False
    return not channel.dt or bool((channel.values > 0).mean() > 0.8)


def _needs_a_step(file: RecordFile) -> bool:
    return _is_shaking(file) and any(channel.dt is None for channel in file.contents.channels)


def _is_fault(found: _Found) -> bool:
    return isinstance(found, InputError) and not isinstance(found, NotAccelerationError)


def _may_be_a_side_file(item: Item, found: _Found) -> bool:
    if found is None:
        return item.relative.suffix.lower() in NOTE_SUFFIXES
    if isinstance(found, NotAccelerationError) and not isinstance(found, OnlyTimesError):
        return not SideFile(item).holds_samples
    return True


def _place(
    result: Sorted, item: Item, found: _Found, side: SideFile | None, suffixes: set[str]
) -> None:
    if found is None:
        zipped = item.relative.suffix.lower() == ".zip"
        result.others.append((item, "an archive, read only if named" if zipped else _ANOTHER))
    elif isinstance(found, NotAccelerationError):
        result.others.append((item, found.what))
    elif side and (item.relative in result.evidence.roles or result.evidence.is_companion(side)):
        result.others.append((item, "a side file"))
    elif isinstance(found, InputError):
        unlike = has_list_name(item.relative) or item.relative.suffix.lower() not in suffixes
        unlike = unlike or names_a_spectrum(item.relative)
        if side and unlike and _is_mostly_words(side):
            result.others.append((item, "text"))
        elif side and side.has_one_sign and unlike:
            result.others.append((item, _ONE_SIGN))
        else:
            result.faults.append((item, found))
    elif side and all(map(_has_one_sign, found.contents.channels)):
        result.others.append((item, _ONE_SIGN))
    else:
        result.files.append(found)
        result.faults += [(item, error) for error in found.damaged_sheets()]


def _is_mostly_words(side: SideFile) -> bool:
    """A record that was cut off in its header is mostly words too, but those speak of it."""
    rows = [row.text for table in side.tables for row in table.rows]
    if re.search(r"(?i)npts|accelerogram|event_name|origin time|vol1ds", " ".join(rows[:6])):
        return False
    return 2 * sum(bool(re.search(r"[^\W\deEdD]", row)) for row in rows) > len(rows)
