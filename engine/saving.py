"""Where a run's outputs go, and what they must not replace."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import geopandas as gpd

from ..errors import InputError
from ..feedback import note
from ..records.files.books import files_within, split_source
from .declaration import ACCOUNTS, Output, Tool
from .parameters import Input, Raster
from .result import Result


def check_destination(output: Output, path: Path, inputs: Iterable[Path], overwrite: bool) -> None:
    """Refuse to write over an input, or unasked over a draw or a field pack."""
    if not path.exists():
        return
    if any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError(f"{path} is an input of this run, and inputs are never changed. Write somewhere else.")
    if output.protected and not overwrite:
        raise InputError(
            f"{path} already exists and may hold a draw or field records. Write somewhere else, or set overwrite."
        )


def check_folder(tool: Tool, values: Mapping[str, Any]) -> None:
    """Refuse, before any work is done, a folder that cannot take the outputs."""
    folder = Path(values["out"])
    if folder.exists() and not folder.is_dir():
        raise InputError(f"out is {folder}, which is a file. Give a folder.")
    for output in tool.outputs:
        if output.protected:
            check_destination(output, folder / f"{output.name}.gpkg", (), values["overwrite"])


def input_paths(tool: Tool, values: Mapping[str, Any]) -> list[Path]:
    """List the files that a run reads."""
    given = (values[own.name] for own in tool.parameters if isinstance(own, (Input, Raster)))
    sources = (one for value in given for one in (value if isinstance(value, (list, tuple)) else [value]))
    paths = [split_source(source)[0] for source in sources if isinstance(source, (str, os.PathLike))]
    return [file for path in paths for file in (files_within(path) if path.is_dir() else [path])]


def planned_files(tool: Tool, result: Result, values: Mapping[str, Any], inputs: list[Path]) -> dict[Path, Any]:
    """Give each output by its path in the folder `out`, having checked that it may be written there."""
    files = {}
    # The settings beside a total are its record, so a later tool that writes there puts its own under other names.
    beside_totals = "totals" not in dir(result) and any(Path(values["out"]).glob("totals.*"))
    stems = {own.name: own.name for own in tool.outputs}
    stems |= {own.name: f"{tool.name}_{own.name}" if beside_totals else own.name for own in ACCOUNTS}
    for output in tool.all_outputs:
        content = getattr(result, output.name)
        if content is not None:
            suffix = "gpkg" if isinstance(content, gpd.GeoDataFrame) else values["out_format"]
            path = Path(values["out"], output.file or f"{stems[output.name]}.{suffix}")
            check_destination(output, path, inputs, bool(values.get("overwrite")))
            files[path] = content
    for output in tool.all_outputs:
        names = [output.file] if output.file else [f"{stems[output.name]}.{end}" for end in ("csv", "gpkg")]
        for path in (Path(values["out"], name) for name in names):
            if path not in files and path.exists() and not any(path.resolve() == own.resolve() for own in inputs):
                note(f"{path} is not from this run, and was left as it is. Remove it before you share the folder.")
    return files
