"""The field pack's forms, filled in through QGIS's own widgets and then estimated from."""

import uuid

import pandas as pd
import pytest

import reddframe
from support.small_basin import EAST, NORTH, frame


@pytest.fixture
def pack(project, tmp_path):
    from qgis.core import QgsVectorLayer
    from qgis.gui import QgsGui

    if not QgsGui.editorWidgetRegistry().factories():
        QgsGui.editorWidgetRegistry().initEditors()
    reaches = pd.DataFrame({"reach_id": ["A", "C"]})
    reddframe.make_field_pack(reaches=reaches, frame=frame(), species="Coho, bull's <trout>", out=tmp_path)
    names = ("reaches", "surveys", "redds")
    layers = {name: QgsVectorLayer(f"{tmp_path / 'forms.gpkg'}|layername={name}", name, "ogr") for name in names}
    project.addMapLayers(list(layers.values()))
    return layers


def fill(layer, place=None, **entries):
    """Enter a record as a crew would. Give whether pressing OK saved it."""
    from qgis.core import QgsGeometry, QgsPointXY, QgsVectorLayerUtils
    from qgis.gui import QgsAttributeDialog, QgsAttributeEditorContext, QgsEditorWidgetWrapper
    from qgis.PyQt.QtCore import QDate
    from qgis.PyQt.QtWidgets import QComboBox, QDialogButtonBox

    layer.startEditing()
    shape = QgsGeometry.fromPointXY(QgsPointXY(EAST + place[0], NORTH + place[1])) if place else QgsGeometry()
    feature = QgsVectorLayerUtils.createFeature(layer, shape, {}, layer.createExpressionContext())
    dialog = QgsAttributeDialog(layer, feature, False)
    dialog.setMode(QgsAttributeEditorContext.Mode.AddFeatureMode)
    widgets = {wrapper.field().name(): wrapper.widget() for wrapper in dialog.findChildren(QgsEditorWidgetWrapper)}
    for name, value in entries.items():
        if isinstance(widgets[name], QComboBox):
            position = widgets[name].findText(value)
            assert position >= 0, f"{value} is not in the drop-down"
            widgets[name].setCurrentIndex(position)
        elif name == "date":
            widgets[name].setDate(QDate.fromString(value, "yyyy-MM-dd"))
        else:
            widgets[name].setText(str(value))
    button = dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok)
    button.click()
    return layer.isModified() and layer.commitChanges()


NEW = {"reach_id": "A Alder", "date": "2023-12-04", "redd_id": "1", "age": "1 New since the last visit"}


def test_the_layers_open_with_their_styles(pack):
    assert pack["reaches"].readOnly() and pack["reaches"].labelsEnabled() and pack["reaches"].featureCount() == 3
    labels = [item.label() for item in pack["redds"].renderer().legendSymbolItems()]
    assert labels == ["Coho", "Bull's <trout>", "Unknown", "Other"]
    assert all(
        rule.filter() is None or rule.filter().isValid() for rule in pack["redds"].renderer().rootRule().children()
    )


@pytest.mark.parametrize(
    "entries",
    [
        *({key: value for key, value in NEW.items() if key != left_out} for left_out in ("reach_id", "redd_id", "age")),
        NEW | {"date": "2999-01-01"},
        NEW | {"pot_length_cm": 2},
    ],
)
def test_a_form_with_a_gap_or_an_impossible_value_cannot_be_saved(pack, entries):
    assert not fill(pack["redds"], (0, 400), **entries)
    assert fill(pack["redds"], (0, 400), **NEW)


def test_filled_forms_are_estimated_from_as_they_are(pack, run, tmp_path):
    for reach in ("A Alder", "C Cedar"):
        for day in ("2023-12-04", "2023-12-14"):
            assert fill(pack["surveys"], reach_id=reach, date=day, discharge_m3s=10, visibility_m=1)
    assert fill(pack["surveys"], reach_id="A Alder", date="2023-12-24", surveyed="No, called off")
    sizes = {"pot_length_cm": 100, "pot_width_cm": 80, "tailspill_length_cm": 100, "tailspill_width1_cm": 50}
    assert fill(pack["redds"], (2, 400), **NEW, species="Coho", **sizes)
    assert fill(pack["redds"], (2, 400), **NEW | {"date": "2023-12-14", "age": "2 Still measurable"})
    assert fill(
        pack["redds"], (-1200, 2200), **NEW | {"reach_id": "D Dogwood (with C)", "redd_id": "2", "date": "2023-12-14"}
    )
    assert (
        len({uuid.UUID(feature["uuid"]) for name in ("surveys", "redds") for feature in pack[name].getFeatures()}) == 8
    )

    layers = {name: f"{tmp_path / 'forms.gpkg'}|layername={name}" for name in ("surveys", "redds")}
    totals = reddframe.estimate_redds(frame=frame(), **layers).totals
    assert totals[["species", "estimate"]].to_numpy().tolist() == [["coho", 4]]  # a redd in each of 2 of 4 reaches
    index = reddframe.estimate_index(frame=frame(), **layers).totals.set_index("quantity")["estimate"]
    assert index["females"] == pytest.approx(0.25 * 7.56 * (1 / 2 + 1 / 1.5) / 2 / 0.6632)
    frame().to_file(tmp_path / "frame.gpkg")
    made = run(
        "estimate_redds",
        FRAME=str(tmp_path / "frame.gpkg"),
        SURVEYS=pack["surveys"],
        REDDS=pack["redds"],
        TOTALS="memory:",
    )
    assert [feature["estimate"] for feature in made["TOTALS"].getFeatures()] == [4]
