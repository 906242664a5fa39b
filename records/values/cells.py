"""A column's cells as a short list of distinct texts, so that each is parsed only once."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from ..limits import MAX_CELL_CHARACTERS, check_limit
from .vocabulary import MISSING

_INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u2060]")
_PLAIN_WIDTH = {0xA0: " ", 0x3000: " ", **{code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}}
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how exports make a spreadsheet keep leading zeros


def cell_text(value: Any) -> str | None:
    """Give a cell as trimmed text, or None if it stands for a missing value.

    >>> [cell_text(value) for value in (7.0, " 7 ", "NA", -9999, '="007"')]
    ['7', '7', None, None, '007']
    """
    if isinstance(value, str):
        text = value.strip()
        if not text.isascii():
            text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).translate(_PLAIN_WIDTH).strip()
        if text[:1] == "=" and (kept := _KEPT_AS_TEXT.fullmatch(text)):
            text = kept[1].strip()
    elif isinstance(value, (float, np.floating)) and float(value).is_integer():
        text = str(int(value))
    elif isinstance(value, bytes):
        text = value.decode("utf-8", "replace").strip()
    elif isinstance(value, (list, tuple)) and len(value) <= 1:
        return cell_text(value[0]) if value else None
    else:
        text = "" if value is None else str(value).strip()
    return None if len(text) < 10 and text.lower() in MISSING else text


def _are_clean(values: list[Any]) -> bool:
    """Whether all are text that `cell_text` would leave as it is. One search is far quicker than a call for each."""
    try:
        joined = "\n".join(values)
    except TypeError:
        return False
    if not joined.isascii() or '="' in joined or joined.count("\n") != len(values) - 1:
        return False
    return list(map(str.strip, values)) == values and MISSING.isdisjoint(joined.lower().split("\n"))


@dataclass
class Cells:
    """`texts[codes[i]]` is the text of the i-th cell. The last text is always None, for the blanks."""

    codes: NDArray[np.intp]
    values: list[Any]  # the distinct cells as they are stored
    texts: list[str | None]

    @classmethod
    def of(cls, column: pd.Series, name: str = "The table") -> Cells:
        """Find the distinct cells of a column of any type."""
        try:
            codes, distinct = pd.factorize(column.to_numpy() if column.dtype == object else column)
        except TypeError:  # lists and the like
            codes, distinct = pd.factorize(np.array([cell_text(value) for value in column], dtype=object))
        values = [*(np.asarray(distinct) if distinct.dtype == np.float32 else distinct.tolist()), None]
        texts = values.copy() if _are_clean(values[:-1]) else [cell_text(value) for value in values]
        check_limit(name, max(map(len, filter(None, texts)), default=0), MAX_CELL_CHARACTERS, "characters in one cell")
        return cls(codes, values, texts)

    def spread(self, parsed: Sequence[Any], dtype: Any = object) -> NDArray[Any]:
        """Give a value per cell from a value per distinct text."""
        return np.array(parsed, dtype=dtype)[self.codes]

    @property
    def blank(self) -> NDArray[np.bool_]:
        """Whether each cell is blank."""
        return self.spread([text is None for text in self.texts], bool)


def present(column: pd.Series) -> NDArray[np.bool_]:
    """Tell which cells of a typed column have a value."""
    values = column.to_numpy()
    return np.asarray(shapely.is_geometry(values) if column.dtype.name == "geometry" else pd.notna(values))
