"""A programme's first season in the panel, on an invented river, so that a release leaves one of each stored thing."""

import datetime
import random
from pathlib import Path
from unittest import mock

from driver import User, wait
from qgis.core import QgsFeature, QgsVectorLayer
from qgis.PyQt.QtWidgets import QAction, QComboBox, QFileDialog


def load(user, source, name):
    layer = QgsVectorLayer(source, name, "ogr")
    user.project.addMapLayer(layer)
    wait(200)
    return layer


def add(layer, rows):
    features = []
    for geometry, values in rows:
        features.append(QgsFeature(layer.fields()))
        if geometry is not None:
            features[-1].setGeometry(geometry)
        for name, value in values.items():
            features[-1][name] = value
    assert layer.dataProvider().addFeatures(features)[0]


def walk(reaches, surveys, redds):
    """Fill in the pack as crews would: four visits to each reach, and every flagged redd until it has gone."""
    chance, visits, sightings = random.Random(1), [], []
    days = [str(datetime.date(2025, 11, 20) + datetime.timedelta(14 * visit)) for visit in range(4)]
    for reach in reaches.getFeatures():
        visits += [(None, {"reach_id": reach["reach_id"], "date": day}) for day in days]
        for number in range(chance.randint(1, 4)):
            built, line = chance.randrange(4), reach.geometry()
            place = line.interpolate(line.length() * chance.uniform(0.1, 0.9))
            species = "unknown" if chance.random() < 0.3 else "SS" if built < 2 else "steelhead"
            redd = {"redd_id": f"{reach['reach_id']}-{number}", "reach_id": reach["reach_id"], "species": species}
            for visit in range(built, 4):
                age = 1 if visit == built else 2 if chance.random() < 0.7 else 4
                sightings.append((place, redd | {"date": days[visit], "age": age}))
                if age == 4:
                    break
    add(surveys, visits)
    add(redds, sightings)


def main(job):
    user, folder = User(), Path(job["home"])
    user.project.write(str(folder / "project.qgz"))
    with mock.patch.object(QFileDialog, "getExistingDirectory", return_value=str(folder / "Results")):
        next(own for own in user.dock.findChildren(QAction) if own.text().startswith("Choose the results")).trigger()
    load(user, str(folder / "streams.gpkg"), "Streams").selectAll()
    wait(200)
    user.page.form.selections["STREAMS"].setChecked(True)
    user.type("REACH_LENGTH_M", "2000")
    user.run()
    for key, text in {"N": "6", "PANELS": "1=50, 3=50", "FIRST_YEAR": "2025", "SEED": "11"}.items():
        user.type(key, text)
    user.run()
    base = [row["reach_id"] for row in user.page.results.model.rows if row["status"] == "base"]
    user.page.open("update_sample")
    for key, text in {"REFUSED": base[0], "OUT_OF_TARGET": base[3], "REASON": "Locked gate"}.items():
        user.type(key, str(text))
    user.run()
    user.page.open("select_reaches")
    user.type("YEAR", "2025")
    user.run()
    user.open_job("Field pack")
    user.run()

    pack = user.files("make_field_pack")["forms.gpkg"]
    reaches = QgsVectorLayer(f"{pack}|layername=reaches", "reaches", "ogr")
    walk(reaches, load(user, f"{pack}|layername=surveys", "Visits"), load(user, f"{pack}|layername=redds", "Redds"))

    user.step("map")
    user.open_job("Print")
    next(box for box in user.page.form.findChildren(QComboBox) if box.currentText() == "PDF").setCurrentText("PNG")

    user.step("estimate")
    user.pick(user.editor("SURVEYS"), "Visits")
    user.pick(user.editor("REDDS"), "Redds")
    user.pick(user.editor("REDDS_POT_DEPTH_CM_FIELD"), "")  # a choice that no guess would make
    user.type("CODES", "species.SS=coho")
    user.type("SEED", "5")
    user.run()
    user.pick(user.editor("METHOD"), "calibrated")
    user.run()
    user.open_job("Report")
    user.type("TITLE", "Alder River")
    user.run()
    user.dock.export(folder / "exported.toml")
    user.project.write()
    memory = user.dock.memory
    return {
        name: record.files | {key: memory.layer(layer).source() for key, layer in record.outputs.items()}
        for name, record in memory.records.items()
    }
