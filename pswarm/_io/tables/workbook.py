"""Convert a sheet of an .xlsx workbook to text, for the table readers."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from typing import Any

from ..options import AmbiguousFormatError
from ..parsed import MAX_BYTES

_FORMULA_WITHOUT_VALUE = re.compile(rb"(</f>|<f[^<>]*/>)(<v ?/>|<v></v>)?</c>")
_TEXT_FORMULA = re.compile(rb'<c [^<>]*t="str"')


def sheet_as_text(data: bytes, wanted: str | None) -> tuple[str, str, str]:
    """The sheet's name, its text, and the suffix that such text would have."""
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl warns about styles
            name, rows = _read_rows(data, wanted)
    except (_WorkbookError, AmbiguousFormatError, MemoryError):
        raise
    except Exception as error:  # on damaged input, the library raises errors of any type
        cause = " ".join(str(error).split())[:200]
        raise ValueError(
            f"it is not a readable .xlsx workbook ({cause}). If it is a zip archive, unpack it"
        ) from None
    if all(len(row) <= 1 for row in rows):  # lines of text, pasted into one column
        return name, "".join(f"{''.join(row)}\n" for row in rows), "txt"
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(rows)
    return name, text.getvalue(), "xlsx"


class _WorkbookError(ValueError):
    """An error with our own message, as opposed to one raised by openpyxl."""


def _read_rows(data: bytes, wanted: str | None) -> tuple[str, list[list[str]]]:
    import openpyxl

    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
        raise _WorkbookError(f"its content is over the limit of {MAX_BYTES:,} bytes")
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state a wrong size
    sheet = _choose_sheet(book, wanted)
    _check_formulas(archive, sheet)
    rows = []
    cells = 0
    for values in sheet.iter_rows(values_only=True):
        cells += len(values) + 1
        if cells > MAX_BYTES // 8:
            raise _WorkbookError(f"the sheet is over the limit of {MAX_BYTES // 8:,} cells")
        row = [_as_text(value) for value in values]
        while row and not row[-1]:
            row.pop()
        rows.append(row)
    return sheet.title, rows


def _check_formulas(archive: zipfile.ZipFile, sheet: Any) -> None:
    """Reject a formula with no stored value, which openpyxl would return as an empty cell.

    openpyxl has no public way to find a sheet's XML in the archive. If its private attribute
    is missing, we check the whole archive, which is stricter but still safe.
    """
    path = getattr(sheet, "_worksheet_path", None)
    members = archive.namelist()
    for member in [path] if path in members else members:
        for cell in archive.read(member).split(b"<c ")[1:]:
            if _FORMULA_WITHOUT_VALUE.search(cell) and not _TEXT_FORMULA.match(b"<c " + cell):
                raise _WorkbookError(
                    "it has a formula with no stored value. Open and save it in a spreadsheet"
                )


def _choose_sheet(book: Any, wanted: str | None) -> Any:
    if wanted in book.sheetnames:
        return book[wanted]
    used = [
        sheet
        for sheet in book.worksheets
        if sheet.sheet_state == "visible"
        and any(value is not None for row in sheet.values for value in row)
    ]
    choices = [{"sheet": sheet.title} for sheet in used]
    names = ", ".join(repr(sheet.title) for sheet in used)
    if wanted is not None:
        raise _WorkbookError(f"it has no sheet {wanted!r}, only {names}")
    if len(used) > 1:
        raise AmbiguousFormatError(f"it has several sheets: {names}", *choices)
    return used[0] if used else book.worksheets[0]


def _as_text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return "" if value is None else str(value)
