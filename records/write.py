"""Writing outputs so that they appear whole or not at all."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Mapping
from pathlib import Path

import geopandas as gpd
import pandas as pd

from ..errors import InputError
from ..feedback import progress


def write_files(files: Mapping[Path, pd.DataFrame | bytes]) -> None:
    """Write tables (by the path's suffix, .csv or .gpkg) and ready-made files, all or none."""
    folder = next(iter(files)).parent
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder, prefix=".reddframe-") as staging:
            for done, (path, content) in enumerate(files.items()):
                progress(done / len(files))
                staged = Path(staging, path.name)
                if isinstance(content, bytes):
                    staged.write_bytes(content)
                elif path.suffix == ".csv":
                    content.to_csv(staged, index=False)
                else:
                    layer = (
                        content if "geometry" in content else gpd.GeoDataFrame(content, geometry=[None] * len(content))
                    )
                    layer.to_file(staged, layer=path.stem, driver="GPKG", index=False)
            for path in files:
                os.replace(Path(staging, path.name), path)
    except OSError as error:
        raise InputError(f"Could not write in {folder}: {error}. Choose another folder.") from error
