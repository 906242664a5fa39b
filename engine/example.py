"""The bundled, synthetic example basin."""

from __future__ import annotations

import shutil
from pathlib import Path

from ..errors import InputError, listed

FOLDER = Path(__file__).parents[1] / "resources" / "example"


def copy_example(folder: Path) -> None:
    """Copy the example's files into a folder, writing over nothing."""
    files = sorted(FOLDER.iterdir())
    if taken := [file.name for file in files if (folder / file.name).exists()]:
        raise InputError(f"{folder} already holds {listed(taken)}. Give a new folder.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for file in files:
            shutil.copyfile(file, folder / file.name)
    except OSError as error:
        raise InputError(f"The example could not be copied to {folder}: {error}. Choose another folder.") from error
