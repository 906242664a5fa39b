"""A shapefile's names are read right, whether or not it says how they are encoded."""

import pytest

from reddframe import build_frame
from support.hydrography import shapefile, zipped

FRENCH, RUSSIAN = ["Rivière Bleue", "Rivière Bleue", "Ruisseau de l\u2019Œuf"], ["Уфа", "Уфа", "Юрюзань"]


def names(path):
    result = build_frame(path)
    return set(result.frame["stream_name"]), any("Windows-1252" in text for text in result.notes)


@pytest.mark.parametrize("as_in_qgis", [False, True])
@pytest.mark.parametrize(
    ("texts", "encoding", "language", "noted"),
    [
        (FRENCH, "utf-8", 0, False),
        (FRENCH, "utf-8", 87, False),  # as Geofabrik's older extracts are
        (RUSSIAN, "utf-8", 0, False),
        (FRENCH, "cp1252", 0, True),
        (FRENCH, "cp1252", 87, False),
        (RUSSIAN, "cp1251", 201, False),
        (RUSSIAN, "cp866", 101, False),
        (["猫", "猫", "茅"], "gbk", 77, False),  # whose bytes are sound UTF-8 too
        (["Elk", "Elk", "Bear"], "ascii", 0, False),
    ],
)
def test_without_a_cpg(tmp_path, monkeypatch, texts, encoding, language, noted, as_in_qgis):
    path = shapefile(tmp_path / "s.shp", [text.encode(encoding) for text in texts], language)
    if as_in_qgis:
        monkeypatch.setenv("SHAPE_ENCODING", "")
    assert names(path) == (set(texts), noted)


def test_a_letter_that_was_cut_in_two_is_left_off(tmp_path):
    path = shapefile(tmp_path / "s.shp", ["Sûre".encode(), "Sûre".encode(), "Ruisseau de la Forê".encode()[:-1]])
    assert names(path) == ({"Sûre", "Ruisseau de la For"}, False)


@pytest.mark.parametrize(("encoding", "stated"), [("utf-8", ""), ("cp1251", "ANSI 1251"), ("utf-8", "no such thing")])
def test_in_a_zip_file(tmp_path, monkeypatch, encoding, stated):
    monkeypatch.setenv("SHAPE_ENCODING", "")
    shapefile(tmp_path / "s.shp", [text.encode(encoding) for text in RUSSIAN])
    if stated:
        (tmp_path / "s.cpg").write_text(stated)
    assert names(zipped(tmp_path / "all.zip", list(tmp_path.iterdir()), "Shape/")) == (set(RUSSIAN), False)
