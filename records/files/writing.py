"""Writing outputs so that they appear whole or not at all."""

from __future__ import annotations

import codecs
import os
import re
import shutil
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from ...errors import Cancelled, InputError
from ...feedback import progress
from .delimited import FORMULA
from .geopackage import write_layer

_NUMBER = re.compile(r"-(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")


def guarded(value: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would run as a formula. The reader takes it off again.

    >>> [guarded(value) for value in ("=1+1", "-3.5", -2, "reach 7")]
    ["'=1+1", '-3.5', -2, 'reach 7']
    """
    return f"'{value}" if isinstance(value, str) and FORMULA.match(value) and not _NUMBER.fullmatch(value) else value


def csv_bytes(table: pd.DataFrame) -> bytes:
    """Give a table as CSV, with the mark that Excel needs to show accents if it has any."""
    table = pd.DataFrame(table, copy=True).reset_index(drop=True)
    headers, table.columns = [guarded(str(header)) for header in table.columns], range(table.shape[1])
    for position, dtype in enumerate(table.dtypes):
        if dtype.kind == "O":
            table[position] = pd.Series([guarded(value) for value in table[position]], dtype=object)
    text = table.to_csv(index=False, header=headers, lineterminator="\r\n")
    return (b"" if text.isascii() else codecs.BOM_UTF8) + text.encode("utf-8", "replace")


def write_files(files: Mapping[Path, pd.DataFrame | bytes]) -> None:
    """Write tables (by the path's suffix, .csv or .gpkg) and ready-made files, all or none."""
    staging: dict[Path, Path] = {}
    made: list[Path] = []
    path = Path()
    try:
        for done, (path, content) in enumerate(files.items()):
            progress(done / len(files))
            _check_free(path)
            if path.parent not in staging:
                made += [folder for folder in path.parents if not folder.exists()]
                path.parent.mkdir(parents=True, exist_ok=True)
                staging[path.parent] = Path(tempfile.mkdtemp(dir=path.parent, prefix=".reddframe-"))
            _write(content, staging[path.parent] / path.name)
        _put_in_place({path: staging[path.parent] / path.name for path in files})
        made = []
    except (InputError, Cancelled):
        raise
    except OSError as error:
        raise _failure(path, error) from error
    finally:
        for folder in staging.values():
            shutil.rmtree(folder, ignore_errors=True)
        for folder in made:
            with suppress(OSError):
                folder.rmdir()


def _failure(path: Path, error: BaseException) -> InputError:
    cause = getattr(error, "strerror", None) or error
    return InputError(
        f"Could not write {path} ({cause}), so no output was saved. Close the file if another program has it open, "
        "make room on the disk, or choose another folder."
    )


def _check_free(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder, so no output was saved. Move it, or write somewhere else.")
    journal = path.with_name(f"{path.name}-wal")
    if path.exists() and journal.exists():  # replacing the file under its journal would damage the new one
        raise _failure(path, OSError(f"it is open elsewhere, as {journal.name} shows"))


def _write(content: pd.DataFrame | bytes, path: Path) -> None:
    if isinstance(content, bytes):
        path.write_bytes(content)
    elif path.suffix.lower() == ".csv":
        path.write_bytes(csv_bytes(content))
    else:
        try:
            write_layer(content, path, path.stem)
        except Exception as error:  # pyogrio and fiona have no common class of error
            raise OSError(str(error)[:300]) from error


def _put_in_place(staged: Mapping[Path, Path]) -> None:
    """Move new files over old ones. If one cannot be moved, put back all that were there before."""
    moves: list[tuple[Path, Path]] = []
    path = Path()
    try:
        for path, new in staged.items():
            old = [(path, new.with_name(f"{new.name}.before"))] if os.path.lexists(path) else []
            for source, target in (*old, (new, path)):
                os.replace(source, target)
                moves.append((source, target))
    except BaseException as error:
        for source, target in reversed(moves):
            with suppress(OSError):
                os.replace(target, source)
        if isinstance(error, OSError):
            raise _failure(path, error) from error
        raise
