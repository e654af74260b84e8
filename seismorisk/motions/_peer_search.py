"""The report, at first named ``_SearchResults.csv``, that comes with a download from PEER."""

from dataclasses import replace

from seismorisk.motions._listing import Item
from seismorisk.motions._record import Orientation, Record
from seismorisk.motions._side._file import SideFile
from seismorisk.motions._warnings import warn

Facts = dict[str, tuple[Orientation, dict[str, str | float]]]
"""By file name, in lower case."""

_TEXTS = {"earthquake": "Earthquake Name", "station": "Station Name", "mechanism": "Mechanism"}
_NUMBERS = {
    "rsn": "Record Sequence Number",
    "year": "Year",
    "magnitude": "Magnitude",
    "rjb_km": "Rjb (km)",
    "rrup_km": "Rrup (km)",
    "vs30": "Vs30 (m/sec)",
    "pulse_period": "Tp-Pulse Period (sec)",
    "lowest_usable_hz": "Lowest Useable Frequency (Hz)",
    "peer_scale_factor": "Scale Factor",
}
_FILES: dict[str, Orientation] = {
    "Horizontal-1 Acc. Filename": "horizontal",
    "Horizontal-2 Acc. Filename": "horizontal",
    "Vertical Acc. Filename": "vertical",
}


def read_search_results(side: SideFile) -> Facts | None:
    """None unless the file is PEER's report, which is known by its headings."""
    source = side.item.source
    headed = (columns for table in side.tables if (columns := table.find_header(*_FILES)))
    columns = next(headed, None)
    if columns is None:
        if not side.path.name.lower().startswith("_searchresults"):
            return None
        warn(f"{source} has no table of records, so its metadata are not used")
        return {}
    table = columns.table
    names = [*_TEXTS.values(), *_NUMBERS.values(), *_FILES]
    cells = {
        # A spreadsheet that saves the report again doubles its quotes.
        name: [text.strip('" ') for text in columns.texts(name)]
        for name in names
        if name in columns
    }
    found: Facts = {}
    for row in range(len(columns.rows)):
        facts: dict[str, str | float] = {
            key: cells[name][row].replace("_ ", ", ")
            for key, name in _TEXTS.items()
            if name in cells
        }
        for key, name in _NUMBERS.items():
            value = table.try_number(cells[name][row]) if name in cells else None
            if value is not None and value != -999:
                facts[key] = int(value) if key in ("rsn", "year") else value
        for name, orientation in _FILES.items():
            if cells[name][row].lower().endswith(".at2"):
                found[cells[name][row].lower()] = orientation, facts
    if any(facts.get("peer_scale_factor", 1) != 1 for _, facts in found.values()):
        warn(
            f"{source} lists scale factors, but PEER's files are unscaled and are read so; "
            "to apply them use record.scaled(record.metadata['peer_scale_factor'])"
        )
    return found


def described(record: Record, item: Item, facts: Facts) -> Record:
    if item.relative.name.lower() not in facts:
        return record
    orientation, metadata = facts[item.relative.name.lower()]
    return replace(record, orientation=orientation, metadata={**record.metadata, **metadata})
