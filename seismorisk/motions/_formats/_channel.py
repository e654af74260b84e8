"""What a format's reader hands back: values as the file has them, and what it says about them."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from seismorisk.errors import InputError
from seismorisk.motions._arguments import Floats
from seismorisk.motions._record import Orientation

_VERTICAL = re.compile(r"u|up|ud|dn|dwn|down|v\d?|ver|vert|vertical|vrt|a?z|[bhe][nlgh]z")
_HORIZONTAL = re.compile(
    r"\d{1,3}(?:deg)?|[nsew]|ns|sn|ew|we|[ns]\d{1,2}[ew]|north|south|east|west|[lt]\d?|ln|tr|long"
    r"|tran|trans|fn|fp|a?[xy]|h[12]?|horizontal|[bhe][nlgh][en12]"
)


class NotAccelerationError(InputError):
    """The file is something else, rather than a damaged record. A folder's suite leaves it out."""

    def __init__(self, source: str, what: str, cure: str = "use the acceleration file") -> None:
        super().__init__(f"{source} holds {what}, not a record of acceleration; {cure}")
        self.source, self.what, self.cure = source, what, cure

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.source, self.what, self.cure)


class OnlyTimesError(NotAccelerationError):
    """The file is a column of times, which may belong to a record beside it."""

    def __init__(self, source: str, times: Floats) -> None:
        super().__init__(source, "only times", "use the file that has the values")
        self.times = times

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.source, self.times)


@dataclass(frozen=True)
class Channel:
    values: Floats
    dt: float | None
    units: str | None
    """A key of `UNITS`, or None if the file does not say."""
    component: str = ""
    orientation: Orientation = "unknown"
    recording: str = ""
    stated_count: int | None = None
    stated_peak: float | None = None
    labelled: bool = True
    """Whether the file says that it holds acceleration."""
    caution: str = ""
    credit: str = ""
    metadata: dict[str, str | float] = field(default_factory=dict)
    dt_choices: tuple[float, ...] = ()
    """In place of `dt`, if the file allows several steps."""
    site: str = ""
    """What free titles say of the station and the event. Equal ones suggest one recording."""
    alias: str = ""
    """The word above an unheaded column, by which a list may name it."""
    sheet: str = ""
    """In a workbook with several sheets of records, the one that holds this channel."""

    @cached_property
    def oscillates(self) -> bool:
        """Whether the values swing both ways, or are all zero. Lists and spectra do not."""
        below, above = -self.values.min(initial=0), self.values.max(initial=0)
        return bool(min(below, above) >= 0.01 * max(below, above))


def orientation_of(label: str) -> Orientation:
    word = re.sub(r"[^a-z0-9]", "", label.lower())
    if _VERTICAL.fullmatch(word):
        return "vertical"
    return "horizontal" if _HORIZONTAL.fullmatch(word) else "unknown"


def require_acceleration(kind: str, source: str) -> None:
    """Refuse a file whose own description, `kind`, is of anything else."""
    for pattern, what in (
        ("spectr", "a spectrum"),
        ("counts", "raw counts"),
        ("veloc", "velocity"),
        ("displ", "displacement"),
    ):
        if pattern in kind.lower():
            raise NotAccelerationError(source, what)


def structure_caution(location: str) -> str:
    if re.search(r"roof|deck|crest|(?:[2-9]|\d\d)(?:st|nd|rd|th) floor", location, re.I):
        return f"was recorded on a structure ({location}), so it is not ground motion"
    return ""


def facts(**values: str | float | None) -> dict[str, str | float]:
    """Metadata without the blanks."""
    return {key: value for key, value in values.items() if value is not None and value != ""}
