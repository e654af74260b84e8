"""A draft manifest, for a folder that speaks of its time steps but does not settle them."""

import json
import tempfile
from dataclasses import dataclass
from pathlib import Path

from seismorisk.motions._listing import is_archive

GUESS = "# dt ="
_MAX_DRAFTS = 100
_OPENING = """\
# A draft by seismorisk. A line that begins with # is not read.
# Each "# dt" is only a guess. Check it, correct it, and remove the # before it.
# Remove any entry that is not one of your records. Then give this file in place of the folder.
format = 1"""


@dataclass(frozen=True)
class DraftEntry:
    file: str
    component: str | None
    name: str
    dt: float | None
    """None if the file states its own, or if there is not even a guess."""
    units: str | None
    is_guess: bool


def write_draft(root: Path, entries: list[DraftEntry]) -> str:
    """Write it under a name that no file has. Returns a sentence on what the user does next."""
    root = root.absolute()
    packed = is_archive(root)
    home = root if root.is_dir() else root.parent
    stem = "records-draft" if root.is_dir() else f"{root.stem}-draft"
    base = Path() if packed else home
    path = _write_new(home, stem, _text(entries, Path())) or _write_new(
        Path(tempfile.gettempdir()), f"{root.stem}-draft", _text(entries, base)
    )
    if path is None:
        return (
            "No draft manifest could be written. List each record's file and dt in a manifest, "
            "and give that in place of the folder."
        )
    option = f", with --records-folder {root} (folder= in Python)" if packed else ""
    return f"Correct the steps in the draft manifest {path}, and give it as the records{option}."


def _write_new(folder: Path, stem: str, text: str) -> Path | None:
    """An earlier draft with the same text will do. Any other file is left as it is."""
    data = text.encode(errors="replace")
    for number in range(1, _MAX_DRAFTS):
        path = folder / (f"{stem}.toml" if number == 1 else f"{stem}-{number}.toml")
        try:
            try:
                with path.open("xb") as stream:
                    stream.write(data)
                return path
            except FileExistsError:
                if (
                    path.is_file()
                    and path.stat().st_size == len(data)
                    and path.read_bytes() == data
                ):
                    return path
        except OSError:
            return None
    return None


def _text(entries: list[DraftEntry], base: Path) -> str:
    lines = [_OPENING]
    for entry in entries:
        file = (base / entry.file).as_posix()
        keys = {"file": file, "component": entry.component, "name": entry.name}
        lines += ["", "[[records]]"]
        for key, value in (keys | {"units": entry.units}).items():
            if value:
                lines.append(f"{key} = {json.dumps(value, ensure_ascii=False)}")
        if entry.is_guess:
            lines.append(f"{GUESS} {entry.dt or ''}".rstrip())
        elif entry.dt:
            lines.append(f"dt = {entry.dt!r}")
    return "\n".join(lines) + "\n"
