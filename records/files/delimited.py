"""Text files as a grid of cells, whatever their encoding, separator and line ending."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections import Counter
from itertools import islice

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError
from ...feedback import note, stop_if_cancelled
from ..limits import MAX_CELL_CHARACTERS, MAX_ROWS, check_limit, check_shape

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
_DELIMITERS = "\t;,|"
_PADDING = re.compile(r'(?<=[^\0\n])\0{1,255}(?=[,;\t"\r\n])')  # left after a text by fixed-width exports
_SAMPLE_CHARACTERS = 60_000
_CHUNK_ROWS = 200_000
FORMULA = re.compile(r"'*[=+\-@\t\r]")  # text that a spreadsheet would run, and that text once guarded
_GUARDED = re.compile(r"'[=+\-@\t\r\n]")


def decoded(content: bytes, name: str) -> str:
    """Decode UTF-8 or UTF-16, with or without a mark, or else Windows-1252."""
    encoding = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), "utf-8-sig")
    head = content[:400]
    if encoding == "utf-8-sig" and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8-sig":
            raise InputError(f"{name} is damaged or cut short. Save it again as CSV UTF-8.") from None
        text = content.decode(encoding, "surrogateescape").translate(_WINDOWS_1252)  # files pasted together mix the two
        note(f"{name} is not UTF-8, so it is read as Windows-1252. Check any accented names.")
    text = _PADDING.sub("", text.rstrip("\0\x1a")) if "\0" in text else text.rstrip("\x1a")
    if "\0" in text:
        raise InputError(f"{name} is not a table that can be read. Save it as CSV, Excel (.xlsx) or GeoPackage.")
    return text


def text_grid(text: str, name: str) -> tuple[NDArray[np.object_], str]:
    """Split text into cells (None where empty), a row per row of a spreadsheet, and give the separator too."""
    if "\r" in text:
        text = re.sub(r"\r+\n|\r", "\n", text)
    lines = text.count("\n") + (not text.endswith("\n"))
    check_limit(name, lines - 1, MAX_ROWS, "rows")
    stated = re.match(r'"?sep=(.)"?[,;\t]*\n', text)
    if stated:
        if stated[1] == '"' or not stated[1].isascii():
            raise InputError(f"{name} names {stated[1]} as its separator, which cannot be one. Save it again as CSV.")
        text = text[stated.end() - 1 :]
    if not text.strip():
        raise InputError(f"{name} is empty. Give a table with a row of headers.")
    if len(text) > MAX_CELL_CHARACTERS:
        longest = max(map(len, io.StringIO(text)))
        check_limit(name, longest, MAX_CELL_CHARACTERS, "characters in one row")
    delimiter = stated[1] if stated else _delimiter(text[:_SAMPLE_CHARACTERS])
    widths = _widths(text[:_SAMPLE_CHARACTERS], delimiter)
    width = max(widths, default=1)
    grid = _parsed(text, delimiter, width, lines, name)
    if grid is None:  # a later row is longer, or a quotation mark is never closed
        width = max(line.count(delimiter) for line in io.StringIO(text)) + 1
        grid = _parsed(text, delimiter, width, lines, name)
    if grid is None or len(grid) < lines:
        _refuse_open_quote(text, grid, delimiter, name)
    grid = np.asarray(grid)
    grid[grid == ""] = None
    if _GUARDED.search(text):
        for column in grid.T:
            column[:] = [cell[1:] if cell and cell[0] == "'" and FORMULA.match(cell) else cell for cell in column]
    return grid, delimiter


def field_counts(text: str, delimiter: str, rows: int) -> list[int]:
    """Count the cells that each of the first rows has, empty ones included."""
    return _widths(text[:_SAMPLE_CHARACTERS], delimiter)[:rows]


def _widths(sample: str, delimiter: str) -> list[int]:
    reader = csv.reader(io.StringIO(sample, newline=None), delimiter=delimiter, skipinitialspace=True)
    return [len(row) for row in islice(reader, 200)]


def _delimiter(sample: str) -> str:
    """Choose the separator that splits the most rows into the same number of cells, the header among them."""

    def fit(delimiter: str) -> int:
        widths = Counter(width for width in _widths(sample, delimiter) if width) if delimiter in sample else Counter()
        split = [rows for width, rows in widths.items() if width > 1]
        return max(split, default=0) if 2 * sum(split) >= min(widths[1], 2 * len(split) + 8) or widths[1] < 8 else 0

    best = max(_DELIMITERS, key=fit)
    return best if fit(best) else ","


def _parsed(text: str, delimiter: str, width: int, lines: int, name: str) -> NDArray[np.object_] | None:
    check_shape(name, lines - 1, width)
    chunks = []
    try:
        with pd.read_csv(
            io.BytesIO((delimiter * width + "\n" + text).encode("utf-8", "replace")),
            sep=delimiter,
            header=None,
            names=range(width + 1),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            chunksize=_CHUNK_ROWS,
        ) as reader:
            for chunk in reader:
                chunks.append(chunk.to_numpy())
                stop_if_cancelled()
    except pd.errors.ParserError:
        return None
    return np.concatenate(chunks)[1:]


def _refuse_open_quote(text: str, grid: NDArray[np.object_] | None, delimiter: str, name: str) -> None:
    """Stop where a stray quotation mark has drawn whole rows into one cell."""
    if grid is None:
        row = next((row for row, line in enumerate(io.StringIO(text), 1) if line.count('"') % 2), 1)
    else:
        least = max(grid.shape[1] - 2, 2)
        swallowed = (
            row
            for column in grid.T
            for row, cell in enumerate(column, 1)
            if "\n" in cell and max(line.count(delimiter) for line in cell.split("\n")[1:]) >= least
        )
        row = min(swallowed, default=0)
    if row:
        raise InputError(f'{name}, row {row}: a quotation mark (") is opened and never closed. Remove or close it.')
