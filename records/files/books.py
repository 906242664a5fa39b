"""Any file or folder of tables as a book of named sheets, whatever its format."""

from __future__ import annotations

import hashlib
import os
import zipfile
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from ...errors import InputError, listed, missing_package
from ...feedback import stop_if_cancelled
from ..limits import MAX_DATABASE_BYTES, MAX_FILE_BYTES, check_limit
from .delimited import decoded, field_counts, text_grid
from .encodings import Encoding, shapefile_encoding
from .layers import has_driver, layer_names, local_waypoints, read_layer
from .workbooks import OldWorkbook, Workbook, is_packed_database, packed_names

HEADER_ROWS = 40  # how far down the headers may be
_GIS_SUFFIXES = (".gpkg", ".shp", ".dbf", ".geojson", ".json", ".gpx", ".kml", ".fgb", ".sqlite", ".ods")
_TEXT_SUFFIXES = (".csv", ".tsv")
_SIDE_FILES = (".shx", ".dbf", ".prj", ".cpg")
_ZIP, _OLD_EXCEL, _SQLITE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"SQLite format 3"
_ACCESS = (b"Standard Jet DB", b"Standard ACE DB")  # from the fifth byte


@dataclass
class Sheet:
    """A sheet, layer or text file as it is stored."""

    cells: Any  # a grid of objects, or the data frame of a layer
    first_row: int = 1
    delimiter: str = ""
    widths: Sequence[int] = ()  # how many cells each of a text file's first rows has
    hidden_rows: Sequence[int] = ()
    usual_headers: Mapping[str, str] = field(default_factory=dict)


@dataclass
class Book:
    """The tables of one file or folder."""

    names: Sequence[str]
    read: Callable[[str, bool], Sheet]  # takes a name, and whether the first rows are enough
    hidden: Sequence[str] = ()
    waypoints: bool = False  # a GPX file, whose points are in the layer of that name
    files: Sequence[Path] = ()
    encoding: Callable[[str], Encoding | None] = lambda _: None  # of a layer that is a shapefile

    def checksum(self) -> str:
        """Give the SHA-256 of all its files."""
        digest = hashlib.sha256()
        for file in self.files:
            with file.open("rb") as stream:
                while block := stream.read(1 << 20):
                    stop_if_cancelled()
                    digest.update(block)
        return digest.hexdigest()


def split_source(source: str | os.PathLike[str]) -> tuple[Path, str | None]:
    """Split `file.gpkg|layername=x` into the file and the layer or sheet.

    A file of a geodatabase stands for its folder, which a dialog for files cannot choose.
    """
    text, _, layer = os.fspath(source).partition("|layername=")
    path = Path(text).expanduser()
    within = path.parent.suffix.lower() == ".gdb" and (path.name == "gdb" or path.suffix.startswith(".gdbtabl"))
    return path.parent if within else path, layer.partition("|geometrytype=")[0] or None


def files_within(folder: Path) -> list[Path]:
    """List the files that are read when a folder is given: a geodatabase's own, or else its text tables."""
    files = sorted(file for file in folder.iterdir() if file.is_file())
    if folder.suffix.lower() == ".gdb":
        return [file for file in files if file.suffix != ".lock"]
    return [file for file in files if _is_text_table(file.name)]


def _is_text_table(name: str) -> bool:
    path = PurePosixPath(name)
    return path.suffix.lower() in _TEXT_SUFFIXES and not path.name.startswith(".")


def open_book(path: Path, name: str) -> Book:
    """Open a file by its first bytes and its suffix, or a folder."""
    if path.is_dir():
        files = files_within(path)
    else:
        files = [path, *(_side_files(path, name) if path.suffix.lower() == ".shp" else ())]
    book = _folder(path, name, files) if path.is_dir() else _file(path, name, files)
    book.files = files
    return book


def _check_size(name: str, files: Sequence[Path], is_database: bool) -> None:
    limit = MAX_DATABASE_BYTES if is_database else MAX_FILE_BYTES
    check_limit(name, sum(file.stat().st_size for file in files), limit, "bytes")


def _folder(path: Path, name: str, files: Sequence[Path]) -> Book:
    _check_size(name, files, path.suffix.lower() == ".gdb")
    if path.suffix.lower() == ".gdb":
        return _layers(path, name)
    if not files:
        raise InputError(f"{path} is a folder with no CSV file in it. Give the path of a file.")
    return _texts([file.name for file in files], lambda file: (path / file).read_bytes())


def _file(path: Path, name: str, files: Sequence[Path]) -> Book:
    suffix = path.suffix.lower()
    with path.open("rb") as stream:
        head = stream.read(32)
    if head[4:].startswith(_ACCESS) or suffix in (".mdb", ".accdb"):
        raise InputError(
            f"{name} is an Access database, which cannot be read directly. In Access, select the table or query, "
            "choose External Data > Export > Excel, and leave the box for formatting unticked. Give the .xlsx file. "
            "If visits and redds are separate tables, export both with the column that links them."
        )
    packed = packed_names(path, name) if head.startswith(_ZIP) else []
    _check_size(name, files, head.startswith(_SQLITE) or is_packed_database(packed))
    if "xl/workbook.xml" in packed:
        return _workbook(Workbook(path, name)) if find_spec("openpyxl") else _layers(path, name, first_row=2)
    if head.startswith(_OLD_EXCEL):
        if find_spec("xlrd"):
            return _workbook(OldWorkbook(path, name))
        if suffix != ".xls" or not has_driver("XLS"):
            raise InputError(f"{missing_package('xlrd', f'Reading {name}')}. Or save it from Excel as .xlsx.")
        return _layers(path, name, first_row=2)
    if packed and suffix != ".ods":
        return _archive(path, name, [member for member in packed if not member.startswith("__MACOSX")])
    if suffix in _GIS_SUFFIXES or head.startswith(_SQLITE):
        return _layers(path, name, first_row=2 if suffix == ".ods" else 1)
    if suffix in (".gml", ".osm", ".pbf", ".tab", ".mif"):
        raise InputError(
            f"{name} is not read directly. Open it in QGIS and give the layer, or save it as a GeoPackage."
        )
    return Book([""], lambda *_: _text(path.read_bytes(), name))


def _archive(path: Path, name: str, members: Sequence[str]) -> Book:
    """Open a ZIP file of shapefiles, of one database or of text tables."""
    paths = [PurePosixPath(member) for member in members]
    databases = {own for member in paths for own in (member, member.parent) if own.suffix.lower() in (".gdb", ".gpkg")}
    shapefiles = {member.parent for member in paths if member.suffix.lower() == ".shp"}
    if len(stores := shapefiles or databases) == 1:
        return _layers(path, name, member=str(stores.pop()))
    if stores and PurePosixPath(".") not in stores:
        raise InputError(f"{name} has layers in several places: {listed(sorted(stores))}. Unpack it, and give one.")
    if stores or is_packed_database(members) or not any(map(_is_text_table, members)):
        return _layers(path, name)

    def unpacked(member: str) -> bytes:
        try:
            with zipfile.ZipFile(path) as archive:
                return archive.read(member)
        except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
            raise InputError(f"{name} cannot be unpacked ({error}). Unpack it yourself, and give the files.") from error

    return _texts(sorted(filter(_is_text_table, members)), unpacked)


def _texts(files: Sequence[str], content: Callable[[str], bytes]) -> Book:
    by_name = {PurePosixPath(file).stem: file for file in files}
    if len(by_name) < len(files):
        by_name = {file: file for file in files}
    return Book(list(by_name), lambda name, _: _text(content(by_name[name]), by_name[name]))


def _text(content: bytes, name: str) -> Sheet:
    text = decoded(content, name)
    grid, delimiter = text_grid(text, name)
    return Sheet(grid, delimiter=delimiter, widths=field_counts(text, delimiter, HEADER_ROWS))


def _workbook(book: Workbook | OldWorkbook) -> Book:
    def read(title: str, head: bool) -> Sheet:
        if head:
            return Sheet(book.grid(title, HEADER_ROWS))
        return Sheet(book.grid(title), hidden_rows=book.hidden_rows(title))

    return Book(book.sheets, read, hidden=[title for title in book.sheets if title not in book.visible])


def _layers(path: Path, name: str, first_row: int = 1, member: str = ".") -> Book:
    is_gpx = path.suffix.lower() == ".gpx"

    def read(layer: str, head: bool) -> Sheet:
        data = read_layer(path, layer, name, HEADER_ROWS if head else None, member)
        if head and first_row > 1:  # a sheet, in which GDAL may have taken a title for the headers
            return Sheet(np.vstack([data.columns, data.astype(object).where(data.notna(), None)]))
        if is_gpx and layer == "waypoints":
            return Sheet(local_waypoints(data), usual_headers={"redd_id": "name", "date": "time"})
        return Sheet(data, first_row)

    names = layer_names(path, name, member)
    return Book(names, read, waypoints=is_gpx, encoding=lambda layer: shapefile_encoding(path, layer, member))


def _side_files(path: Path, name: str) -> list[Path]:
    found = {}
    for suffix in _SIDE_FILES:
        for side in (path.with_suffix(suffix.upper()), path.with_suffix(suffix)):
            if side.is_file():
                found[suffix] = side
    if absent := [suffix for suffix in _SIDE_FILES[:2] if suffix not in found]:
        raise InputError(f"{name} lacks its {' and '.join(absent)} file. Copy all the shapefile's files together.")
    return list(found.values())
