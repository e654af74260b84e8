"""Finding the files that a manifest lists, in the folders that the user names."""

import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from seismorisk._files._text import decode
from seismorisk.errors import InputError
from seismorisk.motions._checks import Origin
from seismorisk.motions._formats._channel import NotAccelerationError
from seismorisk.motions._listing import Item, existing, file_item, is_archive, list_files
from seismorisk.motions._manifest import Entry
from seismorisk.motions._read import choose, clues_on_disk, read_part
from seismorisk.motions._record import Record
from seismorisk.motions._record_file import Part, RecordFile
from seismorisk.motions._sampling import Clue, Given
from seismorisk.motions._side._evidence import Evidence
from seismorisk.motions._sorting import sort_files
from seismorisk.motions._warnings import warn

_NOT_RECORDS = (".pdf", ".png", ".jpg", ".toml", ".zip")


class Found(NamedTuple):
    part: Part | None
    record: Record
    origin: Origin


class Finder:
    """Searches one folder or zip archive: at any depth and in any case, or only by exact path."""

    def __init__(self, root: Path, *, deep: bool = True) -> None:
        self.root, self._deep = root, deep
        self._last: RecordFile | None = None

    def find(self, entry: Entry, given: Given) -> Found | None:
        if entry.by_station:
            return self._by_station(entry, given)
        parts, refusal = [], None
        for item in self._named(entry.file):
            try:
                file = self._read(item)
            except NotAccelerationError as error:  # such as the .vel beside an .acc
                refusal = error
                continue
            component = entry.component if file.has_several or file.labels[0] else None
            parts.append(choose(file.parts, component, item.source))
        if refusal and not parts:
            raise refusal
        return _only([self._found(part, given) for part in parts], entry)

    def _read(self, item: Item) -> RecordFile:
        """The entries of one table or workbook follow each other, so the last file is kept."""
        if self._last is None or self._last.item.source != item.source:
            file = RecordFile.read(item)
            for error in file.damaged_sheets():
                raise error
            self._last = file
        return self._last

    def _found(self, part: Part, given: Given) -> Found:
        if part.other_quantity:
            doubt = f"is named like {part.other_quantity}, and is used as the manifest lists it"
            warn(part.where, doubt)
        file = part.file
        if is_archive(self.root) and not existing(file.item.source):
            return Found(part, *read_part(part, self._clue_in_archive, given))
        return Found(part, *read_part(part, clues_on_disk(file), given))

    def _clue_in_archive(self, part: Part) -> Clue:
        if part.channel.dt and part.channel.units:
            return Clue()
        return part.clue(self._evidence)

    @cached_property
    def _evidence(self) -> Evidence:
        return sort_files(self._items, None).evidence

    @cached_property
    def _items(self) -> list[Item]:
        return list_files(self.root) if self._deep else []

    def _named(self, file: str) -> list[Item]:
        wanted = PurePosixPath(file.replace("\\", "/"))
        path = existing(wanted if file.startswith("~") else self.root / wanted)
        if path and path.is_file():
            return [file_item(path, wanted)]
        tail = f"/{wanted}".casefold()
        paths = [(f"/{item.relative}".casefold(), item) for item in self._items]
        return [item for path, item in paths if path.endswith(tail)] or [
            item
            for path, item in paths
            if path.rpartition(".")[0].endswith(tail) and not path.endswith(_NOT_RECORDS)
        ]

    @cached_property
    def _peer_titles(self) -> list[tuple[Item, list[str], list[str]]]:
        return list(self._read_peer_titles())

    def _read_peer_titles(self) -> Iterator[tuple[Item, list[str], list[str]]]:
        """The earthquake and station on the second line of each NGA-West2 file."""
        for item in self._items:
            if item.relative.suffix.lower() == ".at2":
                try:
                    start = decode(item.read()[:1000], item.source)
                except InputError:
                    continue  # if it was wanted, it is reported as missing
                if title := re.search(r"^(.*),\s*\d+/\d+/\d+,(.*),", start, re.MULTILINE):
                    yield item, _words(title[1]), _words(title[2])

    def _by_station(self, entry: Entry, given: Given) -> Found | None:
        earthquake, station = _words(entry.earthquake), _words(entry.station)
        # An earthquake must match in full, or "Chi-Chi" would find its aftershocks.
        found = [
            self._found(part, given)
            for item, event, site in self._peer_titles
            if event == earthquake and site[: len(station)] == station
            for part in RecordFile.read(item).parts
        ]
        found = [f for f in found if f.record.orientation != "vertical"]
        exact = [f for f in found if _words(str(f.record.metadata.get("station"))) == station]
        found = exact or found
        components = {f.record.component for f in found}
        if entry.component is not None:
            wanted = entry.component.casefold()
            return _only([f for f in found if f.record.component.casefold() == wanted], entry)
        if len({f.record.metadata.get("station") for f in found}) > 1 or not found:
            return _only(found, entry)
        if len(components) == 1:
            warn(entry.label, f"has only one horizontal component in {self.root}, so it is used")
        larger = max((f.record for f in found), key=lambda record: record.pga_g)
        return _only([f for f in found if f.record.component == larger.component], entry)


def _only(found: list[Found], entry: Entry) -> Found | None:
    """The one record among copies of it."""
    for other in found[1:]:
        first, record = found[0].record, other.record
        if record.dt != first.dt or record.accel_g.tobytes() != first.accel_g.tobytes():
            one, two = (each.part.where if each.part else "" for each in (found[0], other))
            raise InputError(
                f"{entry.label} could be {one} or {two}, which differ; "
                "remove one, or name a folder that holds only one"
            )
    return found[0] if found else None


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold())
