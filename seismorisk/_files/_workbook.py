"""The cells of an xlsx workbook, as text."""

import io
import re
import warnings
import zipfile

from seismorisk._files._numbers import plain_digits, to_number
from seismorisk._files._text import check_cells, check_size
from seismorisk.errors import InputError

Sheet = list[tuple[int, list[str]]]


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_other_zip(data: bytes) -> bool:
    """Whether the bytes are a sound zip archive that is not a workbook."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return "[Content_Types].xml" not in archive.namelist()
    except (ValueError, NotImplementedError, zipfile.BadZipFile):
        return False


def workbook_cells(data: bytes, source: str) -> Sheet:
    """Row numbers and cells of the one sheet that holds a table of numbers."""
    sheets = workbook_sheets(data, source)
    if len(sheets) > 1:
        raise InputError(
            f"{source} has numbers on {len(sheets)} sheets ({', '.join(sheets)}); "
            "save the one you mean as a file of its own"
        )
    return next(iter(sheets.values()))


def workbook_sheets(data: bytes, source: str) -> dict[str, Sheet]:
    """By name, the sheets that hold numbers. If none does, the longest sheet."""
    if is_other_zip(data):
        raise InputError(f"{source} is a zip archive, not an .xlsx workbook; unpack it")
    try:
        sheets = _sheets(data, source)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in zipfile, zlib, XML or openpyxl
        raise InputError(
            f"{source} is not a readable .xlsx workbook ({type(error).__name__}); "
            "save it again as .xlsx or CSV"
        ) from None
    tables = {name: sheet for name, sheet in sheets.items() if _holds_numbers(sheet)}
    return tables or {"": max(sheets.values(), key=len, default=[])}


def _holds_numbers(sheet: Sheet) -> bool:
    cells = [cell.strip().replace(",", ".") for _, row in sheet for cell in row]
    if any(to_number(cell) is not None for cell in cells):
        return True
    # A table with a unit in each cell must not pass for a page of notes.
    return sum(bool(re.match(r"[-+]?\d*\.\d+ ?\S{1,6}$", cell)) for cell in cells) >= 20


def _sheets(data: bytes, source: str) -> dict[str, Sheet]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_size(sum(item.file_size for item in archive.infolist()), f"{source}, unpacked,")
    sheets: dict[str, Sheet] = {}
    count = 0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some writers state them wrongly
            rows = sheets[sheet.title] = []
            for line, row in enumerate(sheet.iter_rows(values_only=True), start=1):
                count += len(row) + 1
                check_cells(count, source)
                rows.append((line, ["" if c is None else plain_digits(str(c)) for c in row]))
    return sheets
