"""Output that is checked before the work starts and replaces a file only when complete."""

from __future__ import annotations

import csv
import os
import re
import shutil
import tempfile
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path

from altgraph.files.cells import number_text
from altgraph.files.grids import FORMULA
from altgraph.files.text import file_error

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def check_output(
    path: str | Path, suffixes: Collection[str] = (), inputs: Iterable[str | Path] = ()
) -> Path:
    """Raise an InputError now if writing `path` later would fail or destroy an input.

    `suffixes` are the allowed ones, in lower case with their dots; none means any.
    """
    path = Path(path)
    if suffixes and path.suffix.lower() not in suffixes:
        raise file_error(path, f"the name must end in one of {', '.join(suffixes)}.")
    try:
        if not path.parent.is_dir():
            raise file_error(path, f'there is no folder "{path.parent}". Create it first.')
        if path.exists():
            if not path.is_file():
                raise file_error(path, "this is a folder or a device; name a file.")
            if any(Path(source).exists() and path.samefile(source) for source in inputs):
                raise file_error(path, "this is an input file. Choose another name for the output.")
            if not os.access(path, os.W_OK):
                raise file_error(path, "the file is read-only. Choose another name.")
        tempfile.TemporaryFile(dir=path.resolve().parent).close()
    except OSError as error:
        raise file_error(path, f"cannot be written: {error.strerror}.") from None
    return path


@contextmanager
def atomic_path(path: str | Path) -> Iterator[Path]:
    """A temporary path with the same name, moved onto `path` if the block ends normally."""
    target = check_output(path).resolve()
    try:
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".altgraph-") as folder:
            draft = Path(folder, Path(path).name)
            yield draft
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    except OSError as error:
        raise file_error(path, f"cannot be written: {error.strerror or error}.") from None


def write_bytes(path: str | Path, data: bytes) -> None:
    """Write a file atomically."""
    with atomic_path(path) as draft:
        draft.write_bytes(data)


def write_text(path: str | Path, text: str) -> None:
    """Write a UTF-8 file atomically."""
    write_bytes(path, text.encode())


def write_table(
    path: str | Path, rows: Iterable[Mapping[str, object]], columns: Sequence[str] | None = None
) -> None:
    """Write rows atomically as .csv, .tsv or .xlsx, so that `read_table` gives them back.

    Values are text, numbers, booleans or None (empty). Text never becomes a formula.
    `columns` defaults to every key, in order of first appearance.
    """
    suffix = check_output(path, TABLE_SUFFIXES).suffix.lower()
    rows = list(rows)
    header = list(columns or dict.fromkeys(name for row in rows for name in row))
    lines: list[Sequence[object]] = [header, *([row.get(name) for name in header] for row in rows)]
    with atomic_path(path) as draft:
        if suffix == ".xlsx":
            _write_workbook(draft, lines)
        else:
            with draft.open("w", encoding="utf-8", newline="") as file:
                delimiter = "," if suffix == ".csv" else "\t"
                writer = csv.writer(file, delimiter=delimiter, lineterminator="\n")
                writer.writerows([_text_cell(value) for value in line] for line in lines)


def _text_cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Fraction | float):
        return number_text(value)
    if isinstance(value, str) and FORMULA.match(value.lstrip()):
        return "'" + value.lstrip()
    return str(value)


def _write_workbook(path: Path, lines: list[Sequence[object]]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet = book.create_sheet("altgraph")
    sheet.freeze_panes = "A2"
    for number, values in enumerate(zip(*lines[:200], strict=True), 1):
        width = max(len(_text_cell(value)) for value in values)
        sheet.column_dimensions[get_column_letter(number)].width = min(width, 40) + 2

    def cell(value: object) -> object:
        if not isinstance(value, str):
            return float(value) if isinstance(value, Fraction) else value
        text = WriteOnlyCell(sheet, _NOT_IN_XML.sub(" ", value))
        text.data_type = "s"  # openpyxl takes "=1+1" for a formula and "#N/A" for an error.
        return text

    for line in lines:
        sheet.append([cell(value) for value in line])
    book.save(path)
