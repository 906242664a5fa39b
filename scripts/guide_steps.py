"""The three guides, followed step by step on the example. make_pictures.py runs this inside the QGIS desktop."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from driver import User, wait
from qgis.core import QgsVectorLayer

UNKNOWN_HEADERS = """col1,col2,col3,col4,col5
Alder,2024-11-01,coho,3,ok
Alder,2024-11-08,coho,0,ok
Birch,2024-11-01,coho,5,ok
Birch,2024-11-08,coho,2,ok
Birch,2024-11-15,coho,6,test
Cedar,2024-11-01,coho,0,ok
Cedar,2024-11-08,coho,4,ok
"""


class Reader(User):
    """Someone who follows the guides, and saves what is on the screen."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder = folder

    def open_example(self) -> None:
        """Start afresh, as each guide does."""
        self.project.setDirty(False)  # or QGIS would ask whether to save the last guide's project
        self.click(self.dock.example_button)
        wait(300)

    def picture(self, name: str, window: Any = None) -> None:
        """Save a window, or else QGIS's own, once the map is drawn."""
        wait(600)
        self.iface.messageBar().clearWidgets()
        self.iface.mapCanvas().waitWhileRendering()
        wait(300)
        path = self._folder / f"panel-{name}.png"
        if not (window or self.iface.mainWindow()).grab().save(str(path)):
            raise OSError(f"{path} could not be written.")


def planner(reader: Reader) -> dict[str, str]:
    reader.open_example()
    reader.picture("example")
    reader.run()
    reader.picture("plan-frame")
    reader.run()
    reader.picture("plan-sample")
    reader.run()
    reader.run()
    return reader.files("print_atlas")


def corrections(reader: Reader) -> None:
    reader.open_example()
    reader.run()
    reader.open_job("Correct")
    canvas, view = reader.iface.mapCanvas(), reader.frame().extent()
    view.scale(0.5, reader.along(22, 0.7))
    canvas.setExtent(view)
    canvas.refresh()
    reader.edit("merge", reader.along(40, 0.5), reader.along(41, 0.5))
    reader.edit("drop", reader.along(45, 0.5))
    reader.edit("split", reader.along(21, 0.5))
    reader.picture("plan-correct")


def analyst(reader: Reader) -> dict[str, str]:
    reader.open_example()
    reader.step("map")
    for job in ("Check", "Species", "Map"):
        reader.open_job(job)
        reader.run()
    reader.picture("map-redds")
    reader.type("SPECIES", "steelhead")
    reader.run()
    return reader.files("print_map")


def manager(reader: Reader) -> dict[str, str]:
    reader.open_example()
    reader.step("estimate")
    reader.run()
    reader.picture("estimate-totals")
    reader.pick(reader.editor("METHOD"), "calibrated")
    reader.run()
    reader.open_job("Report")
    reader.editor("TITLE").home(False)  # show the start of the example's long title
    reader.run()
    reader.picture("estimate-report")
    reader.open_job("Trend")
    reader.run()
    reader.open_job("Report")
    reader.run()
    return reader.files("write_report")


def review(reader: Reader, folder: Path) -> None:
    path = folder / "redds 2024.csv"
    path.write_text(UNKNOWN_HEADERS, encoding="utf-8")
    reader.project.setDirty(False)
    reader.iface.newProject(False)
    reader.project.addMapLayer(QgsVectorLayer(str(path), path.stem, "ogr"))
    reader.step("estimate")
    reader.page.open("count_redds")
    reader.press(reader.page.run_button)
    reader.read_as("redds", "col1", "reach id")
    reader.picture("review", reader.page.dialog)
    reader.press(reader.page.dialog.cancel_button)


def main(job: dict[str, str]) -> dict[str, str]:
    """Give, by name, the files that the guides end with."""
    reader = Reader(Path(job["pictures"]))
    review(reader, Path(job["folder"]))
    corrections(reader)
    return planner(reader) | analyst(reader) | manager(reader)
