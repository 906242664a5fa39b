"""Where a run's outputs go: checked before any work is done, and written all together or not at all."""

from __future__ import annotations

import os
import re
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsDataSourceUri,
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ...engine.declaration import Output, Tool
from ...errors import InputError
from ..common import tr
from .arguments import given
from .definitions import FOLDER, output_id, takes_folder

_PROVIDER = re.compile(r"\w{3,}:")  # longer than a drive letter
# Left beside a new file, these would be read as part of it.
_SIDECARS = {".gpkg": ("{name}-wal", "{name}-shm"), ".shp": ("{stem}.qix", "{stem}.prj"), ".csv": ("{stem}.csvt",)}


@dataclass(frozen=True)
class Destination:
    """Where one output goes."""

    output: Output
    id: str
    value: Any  # as Processing's own sinks take it
    path: Path | None = None  # the file that is written
    table: str | None = None  # set if the output joins the file as one table, and the rest of the file stays

    @property
    def is_new_file(self) -> bool:
        """Whether the output is a whole file, which can be written aside and then moved into place."""
        return self.path is not None and self.table is None


def folder_of(tool: Tool, parameters: Mapping[str, Any], context: QgsProcessingContext) -> Path | None:
    """Give the folder that stands for the destinations of a tool's files, if one was chosen."""
    text = _text(parameters.get(FOLDER), context) if takes_folder(tool) else ""
    if text == QgsProcessing.TEMPORARY_OUTPUT:
        return Path(QgsProcessingUtils.generateTempFilename(tool.name))
    if text and Path(text).is_file():
        raise InputError(tr("OUT is {path}, which is a file. Give a folder.").format(path=text))
    return Path(text) if text else None


def destinations(
    tool: Tool, parameters: Mapping[str, Any], context: QgsProcessingContext, folder: Path | None
) -> list[Destination]:
    """List the outputs asked for. A call that names none gets the usual ones as temporary outputs."""
    ids = {output: output_id(tool, output) for output in tool.all_outputs}
    texts = {output: _text(parameters.get(name), context) for output, name in ids.items()}
    if not any(texts.values()) and folder is None:
        texts = {output: QgsProcessing.TEMPORARY_OUTPUT for output in ids if not output.secondary}
    found = []
    for output, text in texts.items():
        name, value = ids[output], parameters.get(ids[output])
        if output.file and folder is not None and text in ("", QgsProcessing.TEMPORARY_OUTPUT):
            text = str(folder / output.file)
        if output.file and text == QgsProcessing.TEMPORARY_OUTPUT:
            text = QgsProcessingUtils.generateTempFilename(output.file)
        if text:
            found.append(_destination(output, name, value, text))
    places = [(os.path.normcase(each.path.resolve()), each.table) for each in found if each.path]
    for path, table in places:
        if sum(path == other and (table == second or None in (table, second)) for other, second in places) > 1:
            raise InputError(tr("Two outputs would be written to {path}. Give each its own name.").format(path=path))
    return found


def _text(value: Any, context: QgsProcessingContext) -> str:
    return str(given(value.sink if isinstance(value, QgsProcessingOutputLayerDefinition) else value, context) or "")


def _destination(output: Output, name: str, value: Any, text: str) -> Destination:
    definition = isinstance(value, QgsProcessingOutputLayerDefinition)
    if output.file:
        path = Path(text)
        return Destination(output, name, value, path if path.suffix else path.with_suffix(Path(output.file).suffix))
    if definition and value.useRemapping():  # "Append to layer"
        parts = QgsProviderRegistry.instance().decodeUri("ogr", text)
        return Destination(output, name, value, Path(parts.get("path") or text), parts.get("layerName") or "")
    if "|layername=" in text:
        file, _, table = text.partition("|layername=")
        uri = QgsDataSourceUri()
        uri.setDatabase(file)
        uri.setDataSource("", table, "geom")
        text = f"ogr:{uri.uri()}"
        value = QgsProcessingOutputLayerDefinition(text, value.destinationProject) if definition else text
    if text.startswith("ogr:") and (uri := QgsDataSourceUri(text[4:])).database():
        return Destination(output, name, value, Path(uri.database()), uri.table() or None)
    text = text.removeprefix("ogr:")
    if text == QgsProcessing.TEMPORARY_OUTPUT or _PROVIDER.match(text):
        return Destination(output, name, value if definition else text)
    known = Path(text).suffix and QgsVectorFileWriter.driverForExtension(Path(text).suffix)
    return Destination(output, name, value, Path(text if known else f"{text}.gpkg"))


def taken_tables(found: Sequence[Destination]) -> set[str]:
    """Give the ids of the outputs that would replace, or add to, a table that a file already has."""
    return {
        each.id
        for each in found
        if each.path and each.table is not None and each.path.exists()
        if not each.table or QgsVectorLayer(f"{each.path}|layername={each.table}", "", "ogr").isValid()
    }


def check_all(
    found: Sequence[Destination], taken: set[str], inputs: Sequence[tuple[Path, str]], overwrite: bool
) -> None:
    """Refuse to write over an input, or over a draw unasked. A new table may join an input's GeoPackage."""
    from ...engine.saving import check_destination

    for each in found:
        if each.path is not None and each.path.is_dir():
            raise InputError(tr("{path} is a folder. Give the name of a file.").format(path=each.path))
        if each.path is not None and (each.table is None or each.id in taken):
            table = (each.table or "").lower()
            at_risk = [path for path, own in inputs if not table or own.lower() in ("", table)]
            check_destination(each.output, each.path, at_risk, overwrite)


@contextmanager
def staging(found: Sequence[Destination]) -> Iterator[dict[str, Path]]:
    """Give, by output id, a path to write each new file to. If the block ends well, move them all into place."""
    try:
        with ExitStack() as stack:
            staged = {}
            for each in found:
                if each.path is not None and each.is_new_file:
                    near = next(folder for folder in each.path.absolute().parents if folder.exists())
                    aside = tempfile.TemporaryDirectory(dir=near, prefix=".reddframe-")
                    staged[each.id] = Path(stack.enter_context(aside), each.path.name)
            yield staged
            made = [each for each in found if each.id in staged and staged[each.id].exists()]
            _move_into_place({staged[each.id]: each.path.parent for each in made if each.path})
    except OSError as error:
        text = tr("The outputs could not be written: {cause}. Close the file if it is open, or write somewhere else.")
        raise InputError(text.format(cause=error)) from error


def _move_into_place(folders: Mapping[Path, Path]) -> None:
    """Swap in the files of each staging folder, and put the old ones back if any of them is locked."""
    moves = []
    for path, folder in folders.items():
        folder.mkdir(parents=True, exist_ok=True)
        aside = path.parent
        new = [file.name for file in aside.iterdir()]
        stale = [pattern.format(name=path.name, stem=path.stem) for pattern in _SIDECARS.get(path.suffix.lower(), ())]
        moves += [(folder / name, aside / f"old-{name}") for name in {*new, *stale} if (folder / name).exists()]
        moves += [(aside / name, folder / name) for name in new]
    for count, (source, target) in enumerate(moves):
        try:
            os.replace(source, target)
        except OSError:
            for earlier_source, earlier_target in reversed(moves[:count]):
                os.replace(earlier_target, earlier_source)
            raise
