"""The evidence about one file, from the files that lie around it on disk."""

import os
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath

from seismorisk.motions._listing import Item, file_item, in_order, is_system_file
from seismorisk.motions._names import quantity_by_suffix, quantity_named, step_named
from seismorisk.motions._side._evidence import Evidence
from seismorisk.motions._side._file import (
    MAX_SIDE_BYTES,
    NOTE_SUFFIXES,
    OTHER_SUFFIXES,
    SideFile,
    has_list_name,
)
from seismorisk.motions._side._targets import Target

_LIST_FOLDER = re.compile(
    r"(?:gm|ground[-_ ]?motions?|records?)?[-_ ]?"
    r"(?:info\w{0,7}|dts?|time[-_ ]?steps?|times?|meta(?:data)?|lists?)",
    re.IGNORECASE,
)
_MAX_OPENED = 400  # in a larger folder, only the files that are named like lists are opened
_MAX_TEXT, _MAX_WORKBOOK = 300_000, 30_000  # bytes, for a file that is not named like a list
_MAX_TABLES = 50
_MAX_KEPT = 16
_NEVER = OTHER_SUFFIXES - {".json"}

_Stamp = tuple[int, int] | None


@dataclass(frozen=True)
class _Survey:
    folder: Path
    names: list[str]
    records: list[Target]
    sides: list[SideFile]
    has_rivals: bool
    stamps: dict[Path, _Stamp]

    def is_current(self) -> bool:
        stamps = self.stamps.items()
        return _names_in(self.folder) == self.names and all(_stamp(p) == s for p, s in stamps)

    def evidence_with(self, targets: list[Target], sides: list[SideFile]) -> Evidence:
        return Evidence(
            [*self.records, *targets],
            [*sides, *self.sides],
            folder=self.folder.name,
            has_rivals=self.has_rivals,
        )

    @cached_property
    def evidence(self) -> Evidence:
        return self.evidence_with([], [])


# A script that reads a folder's files one by one must not survey the folder for each of them.
_surveys: dict[Path, _Survey] = {}


def evidence_around(path: Path, parts: list[Target], own: list[SideFile]) -> Evidence:
    """`parts` are the file's own columns or sheets, and `own` its sheets that are no records."""
    survey = _surveys.get(path.parent)
    if not (survey and survey.is_current() and survey.evidence.covers(path.name)):
        if len(_surveys) >= _MAX_KEPT:
            _surveys.clear()
        survey = _surveys[path.parent] = _survey(path)
    # In a large folder, lists name files and not the columns of one file.
    if own or (parts and len(survey.records) <= _MAX_TABLES):
        return survey.evidence_with(parts, own)
    return survey.evidence


def _survey(path: Path) -> _Survey:
    folder = path.parent
    names = _names_in(folder)
    records, sides = _records_and_sides(_items(folder, [n for n in names if n != path.name], ""))
    records = in_order([*records, file_item(path)])
    inner = _list_folders(folder)
    sides += _records_and_sides([i for name in inner for i in _items(folder / name, None, name)])[1]
    outer, has_rivals = outside(folder, records)
    sides += outer
    files = [Path(side.item.source) for side in sides]
    watched = {folder.parent, *(folder / name for name in inner), *(f.parent for f in files)}
    stamps = {each: _stamp(each) for each in (*watched, *files)}
    targets = [Target(item.relative) for item in records]
    return _Survey(folder, names, targets, sides, has_rivals, stamps)


def _records_and_sides(items: list[Item]) -> tuple[list[Item], list[SideFile]]:
    """Tell the two apart by a quick look, without reading any record in full."""
    records, sides = [], []
    for item in items:
        path, side = item.relative, SideFile(item)
        suffix = path.suffix.lower()
        if suffix in NOTE_SUFFIXES:
            sides.append(side)
        elif suffix not in OTHER_SUFFIXES and not (
            quantity_by_suffix(path) or quantity_named(path)
        ):
            likely = has_list_name(path) and not step_named(path)
            size = (_stamp(Path(item.source)) or (0, 0))[0]
            usual = _MAX_WORKBOOK if suffix == ".xlsx" else _MAX_TEXT
            large = size > (MAX_SIDE_BYTES if likely else usual)
            if (len(items) > _MAX_OPENED and not likely) or large or side.holds_samples:
                records.append(item)
            else:
                sides.append(side)
    return records, sides


def outside(folder: Path, records: list[Item]) -> tuple[list[SideFile], bool]:
    """Lists one folder up, or in a folder such as ``GroundMotionInfo`` beside this one.

    Also whether they may be about the records of another folder, which has the same names.
    """
    parent = folder.parent
    names = _names_in(parent) if parent != folder and records else []
    if not names or records[0].relative.name in names:
        return [], False
    items = _items(parent, [n for n in names if has_list_name(PurePosixPath(n))], "..")
    lists = [name for name in _list_folders(parent) if name != folder.name]
    items += [item for name in lists for item in _items(parent / name, None, f"../{name}")]
    sides = [SideFile(item) for item in items if item.relative.suffix.lower() not in _NEVER]
    if not sides:
        return [], False
    others = (name for name in names if name != folder.name and name not in lists)
    has_rivals = any(_stamp(parent / name / records[0].relative) for name in others)
    return sides, has_rivals


def _list_folders(folder: Path) -> list[str]:
    return [name for name in _names_in(folder) if _LIST_FOLDER.fullmatch(name)]


def _names_in(folder: Path) -> list[str]:
    try:
        return os.listdir(folder)  # noqa: PTH208  (much quicker than iterdir)
    except OSError:
        return []


def _items(folder: Path, names: list[str] | None, prefix: str) -> list[Item]:
    wanted = _names_in(folder) if names is None else names
    paths = (folder / name for name in wanted if not is_system_file(name))
    files = (path for path in paths if os.path.isfile(path))  # noqa: PTH113  (it never raises)
    return in_order(file_item(path, PurePosixPath(prefix, path.name)) for path in files)


def _stamp(path: Path) -> _Stamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns
