"""Tables of text, as programs, spreadsheets and people write them. What is ambiguous is refused."""

from __future__ import annotations

import codecs
import contextlib
import csv
import itertools
import os
import re
import sys
import unicodedata
from collections.abc import Collection, Iterable, Iterator

import numpy as np
import pandas as pd

from .files import ResultError, expanded

#: A line's number, and its cells.
_Row = tuple[int, list[str]]

#: The header must be among this many rows.
_FIRST_ROWS = 100
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null"}
#: A spreadsheet's errors, such as #N/A and #DIV/0!, are no comments.
_COMMENT = re.compile(r'\s*("?#(?!N/A|[A-Z/0]+[!?])|```)')
#: A number, by its decimal mark. The other mark, a space or an apostrophe may group thousands.
_NUMBER = {
    mark: re.compile(
        rf"[-+]?(((\d+|[1-9]\d?\d?([{other} ']\d\d\d)+)([{mark}]\d*)?|[{mark}]\d+)(e[-+]?\d+)?"
        "|inf|infinity)",
        re.IGNORECASE | re.ASCII,
    )
    for mark, other in (".,", ",.")
}


def read_csv(path: str | os.PathLike[str], as_text: bool | Collection[str] = ()) -> pd.DataFrame:
    """The table in a file, indexed by the numbers of its lines.

    Cells may be separated by commas, semicolons, tabs, bars or spaces. Titles, comments, empty rows
    and repeats of the header are skipped. A column that holds only numbers and gaps becomes one of
    numbers, and any other stays text. A column with no name is called as in pandas: "Unnamed: 0".

    The columns named in `as_text`, in any letter case, stay text so that no digit is lost. Their
    numbers are only respelled, with a decimal point and no groups. True names every column.
    """
    lines = re.split(r"\r\n?|\n", _decoded(path))
    try:
        delimiter, (start, header) = _layout(lines, path)
        rows = list(_body(_rows(lines, delimiter, start), header, path))
    except csv.Error as error:
        raise ResultError(f"{path} is not a table: {error}") from error
    index = pd.Index([number for number, _ in rows], dtype=np.int64, name="line")
    texts = {}
    for place, name in enumerate(header):
        column = pd.Series([cells[place] for _, cells in rows], index, object)
        if name in texts:
            raise ResultError(
                f"{path}, line {start}: the header, which is the last line above the numbers, has "
                f"two columns called {name!r}"
            )
        if name or (column != "").any():
            texts[name or f"Unnamed: {place}"] = column
    if isinstance(as_text, bool):
        as_text = list(texts) if as_text else []
    exact = {name.lower() for name in as_text}
    return pd.DataFrame(_typed(texts, exact, delimiter, path), index)


def require_numbers(table: pd.DataFrame, names: Iterable[str], path: object) -> None:
    """Names the first line of a table from `read_csv` where one of these columns has no number."""
    for name in names:
        for line, cell in table[name].drop_duplicates().items():
            if not _marks_of(_plain(str(cell))):
                found = "missing" if pd.isna(cell) or cell == "" else f"{cell!r}, and not a number"
                raise ResultError(f"{path}, line {line}: {name} is {found}")


def _decoded(path: str | os.PathLike[str]) -> str:
    try:
        data = expanded(path).read_bytes()
    except FileNotFoundError as error:
        raise ResultError(f"{path} does not exist") from error
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif 0 in data[:2]:
        encodings = ["utf-16-le" if data[0] else "utf-16-be"]
    else:
        encodings = ["utf-8", "cp1252", "latin-1"]
    for encoding in encodings:
        with contextlib.suppress(UnicodeDecodeError):
            if "\0" not in (text := data.decode(encoding)):
                return text.replace("\ufeff", "")  # joined files have one mark each
    raise ResultError(f"{path} is not text; save the table as CSV")


def _rows(lines: list[str], delimiter: str, start: int = 0) -> Iterator[_Row]:
    """Those that hold something, after line number `start`."""
    kept = ("" if _COMMENT.match(line) else line for line in itertools.islice(lines, start, None))
    if delimiter == " ":
        kept = (line.expandtabs().strip() for line in kept)
    reader = csv.reader(kept, delimiter=delimiter, skipinitialspace=True)
    for row in reader:
        if any(cells := [sys.intern(cell.strip()) for cell in row]):  # most cells are repeats
            yield start + reader.line_num, cells


def _layout(lines: list[str], path: object) -> tuple[str, _Row]:
    """The delimiter and the header: the row with the most names that is followed by numbers."""
    first = _with_bare_header(lines[: 10 * _FIRST_ROWS])
    tables = {one: list(itertools.islice(_rows(first, one), _FIRST_ROWS)) for one in "\t;,| "}
    found = [
        (delimiter, header)
        for delimiter, rows in tables.items()
        for header, (_, below) in itertools.pairwise(rows)
        if not _numbers_in(header[1]) and _numbers_in(below) and _fits_under(header[1], below)
    ]
    if not found:
        raise ResultError(
            f"{path} is not a table: it needs a line of names, and under it rows of numbers with "
            "a cell for each name"
        )

    def merit(choice: tuple[str, _Row]) -> tuple[bool, int]:
        names = sum(map(bool, choice[1][1]))
        return names > 1 and choice[0] != " ", names  # any title has spaces

    delimiter, header = max(found, key=merit)
    for number, cells in tables[delimiter]:
        if number < header[0] and _numbers_in(cells) > 1:
            raise ResultError(
                f"{path}, line {number}: there are numbers above the header, which is on line "
                f"{header[0]}; keep one table in a file"
            )
    return delimiter, header


def _with_bare_header(lines: list[str]) -> list[str]:
    """NumPy's savetxt writes the header as a comment, straight above the numbers."""
    place = next((i for i, line in enumerate(lines) if not line.startswith("#")), 0)
    if place and re.fullmatch(r"[-+\d\s.,;eE]*\d\s*", lines[place]):
        return [*lines[: place - 1], lines[place - 1].lstrip("#"), *lines[place:]]
    return lines


def _numbers_in(cells: list[str]) -> int:
    return sum(bool(_marks_of(_plain(cell))) for cell in cells)


def _fits_under(header: list[str], cells: list[str]) -> bool:
    return not any(header[len(cells) :]) and not any(cells[len(header) :])


def _body(rows: Iterable[_Row], header: list[str], path: object) -> Iterator[_Row]:
    for number, cells in rows:
        if len(cells) != len(header):
            if not _fits_under(header, cells):
                raise ResultError(
                    f"{path}, line {number}: the header has {len(header)} cells, and this line "
                    f"has {len(cells)}"
                )
            cells = (cells + [""] * len(header))[: len(header)]
        if cells != header:
            yield number, cells


def _plain(cell: str) -> str:
    return cell if cell.isascii() else unicodedata.normalize("NFKC", cell).replace("\u2212", "-")


def _marks_of(cell: str) -> str:
    """The decimal marks with which it is a number."""
    return "".join(mark for mark, number in _NUMBER.items() if number.fullmatch(cell))


def _typed(
    texts: dict[str, pd.Series], exact: set[str], delimiter: str, path: object
) -> dict[str, pd.Series]:
    """A column's decimal mark is the one that its own cells show, or else the other columns'."""
    numeric = {}
    for name, column in texts.items():
        cells = {cell: _plain(cell) for cell in column.unique() if cell.lower() not in _MISSING}
        if all(marks := set(map(_marks_of, cells.values()))):
            numeric[name] = cells, marks - {".,"}
    shown = {mark for _, marks in numeric.values() for mark in marks}
    typed = dict(texts)
    for name, (cells, own) in numeric.items():
        marks = own or shown
        unsure = [cell for cell, plain in cells.items() if "," in plain]
        if not unsure and (marks or delimiter == ";"):
            unsure = [cell for cell, plain in cells.items() if "." in plain]
        if len(marks) != 1 and unsure:
            raise ResultError(
                f"{path}, line {(texts[name] == unsure[0]).idxmax()}: {name} is {unsure[0]!r}, "
                "and the table does not show whether its decimal mark is a point or a comma; save "
                "it with commas between cells, decimal points, and no marks between thousands"
            )
        spelling = (
            str.maketrans(",", ".", ". '") if marks == {","} else str.maketrans("", "", ", '")
        )
        numbers = {cell: plain.translate(spelling) for cell, plain in cells.items()}
        column = texts[name].map(numbers)
        typed[name] = column.fillna("") if name.lower() in exact else _as_numbers(column)
    return typed


def _as_numbers(column: pd.Series) -> pd.Series:
    """Python's own conversions are exact, which those of pandas are not."""
    cells = column.dropna().unique()
    if column.notna().all() and all(cell.lstrip("+-").isdigit() for cell in cells):
        return pd.Series([int(cell) for cell in column], column.index)
    return column.map({cell: float(cell) for cell in cells}).astype(float)
