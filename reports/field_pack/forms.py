"""A GeoPackage whose layers carry their own QGIS forms, made without QGIS."""

from __future__ import annotations

import sqlite3
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from itertools import cycle
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd

from ... import palette
from ...records.files.writing import write_files
from ...records.tables import standard
from ...records.tables.schema import Column
from .xml_files import xml_text

_AGES = {
    "1": "1 New since the last visit",
    "2": "2 Still measurable",
    "3": "3 Visible, not measurable",
    "4": "4 Gone",
    "5": "5 Could not be seen",
}
_STYLE_TABLE = """CREATE TABLE layer_styles (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT(256), f_table_schema TEXT(256),
    f_table_name TEXT(256), f_geometry_column TEXT(256), styleName TEXT(30), styleQML TEXT, styleSLD TEXT,
    useAsDefault BOOLEAN, description TEXT, owner TEXT(30), ui TEXT(30), update_time DATETIME)"""
_NEVER_CHANGED = "1970-01-01T00:00:00.000Z"  # so that the same reaches give the same bytes


@dataclass(frozen=True)
class _Entry:
    """A column and its place on the form. `default` and `check` are QGIS expressions, and hold no user's text."""

    name: str
    label: str
    type: str = "TEXT"
    required: bool = False
    unique: bool = False
    default: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)  # the value stored, and the words shown
    check: str = ""
    hint: str = ""
    group: str = ""

    @property
    def widget(self) -> str:
        if self.name == "uuid":
            return "Hidden"
        return "ValueMap" if self.choices else "DateTime" if self.type == "DATE" else "TextEdit"


def _measure(name: str, label: str, least: float, most: float, group: str) -> _Entry:
    check = f'"{name}" IS NULL OR ("{name}" >= {least} AND "{name}" <= {most})'
    return _Entry(name, label, "REAL", check=check, hint=f"From {least} to {most}, or blank", group=group)


def _entries(reaches: pd.DataFrame, species: Sequence[str]) -> dict[str, list[_Entry]]:
    shown = {}
    for reach in reaches.to_dict("records"):
        stream = f" {reach['stream_name']}" if pd.notna(reach.get("stream_name")) else ""
        parent = f" (with {reach['subreach_of']})" if pd.notna(reach["subreach_of"]) else ""
        shown[reach["reach_id"]] = f"{reach['reach_id']}{stream}{parent}"
    units = {reach: shown[reach] for reach in reaches["reach_id"][reaches["subreach_of"].isna()]}
    uuid = _Entry("uuid", "Record id", required=True, unique=True, default="uuid('WithoutBraces')")
    today = "to_date(now())"
    date = _Entry("date", "Date", "DATE", True, default=today, check=f'"date" <= {today}', hint="Not after today")
    notes = _Entry("notes", "Notes")
    return {
        "surveys": [
            uuid,
            _Entry("reach_id", "Reach", required=True, choices=units),
            date,
            _Entry(
                "surveyed", "Surveyed", required=True, default="'yes'", choices={"yes": "Yes", "no": "No, called off"}
            ),
            _Entry("crew", "Crew"),
            notes,
            _measure("discharge_m3s", "Flow (m\N{SUPERSCRIPT THREE}/s)", 0, 10_000, "Water"),
            _measure("visibility_m", "Visibility (m)", 0, 20, "Water"),
        ],
        "redds": [
            uuid,
            _Entry("reach_id", "Reach", required=True, choices=shown),
            date,
            _Entry("redd_id", "Id on the flag", required=True, check="trim(\"redd_id\") <> ''", hint="Not blank"),
            _Entry("age", "Age", "MEDIUMINT", required=True, choices=_AGES),
            _Entry(
                "species", "Species", required=True, default="'unknown'", choices={n: n.capitalize() for n in species}
            ),
            notes,
            *(_size(column) for column in standard.REDDS.columns if column.name.endswith("_cm")),
        ],
    }


def _size(column: Column) -> _Entry:
    words = column.name.removesuffix("_cm").replace("_", " ").replace("h1", "h at 1/3").replace("h2", "h at 2/3")
    least = 10 if "length" in words or "width" in words else 0  # keeps out sizes typed in metres
    return _measure(column.name, f"{words.capitalize()} (cm)", least, column.maximum or 1500, "Sizes")


def _styles(entries: Mapping[str, list[_Entry]], species: Sequence[str]) -> dict[str, dict[str, Any]]:
    colours = palette.species_colours(species)
    markers = [
        {
            "condition": "\"species\" = '{}'".format(name.replace("\\", "\\\\").replace("'", "''")),
            "label": name.capitalize(),
            "look": {"name": shape, "color": colours[name], "outline_color": "#ffffff", "size": 3.4},
        }
        for name, shape in zip(species, cycle(("circle", "triangle", "square", "diamond")))
    ]
    markers.append({"condition": "ELSE", "label": "Other", "look": {"color": palette.BLACK, "size": 3}})
    lines = [
        {"condition": f'"subreach_of" IS {test}', "label": label, "look": {"line_color": colour, "line_width": width}}
        for test, label, colour, width in (
            ("NULL", "Reach", palette.BLUE, 1.0),
            ("NOT NULL", "Sub-reach", palette.ORANGE, 0.8),
        )
    ]
    titles = {
        "reaches": '"reach_id"',
        "surveys": """concat("reach_id", ' ', format_date("date", 'yyyy-MM-dd'))""",
        "redds": """concat("redd_id", ' ', format_date("date", 'yyyy-MM-dd'))""",
    }
    looks = {"reaches": ("line", lines, "reach_id"), "surveys": ("", [], ""), "redds": ("marker", markers, "redd_id")}
    return {
        layer: {"symbol": symbol, "rules": rules, "label": label, "title": titles[layer], "entries": entries.get(layer)}
        for layer, (symbol, rules, label) in looks.items()
    }


def forms_geopackage(reaches: gpd.GeoDataFrame, species: Sequence[str]) -> bytes:
    """Give the reaches, and empty `surveys` and `redds`, each with a default style that holds its form."""
    entries = _entries(reaches, species)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "reaches.gpkg")
        write_files({path: reaches})
        with closing(sqlite3.connect(path, isolation_level=None)) as database:
            run = database.execute
            run("PRAGMA synchronous = OFF")
            line_column, system = run("SELECT column_name, srs_id FROM gpkg_geometry_columns").fetchone()
            shapes = {"reaches": line_column, "surveys": "", "redds": "geom"}
            for layer, own in entries.items():
                columns = ["geom POINT"] * bool(shapes[layer]) + [f'"{entry.name}" {entry.type}' for entry in own]
                run(f"CREATE TABLE {layer} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, {', '.join(columns)})")
            run(_STYLE_TABLE)
            database.executemany(
                "INSERT INTO gpkg_contents (table_name, identifier, data_type, srs_id) VALUES (?, ?, ?, ?)",
                [
                    ("surveys", "surveys", "attributes", 0),
                    ("redds", "redds", "features", system),
                    ("layer_styles", "layer_styles", "attributes", 0),
                ],
            )
            run("INSERT INTO gpkg_geometry_columns VALUES ('redds', 'geom', 'POINT', ?, 0, 0)", (system,))
            database.executemany(
                "INSERT INTO layer_styles VALUES (NULL, '', '', ?, ?, 'field', ?, '', 1, '', '', NULL, ?)",
                [
                    (layer, shapes[layer], xml_text("form.qml", **style), _NEVER_CHANGED)
                    for layer, style in _styles(entries, species).items()
                ],
            )
            run("UPDATE gpkg_contents SET last_change = ?", (_NEVER_CHANGED,))
            run("VACUUM")
        return path.read_bytes()
