"""The key by which the rows of a child table point to those of its parent, found by the cells' values."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..tables.layout import Expected
from ..tables.table import Table
from ..values.cells import Cells
from ..values.ids import id_key
from ..values.spelling import squeezed
from .kinds import kind_of

GUID = re.compile(r"(?:uuid:)?\{?([0-9a-f]{8}(?:-?[0-9a-f]{4}){3}-?[0-9a-f]{12})\}?", re.IGNORECASE)
_NO_KEY = re.compile(r"[+-]?\d*[.,]\d+|\d{1,4}[-/.]\d\d?[-/.]\d{1,4}(?:[ T].*)?|\d\d?:\d\d.*|\d{13}")  # measures, times
_KEY_WORD = re.compile(r"(?:id|key|no|num|number|code|index|fk)$")
_ROW_NUMBERS = {"id", "fid", "oid", "objectid", "index", "no", "number", "rowid", "recordid", "ogcfid"}
_POINTER = re.compile("parent|survey|visit|event|form|fk")
_SAMPLE_ROWS = 500
_BY_GUID = 3


@dataclass(frozen=True)
class Link:
    """How a child's rows find their parents."""

    parent: Table
    child_key: str
    parent_key: str
    sure: bool  # the values could not agree by chance, or the headers agree too
    matched: float  # the share of the child's rows that find one

    def positions(self, child: Table) -> NDArray[np.intp]:
        """Give the position of each row's parent, or -1."""
        above, below = Cells.of(self.parent.data[self.parent_key]), Cells.of(child.data[self.child_key])
        keys = above.spread([text and _key(text) for text in above.texts])
        places = {key: place for place, key in enumerate(keys) if key}
        return below.spread([places.get(text and _key(text), -1) for text in below.texts], np.intp)


def _key(text: str) -> str:
    """Give what the spellings of a key share. One program writes a GUID in braces and capitals, the next does not."""
    return guid[1].replace("-", "").lower() if (guid := GUID.fullmatch(text)) else id_key(text)


def has_guids(cells: Any) -> bool:
    """Whether the first rows of a grid or a table hold an id that a program made."""
    head = cells.head(5).to_numpy(dtype=object) if isinstance(cells, pd.DataFrame) else cells[:10]
    return any(isinstance(cell, str) and GUID.fullmatch(cell.strip()) for cell in head.ravel())


def pointer_of(table: Table) -> str | None:
    """Find a column whose GUIDs repeat, as only those of a parent do."""
    for name in table.data.columns if has_guids(table.data) else ():
        texts = _sample(table, name) if name != "geometry" else []
        if texts and GUID.fullmatch(texts[0]) and (len(set(texts)) < len(texts) or "parent" in squeezed(name)):
            return str(name)
    return None


def could_link(cells: Any, headers: Sequence[str], parent_headers: Sequence[str]) -> bool:
    """Whether two sheets are worth reading whole to look for a key."""
    return has_guids(cells) or any(_agree(own, other) for own in headers for other in parent_headers)


def _agree(child: str, parent: str) -> bool:
    """Whether two headers name a key: SurveyID and survey_id, or parent_id and ID, but not each table's own ID."""
    child, parent = squeezed(child), squeezed(parent)
    if child in _ROW_NUMBERS or child.startswith(("reach", "redd")):
        return False
    if child == parent:
        return bool(_KEY_WORD.search(child) and not child.endswith("code")) or bool(_POINTER.fullmatch(child))
    return bool(_POINTER.search(child) and _KEY_WORD.search(child) and _KEY_WORD.search(parent))


def _sample(table: Table, name: str) -> list[str]:
    cells = Cells.of(table.data[name].iloc[:: len(table.data) // _SAMPLE_ROWS + 1], table.name)
    texts = [text for text in cells.spread(cells.texts) if text]
    return [] if any(len(text) > 80 or _NO_KEY.fullmatch(text) for text in texts[:20]) else texts


def _free(table: Table, expected: Expected) -> Iterable[str]:
    return (name for name in table.data.columns if name != "geometry" and not expected.named([name]) - {"redd_id"})


def find_link(child: Table, parent: Table, expected: Expected) -> Link | None:
    """Find a column of the child whose values are those of a column that tells the parent's rows apart."""
    samples = {name: texts for name in _free(child, expected) if (texts := _sample(child, name))}
    below = {name: [_key(text) for text in texts] for name, texts in samples.items()}
    found, dated = [], any(kind_of(cells) == "date" for name, cells in parent.data.items() if name != "geometry")
    for parent_key in _free(parent, expected):
        some = _sample(parent, parent_key)
        if not some or len(set(some)) < 0.9 * len(some):
            continue
        cells = Cells.of(parent.data[parent_key], parent.name)
        keys = pd.Series(cells.spread([text and _key(text) for text in cells.texts]), dtype=object).dropna()
        if len(keys) < len(parent.data) / 2 or not _tell_apart(keys, parent):
            continue
        known = set(keys)
        for child_key, own in below.items():
            matched = sum(key in known for key in own) / len(own)
            rank = _rank(child_key, parent_key, samples[child_key], matched, expected) if matched else None
            if rank is not None and (rank == _BY_GUID or dated):
                found.append((rank, matched, child_key, parent_key))
    if not found:
        return None
    rank, matched, child_key, parent_key = max(found, key=lambda entry: entry[:2])
    if rank == 0 and sum(entry[:2] == (rank, matched) for entry in found) > 1:
        return None
    return Link(parent, child_key, parent_key, rank > 0, matched)


def _tell_apart(keys: pd.Series, parent: Table) -> bool:
    """Whether a key is repeated only where the whole row is, as when two exports overlap."""
    repeated = parent.data.iloc[keys.index[keys.duplicated(keep=False).to_numpy()]]
    if not len(repeated):
        return True
    own = pd.DataFrame(repeated).drop(columns=[parent.part_column], errors="ignore")
    return len(own.astype(str).drop_duplicates()) == keys[keys.duplicated()].nunique()


def _rank(child_key: str, parent_key: str, texts: list[str], matched: float, expected: Expected) -> int | None:
    """Say how surely a column points to another: 0 if only by values that might agree by chance, None if not at all."""
    if GUID.fullmatch(texts[0]):
        is_own = len(set(texts)) == len(texts)
        backwards = "parent" in squeezed(parent_key) and "parent" not in squeezed(child_key)
        same_record = is_own and squeezed(child_key) == squeezed(parent_key) and not _POINTER.search(child_key.lower())
        return None if backwards or same_record else _BY_GUID
    if matched <= 0.5 or expected.named([child_key]):
        return None
    if _agree(child_key, parent_key):
        return 2 if squeezed(child_key) == squeezed(parent_key) else 1
    numbered = all(re.search(r"\d", text) for text in texts)
    return 0 if numbered and 1 < len(set(texts)) < len(texts) and matched > 0.9 else None
