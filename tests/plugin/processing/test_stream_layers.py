"""A layer of streams in a project gives what its file would."""

import pytest

from support.hydrography import nhdplus, shapefile, zipped

core = pytest.importorskip("qgis.core", reason="qgis cannot be imported by this Python")


def built(run, layer, column, **parameters):
    result = run("build_frame", STREAMS=layer, FRAME="memory:", **parameters)
    return [feature[column] for feature in result["FRAME"].getFeatures()], result["NOTES"]


@pytest.mark.parametrize("form", ["gdb", "gpkg", "zip"])
def test_flowlines_get_the_attributes_beside_them(run, project, tmp_path, form):
    path = nhdplus(tmp_path / ("nhd.gpkg" if form == "gpkg" else "nhd.gdb"))
    if form == "zip":
        path = f"/vsizip/{zipped(tmp_path / 'nhd.zip', path.iterdir(), 'nhd.gdb/')}/nhd.gdb"
    layer = project.addMapLayer(core.QgsVectorLayer(f"{path}|layername=NHDFlowline", "flowlines"))
    lengths, notes = built(run, layer, "length_m", MIN_DRAINAGE_KM2=10)
    assert lengths == pytest.approx([2000, 2000]) and "gives its attributes to 3 lines" in notes
    layer.setSubsetString("ReachCode <> '18010107000001'")
    assert built(run, layer, "length_m", MIN_DRAINAGE_KM2=10)[0] == pytest.approx([2000])


@pytest.mark.parametrize("name", ["nhd.gdb", "nhd.gpkg"])
def test_the_path_of_a_whole_download(run, tmp_path, name):
    lengths, _ = built(run, str(nhdplus(tmp_path / name)), "length_m", MIN_DRAINAGE_KM2=10)
    assert lengths == pytest.approx([2000, 2000])


@pytest.mark.parametrize(
    ("encoding", "language", "shown_as"),
    [("utf-8", 0, ""), ("utf-8", 87, ""), ("utf-8", 0, "windows-1252"), ("cp1252", 0, "UTF-8"), ("cp1252", 87, "")],
)
def test_names_that_qgis_garbles_are_mended(run, tmp_path, encoding, language, shown_as):
    names = ["Rivière Bleue", "Rivière Bleue", "Étang à l\u2019Œuf"]
    path = shapefile(tmp_path / "s.shp", [name.encode(encoding) for name in names], language)
    layer = core.QgsVectorLayer(str(path), "streams")
    if shown_as:
        layer.setProviderEncoding(shown_as)
    assert built(run, layer, "stream_name")[0] == names


def test_the_user_s_own_encoding_stands(run, tmp_path):
    names = ["Šešupė", "Šešupė", "Žeimena"]
    layer = core.QgsVectorLayer(str(shapefile(tmp_path / "s.shp", [name.encode("cp1257") for name in names])), "s")
    layer.setProviderEncoding("windows-1257")
    assert built(run, layer, "stream_name")[0] == names
