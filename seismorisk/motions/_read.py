"""Reading one record file, in the light of the files beside it."""

import os
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path, PurePath, PurePosixPath

from seismorisk._files._text import FilePath
from seismorisk._files._workbook import is_other_zip, is_zip
from seismorisk.errors import InputError
from seismorisk.motions._checks import Origin
from seismorisk.motions._derived import clue_from_original
from seismorisk.motions._formats._channel import NotAccelerationError
from seismorisk.motions._listing import Item, file_item, unpacked
from seismorisk.motions._pairs import paired
from seismorisk.motions._record import Record
from seismorisk.motions._record_file import Part, RecordFile
from seismorisk.motions._sampling import Clue, Given, UnsettledStepError, confirmation
from seismorisk.motions._side._evidence import Evidence
from seismorisk.motions._side._neighbours import evidence_around
from seismorisk.motions._side._targets import Target
from seismorisk.motions._sorting import sort_files
from seismorisk.motions._warnings import merged_warnings, some, warn

Clues = Callable[[Part], Clue]


def read_records(
    path: FilePath, *, dt: float | None = None, units: str | None = None
) -> list[Record]:
    """Read every component of acceleration in a file, in the file's order.

    Parameters
    ----------
    path
        PEER AT2, ESM, ITACA, AFAD, K-NET, KiK-net, CSMIP V2, COSMOS V2, USGS SMC, BHRC V1,
        GeoNet V2A, plain text, CSV or xlsx, or a zip archive of these. The format is recognised
        by content.
    dt
        Time step in seconds, if neither the file, its name nor a list beside it gives one.
    units
        Likewise: ``"g"``, ``"m/s2"``, ``"cm/s2"`` (or ``"gal"``), ``"mm/s2"``, ``"in/s2"``,
        ``"ft/s2"``, ``"g/10"``, ``"%g"`` or ``"mg"``.

    Raises
    ------
    InputError
        If the file is damaged, is not acceleration, or lacks a time step or units, or if it or
        its folder contradicts `dt` or `units`.
    """
    given = Given(dt, units)
    with merged_warnings():
        return _records(*_parts_at(path), given)


def read_record(
    path: FilePath,
    *,
    dt: float | None = None,
    units: str | None = None,
    component: str | int | None = None,
) -> Record:
    """Read one component. See `read_records` for the formats, `dt` and `units`.

    If the file has several, `component` chooses one: its label, such as ``"N-S"``, or its
    position from 0.
    """
    given = Given(dt, units)
    with merged_warnings():
        parts, clues = _parts_at(path)
        return read_part(choose(parts, component, str(path)), clues, given)[0]


def parse_records(data: bytes, source: str, given: Given) -> list[Record]:
    """What `read_records` does, for bytes that came from `source` and have no folder."""
    item = Item(PurePosixPath(PurePath(source).name), source, lambda: data)
    file = RecordFile.read(item)
    evidence = Evidence([Target(item.relative), *file.targets], file.own_sides)
    with merged_warnings():
        return _records(accelerations(file), lambda part: part.clue(evidence), given)


def _records(parts: list[Part], clues: Clues, given: Given) -> list[Record]:
    given = replace(given, chooses=len(parts) == 1)
    return paired([(part, read_part(part, clues, given)[0]) for part in parts])


def read_part(part: Part, clues: Clues, given: Given) -> tuple[Record, Origin]:
    clue = clues(part)
    try:
        return part.record(clue, given)
    except UnsettledStepError as error:
        raise InputError(
            f"{error}. {confirmation([clue])}`seismorisk records` on its folder writes a draft "
            "manifest, in which you can give each record its step"
        ) from None


def _parts_at(path: FilePath) -> tuple[list[Part], Clues]:
    item = file_item(path)
    data = item.read()
    if is_zip(data) and is_other_zip(data):
        return _parts_in_archive(replace(item, relative=PurePosixPath()))
    file = RecordFile.read(item, data)
    parts = accelerations(file)
    others = [part.label for part in file.parts if part.other_quantity]
    if others := [*others, *file.contents.other_sheets]:
        warn(f"{item.source}: left out the sheets that hold no acceleration: {some(others)}")
    return parts, clues_on_disk(file)


def accelerations(file: RecordFile) -> list[Part]:
    """The file's parts, less those that its name or their sheet's calls something else."""
    for error in file.damaged_sheets():
        raise error
    parts = [part for part in file.parts if not part.other_quantity]
    if not parts:
        cure = "use the acceleration file, or rename this one if it is acceleration"
        what = f"{file.parts[0].other_quantity}, by its name"
        raise NotAccelerationError(file.item.source, what, cure)
    return parts


def clues_on_disk(file: RecordFile) -> Clues:
    if all(channel.dt and channel.units for channel in file.contents.channels):
        return lambda _: Clue()
    path = Path(os.path.abspath(Path(file.item.source).expanduser()))  # noqa: PTH100  (keeps links)
    own = RecordFile(file_item(path), file.contents)
    evidence = evidence_around(path, own.targets, own.own_sides)

    def clue(part: Part) -> Clue:
        return clue_from_original(part, replace(part, file=own).clue(evidence), path)

    return clue


def _parts_in_archive(archive: Item) -> tuple[list[Part], Clues]:
    files = sort_files(unpacked(archive), None)
    for _, error in files.faults:
        raise error
    parts = [part for part in files.parts if not part.other_quantity]
    if not parts:
        raise InputError(f"{archive.source} is a zip archive with no record of acceleration in it")
    clues = {id(part): part.clue(files.evidence) for part in parts}
    others = [
        str(item.relative) for item, _ in files.others if item.relative not in files.evidence.roles
    ]
    if others := [*others, *(part.name for part in files.parts if part.other_quantity)]:
        warn(f"{archive.source}: left out what is not acceleration: {some(others)}")
    return parts, lambda part: clues[id(part)]


def choose(parts: list[Part], component: str | int | None, source: str) -> Part:
    if component is None and len(parts) == 1:
        return parts[0]
    # The files of an archive may have the same labels, so their names tell them apart.
    by_name = len({id(part.file) for part in parts}) > 1
    labels = [part.name if by_name else part.label for part in parts]
    for position, (part, label) in enumerate(zip(parts, labels, strict=True)):
        if component == position or (isinstance(component, str) and _same(component, label)):
            return part
    listed = some([repr(label or position) for position, label in enumerate(labels)], most=12)
    cause = f"has {len(parts)} components" if component is None else f"has no {component!r}"
    raise InputError(f"{source} {cause}; choose a component from {listed}")


def _same(first: str, second: str) -> bool:
    """``N-S`` and ``ns`` are one label, and so are ``090`` and ``90``."""
    one, other = (re.sub(r"[\W_]|^0+(?=\d)", "", label).casefold() for label in (first, second))
    return one == other
