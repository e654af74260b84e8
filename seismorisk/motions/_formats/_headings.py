"""What a column's heading says it holds."""

import re
from dataclasses import dataclass

from seismorisk._files._table import Row
from seismorisk.motions._formats._channel import orientation_of
from seismorisk.motions._formats._titles import is_row_of_facts
from seismorisk.motions._formats._units import unit_named
from seismorisk.motions._record import Orientation

_KINDS = (
    ("spectrum", r"^(?:period|freq|p?s[avd]\b|spectral)"),
    ("counts", r"\bcounts\b"),
    (
        "time",
        r"^(?:time|t\b(?!.*[(\[](?!m?s))|dt\b|sec|zaman|tiempo|zeit|\u0632\u0645\u0627\u0646)",
    ),
    ("acceleration", r"\bacc|\u0634\u062a\u0627\u0628"),
    ("velocity", r"\bvel|[(\[](?:[cm]?m|in)/s(?:ec)?[)\]]|\u0633\u0631\u0639\u062a"),
    ("displacement", r"\bdi?s[p\W]|\bdis$|[(\[](?:[cm]?m|in)[)\]]|\u062c\u0627\u0628"),
)
_BRACKETED = r"[(\[](.*?)[)\]]"
_FILLER = r"[(\[].*?[)\]]|\b(?:acc\w*|ground|comp\w*|in)\b"


@dataclass(frozen=True)
class Heading:
    text: str = ""

    @property
    def kind(self) -> str:
        words = self.text.lower().replace("_", " ")
        return next((kind for kind, pattern in _KINDS if re.search(pattern, words)), "")

    @property
    def units(self) -> str | None:
        """From ``Accel[g]``, ``acc_cm/s2`` or ``NS gal``, but not from ``acc x100 (g)``."""
        if re.search(r"[x*/\u00d7]\s*\d|\d\s*[x*^\u00d7]|\de[-+]?\d", self.text.replace("/10", "")):
            return None
        bracketed = re.findall(_BRACKETED, self.text)
        if bracketed:
            return unit_named(next((b for b in reversed(bracketed) if "=" not in b), ""))
        tail = re.search(r"(?:^|(?<![\d%])[\s_,]+)([^\s_,]+(?:_s2)?)$", self.text)
        return unit_named(tail[1]) if tail else None

    @property
    def is_telling(self) -> bool:
        return bool(self.kind or self.units) or self.orientation != "unknown"

    @property
    def milliseconds(self) -> bool:
        return bool(re.search(r"(?:\b|_)(?:ms|msec|millisec\w*)\b", self.text.lower()))

    @property
    def component(self) -> str:
        words = re.sub(_FILLER, " ", self.text.replace("_", " "), flags=re.IGNORECASE).split()
        return " ".join(word for word in words if not unit_named(word)).strip(" .,:;")

    @property
    def orientation(self) -> Orientation:
        words = [self.component, *self.component.split()]
        words += re.findall(_BRACKETED, self.text)
        found = {orientation_of(word) for word in words}
        return "vertical" if "vertical" in found else min(found)


def column_headings(
    titles: list[Row], width: int, *, any_words: bool = False
) -> list[Heading] | None:
    """The headings of `width` columns, from the last title rows. None if there are none.

    With `any_words`, the data are known to be columns, so names such as ``Kobe`` count too.
    """
    worded = [row for row in titles[-4:] if re.search(r"[^\W_]", row.text)]  # not a ruled line
    worded = [row for row in worded if not is_row_of_facts(row.text)]
    named = (_names(row, width) for row in reversed(worded[-2:]))
    rows = [names for names in named if names]
    if not rows:
        return None
    below = rows[0]
    # A row of units under a row of names.
    stated = [cell.strip("()[]") for cell in below]
    no_unit = ("", "-", "--")
    if len(rows) == 2 and (any(map(unit_named, stated)) or set(stated) <= {*no_unit, "s", "sec"}):
        pairs = zip(rows[1], stated, strict=True)
        return [Heading(name if unit in no_unit else f"{name} ({unit})") for name, unit in pairs]
    headings = [Heading(name) for name in below]
    telling = [heading.is_telling for heading in headings]
    likely = any_words or telling[0] or 2 * sum(telling) >= width or are_certain(headings)
    return headings if likely else None


def are_certain(headings: list[Heading]) -> bool:
    """Whether each one names something, or they are numbered like ``gm1 gm2``."""
    stems = {re.sub(r"\d+", "", heading.text) for heading in headings}
    return all(h.is_telling for h in headings) or (len(stems) == 1 and len(headings) > 1)


def _names(row: Row, width: int) -> list[str] | None:
    cells = [cell[:200] for cell in row.cells[: 4 * width + 4]]
    cells[0] = cells[0].lstrip("#%! ")
    if not cells[0] and len(cells) > width:
        del cells[0]
    if len(cells) == width and not any(cell.startswith(("(", "[")) for cell in cells[1:2]):
        return None if re.search(r"[=:]", re.sub(_BRACKETED, "", " ".join(cells))) else cells
    # Split at spaces, "Time (s)  Ground Acceleration (g)" has more cells than there are columns.
    text = re.sub(r"^DataSequence:", "", " ".join(cells), flags=re.IGNORECASE)
    if re.search(r"[=:]", text):
        return None
    if len(cells) == width and all(cell.startswith(("(", "[")) for cell in cells):
        return cells
    names = re.findall(r"(?i:ground |relative )?[^\s;,(\[]+(?:\s*[(\[].*?[)\]])*", text)
    return names if len(names) == width else None
