"""A file that may say something about the records beside it."""

import re
from functools import cached_property
from itertools import islice
from pathlib import PurePath

from seismorisk._files._numbers import plain_digits, to_number
from seismorisk._files._table import Table, sheet_tables, table_of_lines
from seismorisk._files._text import decode
from seismorisk._files._workbook import is_zip
from seismorisk.errors import InputError
from seismorisk.motions._arguments import Floats
from seismorisk.motions._draft import GUESS
from seismorisk.motions._formats._channel import OnlyTimesError
from seismorisk.motions._formats._contents import read_contents
from seismorisk.motions._listing import Item
from seismorisk.motions._names import words_of
from seismorisk.motions._side._structured import structured_table

MAX_SIDE_BYTES = 3_000_000
SCRIPT_SUFFIXES = frozenset({".m", ".py", ".tcl"})
NOTE_SUFFIXES = SCRIPT_SUFFIXES | {".json", ".md", ".toml", ".xml", ".yaml", ".yml"}
"""Never records, but they may list steps."""
OTHER_SUFFIXES = NOTE_SUFFIXES | frozenset(
    ".asv .bat .bib .cpp .db .dll .doc .docx .e2k .edb .eps .exe .f90 .fig .for .gif .gz .htm "  # noqa: SIM905
    ".html .ipynb .jpeg .jpg .kml .kmz .lock .log .pdf .pickle .pkl .png .pptx .ps .pyc .rar "
    ".rtf .sdb .sqlite .svg .tex .tif .tiff .zip".split()
)
"""What lies beside records. Any other file that cannot be read may be a damaged record."""

_LIST_WORD = re.compile(
    r"dts?|\w*steps?|delta\w*|\w*info\w*|\w*list\w*|meta\w*|index|summary|catalog\w*|database|"
    r"\w*names?|read(?:me)?|notes?|npts|points|sampling|intervals?|times?|durs|description"
)
_NEGATIVE = re.compile(r"-(?<![\w.]-)[.,]?\d")
_USUAL_STEP = re.compile(r"(?<![\d.-])0?\.0(?:1|2|05|04|025)0*(?![\deE])")
_SAMPLE = 600


def has_list_name(path: PurePath) -> bool:
    """Whether it is named like ``GMinfo.txt`` or ``dt.csv``."""
    return any(map(_LIST_WORD.fullmatch, words_of(path.name)))


def has_samples(sheet: Table) -> bool:
    """Whether many of its rows hold a negative number, and no words."""
    rows = [row.text for row in sheet.rows if not re.search(r"[^\W\deEdD]", row.text)]
    return sum(1 for _ in islice(_NEGATIVE.finditer("\n".join(rows)), 20)) == 20


class SideFile:
    """Nothing is read until it is asked for, and what cannot be read says nothing."""

    def __init__(self, item: Item, sheets: list[Table] | None = None) -> None:
        self.item, self.path = item, item.relative
        self.in_workbook = sheets is not None
        """Whether these are the other sheets of a workbook of records, and speak only of it."""
        self.is_manifest = self.path.suffix.lower() == ".toml"
        self._sheets = sheets

    def _data(self) -> bytes:
        try:
            return self.item.read()
        except InputError:
            return b""

    @cached_property
    def text(self) -> str:
        """Empty for a binary file or an unfinished draft, and only the start of a long series."""
        try:
            text = plain_digits(decode(self._data(), self.item.source))
        except InputError:
            return ""
        if self.is_manifest and re.search(rf"^{GUESS}", text, re.MULTILINE):
            return ""
        if self.path.suffix.lower() == ".xml":  # only the names of tags, and the values
            text = re.sub(r'</[\w:.-]*>|/?>|[<"]', " ", text)
        return text[:5000] if len(text) > MAX_SIDE_BYTES or _begins_with_times(text) else text

    @cached_property
    def holds_samples(self) -> bool:
        """A quick look, which tells a record, even a damaged one, from a list."""
        if self.in_workbook or self.path.suffix.lower() in NOTE_SUFFIXES - {".tcl"}:
            return False
        if is_zip(data := self._data()):
            return any(map(has_samples, self.tables))
        try:
            text = plain_digits(decode(data, self.item.source))
        except InputError:
            return False
        if "Acc. Filename" in text[:20_000]:  # PEER's report, which ends in tables of numbers
            return False
        middle = text[len(text) * 2 // 3 :][:_SAMPLE]
        lines = middle.split("\n")
        if len(re.findall(r"[^\W\deEdD]", middle)) > len(middle) / 20:
            return False
        if len(lines) > 2 and sum(bool(_USUAL_STEP.search(x)) for x in lines) >= len(lines) - 2:
            return False
        return sum(1 for _ in islice(_NEGATIVE.finditer(text), 3)) == 3

    @cached_property
    def has_one_sign(self) -> bool:
        """Whether it has many numbers and hardly any below zero, which no record does."""
        numbers = sum(1 for _ in islice(re.finditer(r"\d[.,]\d", self.text), 200))
        return numbers == 200 and not re.search(r"-(?<![eEdD]-)\d*[.,]\d", self.text)

    @cached_property
    def tables(self) -> list[Table]:
        if self._sheets is not None:
            return self._sheets
        source, suffix = self.item.source, self.path.suffix.lower()
        try:
            if not self.text:
                data = self._data()
                small = is_zip(data) and len(data) < MAX_SIDE_BYTES
                return list(sheet_tables(data, source).values()) if small else []
            if table := structured_table(self.text, suffix, source):
                return [table]
            nested = suffix in (".yaml", ".yml") and re.search(r"\n[- ]", self.text)
            if suffix in {*SCRIPT_SUFFIXES, ".json", ".toml", ".xml"} or nested:
                return []
            if _begins_with_times(self.text):
                return []
            # Between spaces, the comma of "gm1 0,01" is a decimal mark.
            text = re.sub(r"(?<![^\s=:])0,(?=0\d)", "0.", self.text)
            return [table_of_lines(text.split("\n"), source)]
        except InputError:
            return []

    @cached_property
    def times(self) -> Floats | None:
        """Its values, if it is one column of times."""
        if not _begins_with_times(self.text):
            return None
        try:
            read_contents(self._data(), self.item.source)
        except OnlyTimesError as error:
            return error.times
        except InputError:
            pass
        return None


def _begins_with_times(text: str) -> bool:
    lines = text[:1500].split("\n")[2:-1]
    values = [to_number(line.strip().replace(",", ".")) for line in lines if line.strip()]
    times = [value for value in values if value is not None]
    if len(times) < max(20, len(values)) or all(time.is_integer() for time in times):
        return False
    return times == sorted(times) and len(set(times)) > 8
