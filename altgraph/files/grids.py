"""CSV, TSV and xlsx files as grids of text, before any header is known."""

from __future__ import annotations

import csv
import datetime as dt
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from altgraph.errors import InputError, suggestion
from altgraph.files.cells import number_text
from altgraph.files.options import ReadOptions
from altgraph.files.text import MOST_BYTES, decode, file_error, read_bytes

MOST_COLUMNS = 5_000
MOST_LINE_CHARACTERS = 2**17
MOST_WORKBOOK_BYTES = 128 * 2**20
MOST_LINES = 2**20  # As many as a worksheet has.

# Spreadsheets run text that starts like this as a formula, unless an apostrophe comes first.
FORMULA = re.compile(r"'*[=+\-@]")

_DELIMITERS = ",;\t|"
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
_LONG_LINE = re.compile(rf"^.{{{MOST_LINE_CHARACTERS}}}", re.MULTILINE)
_FORCED_TEXT = re.compile(r'="(.*)"')
# Special spaces, invisible marks, and the full-width letters of East Asian keyboards.
_LOOKALIKES = {
    **dict.fromkeys((0xA0, 0x2009, 0x202F), " "),
    **dict.fromkeys((0x200B, 0x200E, 0x200F), ""),
    **{code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)},
}

Line = tuple[int, list[str]]


@dataclass(frozen=True)
class Grid:
    """One way to see a file as cells: with one delimiter, or as one worksheet."""

    lines: Callable[[], Iterator[Line]]
    """Yields the number and the trimmed cells of each row that is not empty."""
    delimiter: str | None = None
    sheet: str | None = None
    unended: bool = False
    """The last row has no line end, as happens when a file is cut short."""


def read_grids(path: str | Path, options: ReadOptions, most_bytes: int = MOST_BYTES) -> list[Grid]:
    """Every grid the file may be. Its content decides the kind, whatever its suffix."""
    data = read_bytes(path, most_bytes)
    if data.startswith(b"PK\x03\x04"):
        packed = _packed_table(data, path, most_bytes)
        if packed is None:
            return _worksheets(data, path, options.sheet)
        data = packed
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise file_error(path, "this is an old or locked workbook. Save it as .xlsx or .csv.")
    text = decode(data, path, options.encoding)
    if long := _LONG_LINE.search(text):
        row = text.count("\n", 0, long.start()) + 1
        raise file_error(path, f"the row is over {MOST_LINE_CHARACTERS:,} characters long.", row)
    if text.count("\n") > MOST_LINES:
        raise file_error(path, f"has over {MOST_LINES:,} lines. Split it up.")
    delimiters = _DELIMITERS
    if declared := _SEP_LINE.match(text):
        delimiters, text = declared[1], text[declared.end() - 1 :]
    return [
        Grid(partial(_text_lines, text, mark, path), mark, unended=not text.endswith("\n"))
        for mark in delimiters
    ]


def _trim(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_LOOKALIKES))
    return cell.strip()


def _text_cell(cell: str) -> str:
    cell = _trim(cell)
    if cell.startswith("'") and FORMULA.match(cell):
        return cell[1:]
    if cell.startswith("=") and (forced := _FORCED_TEXT.fullmatch(cell)):
        return forced[1]
    return cell


def _text_lines(text: str, delimiter: str, path: str | Path) -> Iterator[Line]:
    ended = False

    def source() -> Iterator[str]:
        nonlocal ended
        for line in re.finditer(r".*\n|.+", text):
            yield line[0]
        ended = True

    reader = csv.reader(source(), delimiter=delimiter, skipinitialspace=True)
    unclosed = "a quotation mark is never closed. Is the file cut short?"
    number = 1
    try:
        for cells in reader:
            # The reader looks past the last line before yielding only inside a quotation.
            if ended:
                raise file_error(path, unclosed, number)
            joined = "".join(cells)
            simple = joined.isascii() and "'" not in joined and "=" not in joined
            cells = list(map(str.strip if simple else _text_cell, cells))
            if any(cells):
                yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise file_error(path, unclosed, number) from None


def _packed_table(data: bytes, path: str | Path, most_bytes: int) -> bytes | None:
    """The one CSV file in a zip archive; None if it is a workbook of a size we can take."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            tables = [member for member in members if member.filename.lower().endswith(".csv")]
            if len(tables) != 1:
                tables, most_bytes = [], MOST_WORKBOOK_BYTES
            if sum(member.file_size for member in tables or members) <= most_bytes:
                return archive.read(tables[0]) if tables else None
    except Exception:  # zipfile passes on whatever its decompressors raise.
        raise _damaged(path) from None
    raise file_error(path, f"unpacks to over the limit of {most_bytes >> 20} MB. Split it up.")


def _worksheets(data: bytes, path: str | Path, wanted: str | None) -> list[Grid]:
    try:
        book = _open_workbook(data, calculated=True)
    except Exception:  # openpyxl passes on whatever its zip and XML parsers raise.
        raise _damaged(path) from None
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    if wanted is not None:
        named = [s for s in book.worksheets if s.title.casefold() == str(wanted).casefold()]
        numbered = [s for number, s in enumerate(sheets, 1) if str(number) == str(wanted)]
        sheets = named or numbered
        if not sheets:
            hint = suggestion(str(wanted), book.sheetnames)
            raise file_error(path, f'there is no sheet "{wanted}".{hint}')
    return [Grid(partial(_sheet_lines, sheet, data, path), sheet=sheet.title) for sheet in sheets]


def _damaged(path: str | Path) -> InputError:
    return file_error(path, "this is not an .xlsx workbook, or it is damaged or cut short.")


def _sheet_lines(sheet: Any, data: bytes, path: str | Path) -> Iterator[Line]:
    sheet.reset_dimensions()  # Some programs record a wrong size, which would drop rows.
    formulas: dict[tuple[int, int], str] | None = None
    try:
        for number, row in zip(range(1, MOST_LINES + 1), sheet.iter_rows(), strict=False):
            cells = [_sheet_cell(cell.value) for cell in row[: MOST_COLUMNS + 1]]
            for place, cell in enumerate(row[: len(cells)]):
                # A stored cell with no value is only formatted, or is a formula that a script
                # wrote and nothing has calculated. That must not pass for an empty cell.
                if cell.value is None and cell.data_type == "n" and hasattr(cell, "row"):
                    formulas = _formulas(data, sheet.title) if formulas is None else formulas
                    cells[place] = formulas.get((number, place + 1), "")
            if any(cells):
                yield number, cells
    except Exception:
        raise _damaged(path) from None


def _open_workbook(data: bytes, *, calculated: bool) -> Any:
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):  # They are about styles.
        return load_workbook(io.BytesIO(data), read_only=True, data_only=calculated)


def _formulas(data: bytes, title: str) -> dict[tuple[int, int], str]:
    sheet = _open_workbook(data, calculated=False)[title]
    sheet.reset_dimensions()
    cells = (cell for row in islice(sheet.iter_rows(), MOST_LINES) for cell in row)
    return {(cell.row, cell.column): str(cell.value) for cell in cells if cell.data_type == "f"}


def _sheet_cell(value: object) -> str:
    """A worksheet value in a spelling that can be read only one way."""
    if value is None:
        return ""
    if isinstance(value, float) and abs(value) < 1e15:
        # Spreadsheets keep 15 digits; the rest is binary noise.
        text = number_text(float(f"{value:.15g}"))
        return text + "0" if re.search(r"\.\d{3}$", text) else text
    if isinstance(value, dt.datetime) and value.year <= 1900:
        # A time of day past 24:00 is stored as a day in January 1900.
        value = value - dt.datetime(1899, 12, 31)
    if isinstance(value, dt.timedelta):
        minutes, milliseconds = divmod(round(abs(value.total_seconds()) * 1000), 60_000)
        sign = "-" if value < dt.timedelta(0) else ""
        seconds = f"{milliseconds / 1000:06.3f}".removesuffix(".000")
        return f"{sign}{minutes // 60}:{minutes % 60:02}:{seconds}"
    if isinstance(value, dt.date | dt.time):
        return value.isoformat()
    return _trim(str(value))
