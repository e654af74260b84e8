"""Text files as people save them: any common encoding and any line ending."""

import codecs
import re
from os import PathLike
from pathlib import Path

from seismorisk.errors import InputError

FilePath = str | PathLike[str]

MAX_BYTES = 50_000_000
MAX_LINES = 2_000_000
MAX_CELLS = 5_000_000

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_TO_TEXT = "export it as plain text or CSV"
_SEISMIC = "correct it to acceleration, for example with ObsPy, and export it as plain text"
_BINARY_FORMATS = (
    (rb"\xd0\xcf\x11\xe0", "a binary Office file such as .xls", "save it as .xlsx or CSV"),
    (rb"MATLAB \d.{100,120}\x00", "a binary MATLAB file", _TO_TEXT),
    (rb"\x93NUMPY", "a binary NumPy file", _TO_TEXT),
    (rb"\x89HDF", "a binary HDF5 file", _TO_TEXT),
    (rb"\x1f\x8b\x08|Rar!\x1a|7z\xbc\xaf", "a binary archive that is not a zip", "unpack it"),
    (rb"\d{6}[DRQM][ \x00][\w ]{12}(?:\x07.|.\x07)|MS\x03", "binary miniSEED", _SEISMIC),
    # The header's version is its 77th word, and its unset texts are -12345.
    (rb".{304}(?:[\x06\x07]\0{3}|\0{3}[\x06\x07]).{132,}-12345", "a binary SAC file", _SEISMIC),
)


def read_text(path: FilePath) -> str:
    """The file's text, with ``"\\n"`` line endings and no byte-order mark."""
    return decode(read_bytes(path), str(path))


def read_bytes(path: FilePath) -> bytes:
    """The file's content, or an `InputError` that says why it cannot be had."""
    try:
        file = Path(path).expanduser()
        if file.is_dir():
            raise InputError(f"{path} is a folder; give the path of a file")
        with file.open("rb") as stream:
            data = stream.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file; check the path and the working folder") from None
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path} cannot be read ({cause}); check the path and access") from None
    check_size(len(data), str(path))
    return data


def check_size(size: int, source: str) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{source} is larger than the limit of {MAX_BYTES // 10**6} MB; "
            "check that it is the right file, or cut it to the part you need"
        )


def check_cells(count: int, source: str) -> None:
    if count > MAX_CELLS:
        raise InputError(
            f"{source} has more than the limit of {MAX_CELLS:,} cells; "
            "copy the part you need to a new file"
        )


def decode(data: bytes, source: str) -> str:
    """What `read_text` does, for bytes that came from `source` (a member of a zip, say)."""
    # DOS pads a file with Ctrl-Z, and tapes with NUL. Joined files keep a mark in the middle.
    text = _to_unicode(data, source).rstrip("\x00\x1a").replace("\ufeff", "").replace("\x1a", "")
    if _CONTROL.search(text):
        what, cure = binary_format(data) or ("a binary file", "export it as plain text or CSV")
        raise InputError(f"{source} is {what}, not text; {cure}")
    # CR CR LF is one line ending that was converted twice.
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > MAX_LINES:
        raise InputError(
            f"{source} has more than the limit of {MAX_LINES:,} lines; cut it to the part you need"
        )
    return text


def binary_format(data: bytes) -> tuple[str, str] | None:
    """What a binary file is, and how to make it readable, if its first bytes tell."""
    found = (entry for entry in _BINARY_FORMATS if re.match(entry[0], data[:700], re.DOTALL))
    return next(((what, cure) for _, what, cure in found), None)


def _to_unicode(data: bytes, source: str) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = encoding or _unmarked_utf16(data[:4096])
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(
                f"{source} is cut short, or is not the {encoding.upper()} text that it seems "
                "to be; save it again as UTF-8"
            ) from None
    data = data.removeprefix(codecs.BOM_UTF8)
    # Digits are the same in every legacy code page, so this choice can only affect labels.
    # Accented letters stand alone among ASCII ones; Persian and Arabic letters come in runs.
    persian = re.search(rb"[\xc1-\xed]{3}", data)
    return data.decode("cp1256" if persian else "cp1252", errors="replace")


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 5 and min(even, odd) <= max(even, odd) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
