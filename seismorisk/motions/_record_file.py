"""From the channels of one file, and what its folder says of them, to records."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath

import numpy as np

from seismorisk.errors import InputError
from seismorisk.motions._checks import Origin, checked
from seismorisk.motions._formats._channel import (
    Channel,
    NotAccelerationError,
    orientation_of,
)
from seismorisk.motions._formats._contents import Contents, read_contents
from seismorisk.motions._formats._time_column import USUAL_STEPS
from seismorisk.motions._listing import Item
from seismorisk.motions._names import (
    names_a_spectrum,
    names_a_vertical,
    quantity_by_suffix,
    quantity_named,
    record_name,
    step_named,
)
from seismorisk.motions._record import Orientation, Record
from seismorisk.motions._sampling import Clue, Given
from seismorisk.motions._side._evidence import Evidence
from seismorisk.motions._side._file import SideFile, has_list_name, has_samples
from seismorisk.motions._side._targets import Target

_RSN = re.compile(r"(?<![a-z])RSN[-_ ]?0*(\d+)(?![a-z\d])", re.IGNORECASE)


@dataclass(frozen=True)
class Part:
    """One channel of a file, with the label that tells it from the others."""

    file: "RecordFile"
    label: str
    channel: Channel

    @property
    def name(self) -> str:
        stem = self.file.stem
        return f"{stem}_{self.label.replace(' ', '_')}" if self.file.has_several else stem

    @property
    def where(self) -> str:
        source = self.file.item.source
        return f"{source} ({self.label})" if self.file.has_several else source

    @property
    def _named_paths(self) -> list[PurePath]:
        """The file, and its sheet as if that were a file."""
        path = self.file.item.relative
        return [path, PurePath(f"{self.channel.sheet}.txt")] if self.channel.sheet else [path]

    @property
    def other_quantity(self) -> str:
        """What its name calls it, unless the file itself says that it is acceleration."""
        if self.channel.labelled or self.channel.units:
            return ""
        paths, values = self._named_paths, self.channel.values
        # A spectrum that was extended in a straight line may end below zero.
        if any(map(names_a_spectrum, paths)) and np.count_nonzero(np.diff(values < 0)) <= 2:
            return "a spectrum"
        if not self.channel.oscillates:
            listed = has_list_name(paths[-1]) and not step_named(paths[-1])
            if not self.channel.dt and (listed or USUAL_STEPS.issuperset(values.tolist())):
                return "a list"
        return next(filter(None, map(quantity_named, paths)), "")

    def orientation(self, clue: Clue) -> Orientation:
        if self.channel.orientation != "unknown":
            return self.channel.orientation
        paths = self._named_paths[1:] if self.file.has_several else self._named_paths
        if clue.vertical or any(map(names_a_vertical, paths)):
            return "vertical"
        sheet = self.channel.sheet
        return "unknown" if sheet.isdigit() else orientation_of(sheet)

    def clue(self, evidence: Evidence) -> Clue:
        return evidence.clue(self.file.item.relative, self.label, self.channel)

    def record(self, clue: Clue, given: Given) -> tuple[Record, Origin]:
        channel, file = self.channel, self.file
        with np.errstate(all="ignore"):  # absurd values may overflow on their way to being refused
            dt, accel_g, origin = checked(channel, clue, given, str(file.item.relative), self.where)
        rsn = _RSN.search(self.name)
        record = Record(
            self.name,
            dt,
            accel_g,
            component=self.label,
            orientation=self.orientation(clue),
            recording=channel.recording
            or file.recording_of(channel)
            or (f"RSN{rsn[1]}" if rsn else clue.recording),
            credit=channel.credit,
            metadata=channel.metadata,
        )
        return record, origin


@dataclass(frozen=True)
class RecordFile:
    item: Item
    contents: Contents

    @classmethod
    def read(cls, item: Item, data: bytes | None = None) -> "RecordFile":
        data = item.read() if data is None else data
        try:
            contents = read_contents(data, item.source)
            if not (what := quantity_by_suffix(item.relative)) or contents.channels[0].credit:
                return cls(item, contents)
        except InputError:
            if not (what := quantity_by_suffix(item.relative)):
                raise
        raise NotAccelerationError(item.source, what)

    @cached_property
    def stem(self) -> str:
        return record_name(self.item.relative)

    @property
    def has_several(self) -> bool:
        return len(self.contents.channels) > 1

    @cached_property
    def labels(self) -> list[str]:
        channels = self.contents.channels
        on_sheet = Counter(channel.sheet for channel in channels)
        labels = [
            channel.component
            if len(on_sheet) == 1
            else f"{channel.sheet} {channel.component if on_sheet[channel.sheet] > 1 else ''}"
            for channel in channels
        ]
        uses = Counter(labels)
        numbered = (f"{x} ch{n}" if uses[x] > 1 else x for n, x in enumerate(labels, start=1))
        return [label.strip() for label in numbered]

    @property
    def parts(self) -> list[Part]:
        pairs = zip(self.labels, self.contents.channels, strict=True)
        return [Part(self, label, channel) for label, channel in pairs]

    @property
    def targets(self) -> list[Target]:
        """The sheets or columns by which a list may name its records."""
        sheets = [channel.sheet for channel in self.contents.channels]
        pairs = zip(self.contents.channels, self.labels, strict=True)
        columns = (channel.alias or label for channel, label in pairs)
        labels = dict.fromkeys(sheets if len(set(sheets)) > 1 else columns)
        return [Target(self.item.relative, label) for label in labels if self.has_several]

    @property
    def own_sides(self) -> list[SideFile]:
        tables = [table for table, _ in self.contents.other_sheets.values()]
        return [SideFile(self.item, tables)] if tables else []

    def damaged_sheets(self) -> list[InputError]:
        """The faults of a workbook's sheets that hold samples but gave no record."""
        return [
            error
            for table, error in self.contents.other_sheets.values()
            if not isinstance(error, NotAccelerationError) and has_samples(table)
        ]

    def recording_of(self, channel: Channel) -> str:
        """Up to three columns on one time axis are one recording. More are a suite in one table."""
        together = [each for each in self.contents.channels if each.sheet == channel.sheet]
        if not 1 < len(together) <= 3 or len({(c.dt, c.values.size) for c in together}) > 1:
            return ""
        own_names = {re.sub(r"[\d\W_]", "", each.alias or each.component) for each in together}
        if len(own_names) > 1 and all(each.orientation == "unknown" for each in together):
            return ""  # such as Kobe and Tabas
        return f"{self.stem} {channel.sheet}" if len(together) < len(self.labels) else self.stem
