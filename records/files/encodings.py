"""The encoding of a shapefile's text: from its .cpg, its own bytes or its language byte."""

from __future__ import annotations

import codecs
import re
import struct
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Any

import pandas as pd

AS_STORED = "ISO-8859-1"  # which gives each byte as the character of that number, so that none is lost
_WESTERN = "cp1252"
# dBASE's language bytes, by code page. Many programs write a Western one whatever the text is in.
_LANGUAGES = {
    437: (1, 9, 11, 13, 15, 17, 21, 24, 25, 27),
    737: (106,),
    850: (2, 10, 14, 16, 18, 20, 22, 26, 29, 37, 55),
    852: (31, 34, 35, 64, 100, 135),
    857: (107, 136),
    860: (36,),
    861: (103,),
    863: (28, 108),
    865: (8, 23, 102),
    866: (38, 101),
    874: (80, 124),
    932: (19, 123),
    936: (77, 122),
    949: (78, 121),
    950: (79, 120),
    1250: (200,),
    1251: (201,),
    1252: (3, 87, 88, 89),
    1253: (203,),
    1254: (202,),
    1257: (204,),
}
_UTF8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}")
_ASCII = bytes(range(128))
_LOST = re.compile("\ufffd+")


@dataclass(frozen=True)
class Encoding:
    """How to read a shapefile's text."""

    name: str
    stated: bool = False  # in a .cpg
    guessed: bool = False  # there are accented letters, and nothing shows which they are

    def text(self, stored: str) -> str:
        """Decode what was read `AS_STORED`, without the part of a letter that was cut off at a field's width."""
        return codecs.getincrementaldecoder(self.name)("replace").decode(stored.encode(AS_STORED))


def shapefile_encoding(path: Path, layer: str, member: str = ".") -> Encoding | None:
    """Find the encoding of a shapefile, which may be in a ZIP file; None for other formats.

    GDAL would read a .cpg or a language byte, but QGIS turns that off for its whole process once it opens a shapefile.
    """
    with _side_file(path, layer, member, ".cpg") as cpg:
        stated = _codec(cpg.read(40).decode("ascii", "ignore")) if cpg else None
    with _side_file(path, layer, member, ".dbf") as dbf:
        if dbf is None or len(head := dbf.read(32)) < 32:
            return None
        if stated:
            return Encoding(stated, stated=True)
        page = next((page for page, languages in _LANGUAGES.items() if head[29] in languages), None)
        if page not in (None, 1252) and (name := _codec(str(page))):
            return Encoding(name)
        fields = dbf.read(max(struct.unpack("<H", head[8:10])[0] - 32, 0))
        block = b" ".join(fields[start : start + 11] for start in range(0, len(fields) - 31, 32))
        letters = strays = 0
        while block:
            if not block.isascii():
                rest, found = _UTF8_LETTER.subn(b"", block)
                letters, strays = letters + found, strays + len(rest.translate(None, _ASCII))
            block = dbf.read(1 << 22)
    # Western text hardly ever has the pairs of bytes that UTF-8 does, and UTF-8 has strays only where a cell is cut.
    return Encoding("utf-8") if letters > strays else Encoding(_WESTERN, guessed=bool(strays) and page is None)


def _codec(name: str) -> str | None:
    name = name.upper().replace("ANSI", "").replace("OEM", "").strip()
    name = f"ISO-8859-{name[4:].lstrip('-')}" if name.startswith("8859") else f"CP{name}" if name.isdigit() else name
    with suppress(LookupError, ValueError):
        b" ".decode(name, "replace")  # which refuses the codecs that are not of text
        return codecs.lookup(name).name
    return None


@contextmanager
def _side_file(path: Path, layer: str, member: str, suffix: str) -> Iterator[IO[bytes] | None]:
    if path.suffix.lower() == ".zip":
        wanted = str(PurePosixPath(member, layer + suffix)).casefold()
        with zipfile.ZipFile(path) as archive:
            for name in archive.namelist():
                if name.casefold() == wanted:
                    with archive.open(name) as packed:
                        yield packed
                    return
    elif path.suffix.lower() in (".shp", ".dbf"):
        for side in filter(Path.is_file, (path.with_suffix(suffix), path.with_suffix(suffix.upper()))):
            with side.open("rb") as stream:
                yield stream
            return
    yield None


def respelled(data: pd.DataFrame, spell: Callable[[str], str]) -> pd.DataFrame:
    """Give a table with each header and text that is not plain ASCII passed through `spell`."""
    data = data.copy(deep=False)
    for header in data.columns:
        if new := {text: right for text in _accented(data[header]) if (right := spell(text)) != text}:
            cells = [new.get(cell, cell) if isinstance(cell, str) else cell for cell in data[header].tolist()]
            data[header] = pd.Series(cells, index=data.index, dtype=object)
    data.columns = [spell(header) if _is_accented(header) else header for header in data.columns]
    return data


def _is_accented(cell: Any) -> bool:
    return isinstance(cell, str) and not cell.isascii()


def _accented(column: pd.Series) -> set[str]:
    is_text = column.dtype.kind == "O" and column.dtype.name != "geometry"
    return set(filter(_is_accented, column.tolist())) if is_text else set()


def accented_texts(data: pd.DataFrame) -> set[str]:
    """Give a table's headers and texts that are not plain ASCII."""
    return set(filter(_is_accented, data.columns)).union(*(_accented(column) for _, column in data.items()))


def ungarbled(data: pd.DataFrame, texts: set[str], encoding: Encoding) -> pd.DataFrame:
    """Mend a layer that another program read from a shapefile, whose right `texts` are given, in the wrong encoding.

    Only what UTF-8 and Western text become when one is taken for the other is changed, so a user's own choice of
    encoding stands, and so does a cell that was edited.
    """
    meant: dict[str, set[str]] = {}
    for text in texts:
        stored = text.encode(encoding.name, "replace")
        for wrong in (AS_STORED, _WESTERN if encoding.name == "utf-8" else "utf-8"):
            meant.setdefault(_LOST.sub("\ufffd", stored.decode(wrong, "replace")), set()).add(text)

    def spell(text: str) -> str:
        found = meant.get(_LOST.sub("\ufffd", text), ())
        return next(iter(found)) if len(found) == 1 and text not in texts else text

    return respelled(data, spell)
