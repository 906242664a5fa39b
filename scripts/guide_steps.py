"""The three guides, followed step by step on the example. make_pictures.py runs this inside the QGIS desktop."""

from __future__ import annotations

from pathlib import Path

from driver import User, wait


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

    def picture(self, name: str) -> None:
        """Save the window once the map is drawn."""
        wait(600)
        self.iface.messageBar().clearWidgets()
        self.iface.mapCanvas().waitWhileRendering()
        wait(300)
        path = self._folder / f"panel-{name}.png"
        if not self.iface.mainWindow().grab().save(str(path)):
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


def main(job: dict[str, str]) -> dict[str, str]:
    """Give, by name, the files that the guides end with."""
    reader = Reader(Path(job["pictures"]))
    return planner(reader) | analyst(reader) | manager(reader)
