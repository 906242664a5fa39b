"""Running a tool in a Python thread of its own.

pyproj keeps a context for each thread, and crashes when Qt reuses a pooled thread whose Python state has gone. So all
numerical work gets a new thread, and whatever it needs of QGIS is handed back to the thread that Processing chose.
"""

from __future__ import annotations

import importlib
import io
import queue
import sys
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path
from typing import Any, TypeVar

from qgis.core import QgsProjUtils

from ...errors import InputError, missing_package
from ..common import tr

T = TypeVar("T")

_PACKAGES = ("numpy", "pandas", "scipy", "shapely", "pyproj", "geopandas")
_OLDEST = {"shapely": (2, 0), "geopandas": (0, 12), "pandas": (1, 5)}


class Worker:
    """One run's thread, and its way back to the caller's."""

    def __init__(self) -> None:
        self._calls: queue.SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None] = queue.SimpleQueue()

    def run(self, job: Callable[[], T]) -> T:
        """Give the result of a job, answering its calls until it ends."""
        outcome: Future[T] = Future()
        proj_folders = QgsProjUtils.searchPaths()

        def checked_job() -> T:
            _load_packages(proj_folders)
            return job()

        def work() -> None:
            _settle(outcome, checked_job)
            self._calls.put(None)

        thread = threading.Thread(target=work, name="reddframe", daemon=True)
        thread.start()
        while (call := self._calls.get()) is not None:
            _settle(call[1], call[0])
        thread.join()
        return outcome.result()

    def tell(self, call: Callable[[], T]) -> Future[T]:
        """From the job, have the caller's thread do something."""
        answer: Future[T] = Future()
        self._calls.put((call, answer))
        return answer


def _settle(future: Future[T], call: Callable[[], T]) -> None:
    try:
        future.set_result(call())
    except BaseException as error:
        future.set_exception(error)


def _load_packages(proj_folders: list[str]) -> None:
    """Import the libraries that every tool needs, or say which one is absent or too old."""
    if sys.stderr is None:  # as in QGIS on Windows, where some libraries fail on their first warning
        sys.stderr = io.StringIO()
    for name in _PACKAGES:
        try:
            module = sys.modules.get(name) or _imported(name)
        except ImportError as error:
            raise missing_package(name, "Reddframe") from error
        importlib.import_module(name)  # waits, if another run is still importing it
        _check_age(name, module.__version__)
        if name == "pyproj":
            _find_proj_data(module, proj_folders)


def _imported(name: str) -> Any:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", message=".*PROJ (data|database).*")  # mended by `_find_proj_data`
        return importlib.import_module(name)


def _check_age(name: str, version: str) -> None:
    oldest = _OLDEST.get(name, ())
    if tuple(int(part) for part in version.split(".")[:2] if part.isdigit()) < oldest:
        text = tr(
            "Reddframe needs the Python package {name} {oldest} or newer, and this QGIS has {version}. Install a "
            "current QGIS, or update {name} from where QGIS came (OSGeo4W Setup, or your distribution's packages)."
        )
        if name == "shapely":
            text += " " + tr(
                "With pip, use: pip install --no-binary shapely 'shapely>=2' (the ready-built one can crash QGIS)."
            )
        raise InputError(text.format(name=name, oldest=".".join(map(str, oldest)), version=version))


def _find_proj_data(pyproj: Any, folders: list[str]) -> None:
    """Point pyproj at QGIS's own copy of the PROJ database, where it has found none."""
    try:
        pyproj.datadir.get_data_dir()
    except pyproj.exceptions.DataDirError:
        folder = next((folder for folder in folders if Path(folder, "proj.db").exists()), None)
        if folder is None:
            raise InputError(tr("The PROJ database (proj.db) cannot be found. Reinstall QGIS.")) from None
        pyproj.datadir.set_data_dir(folder)
