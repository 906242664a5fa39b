"""Ids that are spelled differently from table to table: 7, 7.0, "007" and " 7 "."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

WHOLE = re.compile(r"0*(\d+?)(?:[.,]0+)?")
_IDLE_SPACE = re.compile(r"(?<=\D) | (?=\D)")
_DIGITS = re.compile(r"(\d+)")
_PADDING = 12
_POWERS = 10 ** np.arange(16, dtype=np.int64)
_SHORT_FORMS = {"cr": "creek", "crk": "creek", "ck": "creek", "r": "river", "riv": "river", "fk": "fork"}


def id_key(text: str) -> str:
    """Give what all spellings of an id share.

    >>> [id_key(text) for text in ("007", "7.0", "7.10", "MIL 1", "mil1")]
    ['7', '7', '7.10', 'mil1', 'mil1']
    """
    if whole := WHOLE.fullmatch(text):
        return whole[1]
    return (_IDLE_SPACE.sub("", " ".join(text.split())) if " " in text else text).casefold()


def stream_key(name: str) -> str:
    """Give what all spellings of a stream's name share.

    >>> [stream_key(name) for name in ("Mill Cr.", "MILL CREEK", "Trib 1.2", "Trib 12")]
    ['millcreek', 'millcreek', 'trib1.2', 'trib12']
    """
    words = re.findall(r"\d+(?:\W\d+)*|[^\W\d_]+", id_key(name) if name.isdecimal() else name.casefold())
    return "".join(_SHORT_FORMS.get(word, word) for word in words)


def without_idle_decimals(texts: list[str | None]) -> list[str | None]:
    """Write 7.0 as 7 where a program has turned a whole column of ids into decimals."""
    if all(text is None or (text.endswith(".0") and text[:-2].isdecimal()) for text in texts):
        return [text and text[:-2] for text in texts]
    return texts


def are_serial_numbers(cells: pd.Series) -> bool:
    """Whether a column holds only whole numbers from 0 up, none of which can be blank or faulty as an id."""
    return isinstance(cells.dtype, np.dtype) and cells.dtype.kind in "iu" and bool((cells.to_numpy() >= 0).all())


def as_texts(numbers: NDArray[np.int_]) -> NDArray[np.object_]:
    """Write whole numbers from 0 up, a digit of all of them at a time, in half the time that `str` takes.

    >>> as_texts(np.array([0, 7, 10, 10**12])).tolist()
    ['0', '7', '10', '1000000000000']
    """
    largest = numbers.max(initial=0)
    rest, width = numbers.astype(np.min_scalar_type(largest)), len(str(largest))
    letters = np.full((len(numbers), width + 1), ord(" "), dtype=np.uint8)
    for place in reversed(range(width)):
        tens = rest // 10
        digits = (rest - tens * 10).astype(np.uint8) + ord("0")
        letters[:, place] = digits if place == width - 1 else np.where(rest > 0, digits, letters[0:1, width])
        rest = tens
    return np.fromiter(letters.tobytes().decode("ascii").split(), object, len(numbers))


def order_as_text(numbers: NDArray[np.int64]) -> NDArray[np.int64]:
    """Give the positions that sort whole numbers of up to 15 digits as their texts would be: 1, 10, 2."""
    digits = _digits(numbers)
    return np.argsort(numbers * _POWERS[15 - digits] * 16 + digits, kind="stable")


def _digits(numbers: NDArray[np.int64]) -> NDArray[np.int64]:
    return np.searchsorted(_POWERS[1:], numbers, side="right") + 1


def whole_numbers(texts: list[str]) -> NDArray[np.int64] | None:
    """Read texts that are all plain whole numbers, short enough for a spreadsheet to keep.

    >>> [whole_numbers(texts) is None for texts in (["0", "10"], ["07"], ["1,2"], ["7a"], [""], ["9" * 16], [None])]
    [False, True, True, True, True, True, True]
    """
    if not texts:
        return np.zeros(0, dtype=np.int64)
    try:
        joined = ",".join(texts).encode("ascii")
    except (TypeError, UnicodeEncodeError):
        return None
    if joined.translate(None, b"0123456789") != b"," * (len(texts) - 1) or not all(texts):
        return None
    numbers = np.fromstring(joined, dtype=np.int64, sep=",")
    digits = _digits(numbers)
    return numbers if digits.max() <= 15 and digits.sum() + len(texts) - 1 == len(joined) else None


def id_ranks(ids: pd.Series, merge: bool = False) -> NDArray[np.int64]:
    """Number ids in an order that their spelling does not change, with -1 for a blank.

    With `merge`, the spellings of one id share a number.
    """
    codes, texts = pd.factorize(ids.to_numpy(dtype=object))
    keys = [text.lstrip("0").zfill(_PADDING) if text.isdecimal() else _sorting_key(text) for text in texts.tolist()]
    if not merge:
        keys = [f"{key}\0{text}" for key, text in zip(keys, texts)]
    rank = {key: place for place, key in enumerate(sorted(set(keys)))}
    return np.array([*(rank[key] for key in keys), -1], dtype=np.int64)[codes]


def _sorting_key(text: str) -> str:
    key = id_key(text)
    if key.isdecimal():
        return key.zfill(_PADDING)
    parts = _DIGITS.split(key)
    parts[1::2] = [digits.zfill(_PADDING) for digits in parts[1::2]]
    return f"{''.join(parts)}\0{key}"
