"""The atlas and the print map, read back from the files that real QGIS writes."""

import re

import pandas as pd
import pytest

import reddframe
from support.small_basin import frame, redds, surveys

FORMULA = "[% 6 * 7 %]"


@pytest.fixture
def printed(run, monkeypatch):
    """Run an algorithm, and give the texts of the labels on its last page as QGIS shows them."""
    from qgis.core import QgsLayoutItemLabel

    from reddframe.plugin.printing import atlas, page, redd_map

    pages = []

    class Kept(page.Page):
        def __init__(self, *arguments):
            super().__init__(*arguments)
            pages.append(self)

    for module in (atlas, redd_map):
        monkeypatch.setattr(module, "Page", Kept)

    def texts(name, **parameters):
        run(name, **{key: str(value) for key, value in parameters.items()})
        layout = pages[-1].layout
        if layout.atlas().enabled():
            layout.atlas().beginRender()
            layout.atlas().last()
        return "\n".join(item.currentText() for item in layout.items() if isinstance(item, QgsLayoutItemLabel))

    return texts


@pytest.fixture
def mapped(tmp_path):
    seen = redds((3, 400, "coho"), (5, 3600, FORMULA), (-600, 2010, "coho"), (0, 900, "coho"))
    seen.loc[3, "date"] = "2022-12-04"
    visits = pd.concat([surveys("ABC"), pd.DataFrame({"reach_id": ["A"], "date": "2022-12-04"})])
    reddframe.map_redds(frame=frame(), redds=seen, surveys=visits, out=tmp_path)
    return {"REDDS": tmp_path / "redds.gpkg", "REACHES": tmp_path / "reaches.gpkg"}


def test_the_atlas_has_a_page_for_each_reach(printed, case, tmp_path):
    parameters, path = case("make_field_pack"), tmp_path / "atlás.pdf"
    frame().assign(stream_name=FORMULA).to_file(parameters["FRAME"])
    text = printed("print_atlas", **parameters, TITLE=FORMULA, ATLAS=path)
    assert len(re.findall(rb"/Type /Page\b", path.read_bytes())) == 2
    for words in (f"Reach C: {FORMULA}", "1,500 m in all", "45.17148, -123.00000", "498800 E, 5002300 N", "2 / 2"):
        assert words in text
    assert text.count(FORMULA) == 2


def test_the_map_shows_the_latest_season_and_prints_text_as_typed(printed, mapped, tmp_path):
    from qgis.PyQt.QtGui import QImage

    text = printed("print_map", **mapped, TITLE=FORMULA, MAP=tmp_path / "map.png")
    assert "Season 2023-2024. Redds shown: 3." in text and "Not surveyed" in text
    assert text.count(FORMULA) == 3 and "42" not in text
    image = QImage(str(tmp_path / "map.png"))
    assert (image.width(), image.height()) == (2200, 1700)
    colours = {image.pixelColor(x, y).name() for x in range(100, 1600, 2) for y in range(700, 1400, 9)}
    assert "#d55e00" in colours, "coho's colour is on the map"


def test_a_season_and_species_can_be_chosen(printed, mapped, tmp_path):
    text = printed("print_map", **mapped, SEASON="2022-2023", SPECIES="Coho", MAP=tmp_path / "map.pdf")
    assert "Season 2022-2023. Coho. Redds shown: 1." in text and FORMULA not in text
    assert (tmp_path / "map.pdf").read_bytes().startswith(b"%PDF")


def test_refusals_and_cancelling_leave_no_file(run, mapped, case, tmp_path):
    from qgis.core import QgsProcessingException, QgsProcessingFeedback

    layers, folder = {name: str(path) for name, path in mapped.items()}, tmp_path / "pages"
    for parameters, words in (
        ({}, "nothing to map"),
        (layers | {"SEASON": "1999"}, "They have: 2022-2023, 2023-2024"),
        ({"REACHES": case("map_redds")["FRAME"]}, "no field redds_per_km"),
        (layers | {"MAP": str(folder / "map.svg")}, "wrong ending"),
    ):
        with pytest.raises(QgsProcessingException, match=words):
            run("print_map", **{"MAP": str(folder / "map.pdf")} | parameters)
    feedback = QgsProcessingFeedback()
    feedback.progressChanged.connect(lambda percent: percent > 50 and feedback.cancel())
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run("print_atlas", feedback, **case("make_field_pack"), ATLAS=str(folder / "atlas.pdf"))
    assert list(folder.iterdir()) == []
