"""The evidence about one file, from the files that lie around it on disk."""

import os
import re
from dataclasses import dataclass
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
_MAX_KEPT = 16

_Stamp = tuple[int, int] | None


@dataclass(frozen=True)
class _Survey:
    names: list[str]
    stamps: dict[str, _Stamp]
    evidence: Evidence

    def is_current(self, names: list[str]) -> bool:
        return names == self.names and all(_stamp(s) == old for s, old in self.stamps.items())


# A script that reads a folder's files one by one must not survey the folder for each of them.
_surveys: dict[tuple[Path, tuple[Target, ...]], _Survey] = {}


def evidence_around(path: Path, parts: list[Target], own: list[SideFile]) -> Evidence:
    """`parts` are the file's own columns or sheets, and `own` its sheets that are no records."""
    folder = path.parent
    names, key = _names_in(folder), (folder, tuple(parts))
    known = _surveys.get(key)
    if known and not own and known.is_current(names) and known.evidence.covers(path.name):
        return known.evidence
    items = [item for item in _items(folder, names, "") if item.relative.name != path.name]
    records, sides = records_and_sides(items)
    records = in_order([*records, file_item(path)])
    inner = [item for name in _list_folders(folder) for item in _inside(folder, name)]
    outer, has_rivals = outside(folder, records)
    sides += [*own, *records_and_sides(inner)[1], *outer]
    targets = [*(Target(item.relative) for item in records), *parts]
    evidence = Evidence(targets, sides, folder=folder.name, has_rivals=has_rivals)
    if len(_surveys) >= _MAX_KEPT:
        _surveys.clear()
    watched = [folder.parent, *(folder / name for name in _list_folders(folder))]
    watched += [Path(side.item.source).parent for side in outer]
    sources = [*map(str, watched), *(side.item.source for side in sides)]
    _surveys[key] = _Survey(names, {source: _stamp(source) for source in sources}, evidence)
    return evidence


def records_and_sides(items: list[Item]) -> tuple[list[Item], list[SideFile]]:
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
            large = (_stamp(item.source) or (0, 0))[0] > _opened_size(suffix, likely)
            if (len(items) > _MAX_OPENED and not likely) or large or side.holds_samples:
                records.append(item)
            else:
                sides.append(side)
    return records, sides


def _opened_size(suffix: str, likely: bool) -> int:
    return 30_000 if suffix == ".xlsx" and not likely else MAX_SIDE_BYTES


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
    has_rivals = any(_stamp(str(parent / name / records[0].relative)) for name in others)
    return sides, has_rivals


_NEVER = OTHER_SUFFIXES - {".json"}


def _inside(folder: Path, name: str) -> list[Item]:
    return _items(folder / name, None, name)


def _list_folders(folder: Path) -> list[str]:
    return [name for name in _names_in(folder) if _LIST_FOLDER.fullmatch(name)]


def _names_in(folder: Path) -> list[str]:
    try:
        return os.listdir(folder)  # noqa: PTH208  (much quicker than iterdir)
    except OSError:
        return []


def _items(folder: Path, names: list[str] | None, prefix: str) -> list[Item]:
    wanted = (name for name in (_names_in(folder) if names is None else names))
    paths = (folder / name for name in wanted if not is_system_file(name))
    files = (path for path in paths if os.path.isfile(path))  # noqa: PTH113  (it never raises)
    return in_order(file_item(path, PurePosixPath(prefix, path.name)) for path in files)


def _stamp(source: str) -> _Stamp:
    try:
        status = Path(source).stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns
