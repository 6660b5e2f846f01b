"""Finds the header in a file and makes a table of the rows under it."""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from pathlib import Path

from altgraph.errors import Fault, InputError, suggestion
from altgraph.files.cells import SECONDS_IN, decimal_marks, quoted
from altgraph.files.grids import MOST_COLUMNS, Grid, Line, read_grids
from altgraph.files.options import ReadOptions
from altgraph.files.rows import Row, Table
from altgraph.files.text import MOST_BYTES, file_error, log

MOST_ROWS = 200_000
MOST_CELLS = 5_000_000
MOST_TITLE_ROWS = 30

DATE = "date"
"""Every table may have this column, which dates its times of day."""

_NOTE = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")


def read_table(
    path: str | Path,
    required: Sequence[str],
    optional: Sequence[str] = (),
    *,
    aliases: Mapping[str, Sequence[str]] | None = None,
    options: ReadOptions | None = None,
    most_rows: int = MOST_ROWS,
    most_bytes: int = MOST_BYTES,
    keep: Callable[[Row], bool] | None = None,
    too_many: str = "Split it up.",
    allow_empty: bool = False,
) -> Table:
    """Read the named columns of a CSV, TSV or xlsx file; others are ignored.

    Headers match whatever their case, spaces, punctuation or closing `(note)`. A column is
    sought under the header that `options.columns` gives it, else under its own name, else under
    its `aliases` in order. Missing columns raise at once; faults in rows wait in the table.
    Only rows that pass `keep` are held and counted; `too_many` is the cure for too many.
    """
    options = options or ReadOptions()
    chosen = {_key(name): header for name, header in options.columns.items()}
    spellings = {name: [name, *(aliases or {}).get(name, ())] for name in (*required, *optional)}
    spellings.setdefault(DATE, [DATE])
    mapped = {name: chosen[_key(name)] for name in spellings if _key(name) in chosen}

    def score(cells: list[str]) -> tuple[int, ...]:
        found = _locate(cells, spellings, mapped)
        return sum(name in found for name in required), len(found)

    grids = read_grids(path, options, most_bytes)
    grid, (line, header) = _find_header(path, grids, score, enough=len(required))
    places = _locate(header, spellings, mapped)
    causes = [
        _no_column(name, mapped.get(name), header)
        for name in spellings
        if name not in places and (name in required or name in mapped)
    ]
    causes += [
        f"there are {len(found)} columns for {quoted(name)}. Rename or remove all but one."
        for name, found in places.items()
        if len(found) > 1 and name != DATE
    ]
    if causes:
        raise InputError(*(Fault(cause, str(path), line) for cause in causes))
    columns = {name: found[0] for name, found in places.items()}
    _warn_of_misspellings(path, header, columns, optional)
    table = _fill(path, grid, (line, header), columns, options, (most_rows, too_many), keep)
    if not table.rows and not allow_empty:
        raise file_error(path, "there are no rows under the header.")
    return table


def read_header(
    path: str | Path, options: ReadOptions | None = None, most_bytes: int = MOST_BYTES
) -> set[str]:
    """The cells of the file's widest early row, in lower case and without punctuation.

    This tells one kind of table from another before it is read.
    """
    _, (_, header) = _find_header(
        path, read_grids(path, options or ReadOptions(), most_bytes), _width
    )
    return {_key(cell) for cell in header if cell}


def read_matrix(path: str | Path, options: ReadOptions | None = None) -> tuple[Table, list[str]]:
    """Read a table whose columns the user names. Returns it and those names.

    The first column labels the rows and is read as `row.text("")`.
    """
    options = options or ReadOptions()

    def score(cells: list[str]) -> tuple[int, ...]:
        return _width(cells[1:])  # The corner may be empty.

    grid, (line, header) = _find_header(path, read_grids(path, options), score, enough=0)
    columns = {"": 0}
    for place, name in enumerate(header[1:], 1):
        if name and columns.setdefault(name, place) != place:
            raise file_error(path, f"there are two columns named {quoted(name)}.", line)
    table = _fill(path, grid, (line, header), columns, options, (MOST_COLUMNS, "Use classes."))
    if len(columns) == 1 or not table.rows:
        raise file_error(path, "a matrix needs names in its first row and in its first column.")
    table.require_unique("")
    return table, list(columns)[1:]


def _key(header: str) -> str:
    return "".join(filter(str.isalnum, header.casefold()))


def _width(cells: list[str]) -> tuple[int, ...]:
    return (sum(map(bool, cells)),)


def _locate(
    header: list[str], spellings: Mapping[str, list[str]], mapped: Mapping[str, str]
) -> dict[str, list[int]]:
    """The places in `header` that fit each column best. A place serves one name only."""
    whole: dict[str, list[int]] = {}
    without_note: dict[str, list[int]] = {}
    for place, cell in enumerate(header[: MOST_COLUMNS + 1]):
        whole.setdefault(_key(cell), []).append(place)
        without_note.setdefault(_key(_NOTE.sub("", cell)), []).append(place)

    def fits(spelling: str) -> list[int]:
        return whole.get(_key(spelling)) or without_note.get(_key(spelling), [])

    found = {name: fits(spelling) for name, spelling in mapped.items() if fits(spelling)}
    taken = {place for places in found.values() for place in places}
    for rank in range(max(map(len, spellings.values()))):
        for name, names in spellings.items():
            if name not in found and name not in mapped and rank < len(names):
                places = [place for place in fits(names[rank]) if place not in taken]
                if places:
                    found[name] = places
                    taken.update(places)
    return found


def _find_header(
    path: str | Path,
    grids: list[Grid],
    score: Callable[[list[str]], tuple[int, ...]],
    enough: int | None = None,
) -> tuple[Grid, Line]:
    """The first of the best-scoring early rows, over all the grids that the file may be.

    Two worksheets that both score `enough` are an error.
    """
    candidates: list[tuple[tuple[int, ...], Grid, Line]] = []
    failures: list[InputError] = []
    for grid in grids:
        lines: list[Line] = []
        try:
            lines.extend(islice(grid.lines(), MOST_TITLE_ROWS + 1))
        except InputError as error:  # A wrong delimiter can upset the quotation marks.
            failures.append(error)
        if lines:
            best = max(lines, key=lambda line: score(line[1]))
            candidates.append((score(best[1]), grid, best))
    if not candidates:
        raise failures[0] if failures else file_error(path, "the file is empty.")
    rivals = [
        grid.sheet
        for points, grid, _ in candidates
        if grid.sheet and enough is not None and points[0] >= enough
    ]
    if len(rivals) > 1:
        raise file_error(path, f"several sheets fit: {', '.join(rivals)}. Choose one with --sheet.")
    _, grid, line = max(candidates, key=lambda found: (found[0], _width(found[2][1])))
    if len(line[1]) > MOST_COLUMNS:
        raise file_error(path, f"has over {MOST_COLUMNS:,} columns.", line[0])
    return grid, line


def _no_column(name: str, mapped: str | None, header: list[str]) -> str:
    cells = [cell[:40] for cell in header if cell]
    if mapped is not None:
        return (
            f"there is no column {quoted(mapped)} for --column {name}.{suggestion(mapped, cells)}"
        )
    shown = ", ".join(cells[:16]) + (", ..." if len(cells) > 16 else "")
    return (
        f'there is no column "{name}" among: {shown}. '
        f"Add it, or say which holds it with --column {name}=HEADER."
    )


def _warn_of_misspellings(
    path: str | Path, header: list[str], columns: Mapping[str, int], optional: Iterable[str]
) -> None:
    """An optional column with a slip in its name would otherwise be dropped unseen."""
    used = set(columns.values())
    unused = {_key(cell): cell for place, cell in enumerate(header) if place not in used}
    for name in optional:
        close = difflib.get_close_matches(_key(name), unused, n=1, cutoff=0.8)
        if close and name not in columns:
            cell = unused[close[0]]
            message = '%s: column "%s" is ignored. If it is %s, use --column "%s=%s".'
            log.warning(message, path, cell, name, name, cell)


def _fill(
    path: str | Path,
    grid: Grid,
    header_line: Line,
    columns: Mapping[str, int],
    options: ReadOptions,
    limit: tuple[int, str],
    keep: Callable[[Row], bool] | None = None,
) -> Table:
    start, header = header_line
    table = Table(str(path), {name: header[place] for name, place in columns.items()}, options)
    for name, text in table.headers.items():
        if (note := _NOTE.search(text)) and note[1].strip().casefold() in SECONDS_IN:
            table.units[name] = SECONDS_IN[note[1].strip().casefold()]
    most_rows = min(limit[0], MOST_CELLS // len(columns))
    short_rows = []
    for line, cells in grid.lines():
        is_comment = cells[0].startswith("#") and not any(cells[1:])
        if line <= start or cells == header or is_comment:
            continue
        if grid.sheet is not None:
            cells += [""] * (len(header) - len(cells))
        row = Row(table, line, {name: cells[at] for name, at in columns.items() if at < len(cells)})
        if keep and not keep(row):
            continue
        if len(table.rows) == most_rows:
            raise file_error(path, f"has over {most_rows:,} rows, the limit. {limit[1]}")
        table.rows.append(row)
        if len(cells) < len(header):
            short_rows.append(row)
        elif grid.sheet is None and any(cells[len(header) :]):
            row.fault(
                None,
                f"the row has {len(cells)} cells but the header has {len(header)}. "
                f"Put quotation marks around a value that contains {grid.delimiter!r}.",
            )
    # People leave off empty cells at the end of a row, but not on the last, unended row alone.
    if grid.unended and len(table.rows) > 1 and short_rows == table.rows[-1:]:
        short_rows[0].fault(
            None, "the file stops in mid-row, so it seems cut short. If not, end the line."
        )
    table.decimal = options.decimal or _decimal_mark(table, grid.delimiter)
    return table


def _decimal_mark(table: Table, delimiter: str | None) -> str | None:
    """The mark that other numbers in the table use, or else the one that suits the delimiter."""
    texts = {text for row in table for text in row.cells.values() if "." in text or "," in text}
    marks = decimal_marks(texts)
    if marks:
        return marks.pop() if len(marks) == 1 else None
    if delimiter == ",":
        return "point"
    usual, other = ("comma", ".") if delimiter == ";" else ("point", ",")
    doubtful = re.compile(rf"[+-]?\d+{re.escape(other)}\d{{3}}")
    return None if any(map(doubtful.fullmatch, texts)) else usual
