"""Untidy sheets and data frames give the same table as a clean one."""

import datetime as dt

import geopandas as gpd
import pandas as pd
import pytest

from reddframe import InputError
from reddframe.records.tables.schema import Schema
from support.reading import CLEAN, ROWS, X, Y, check_clean, days, read

UNTIDY = {
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace("120.5", "120,5"),
    "stated separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "titles": "Mill Creek redds; winter, 2020\n\nDate:,1 March 2021\n" + CLEAN,
    "blank rows": "\n" + CLEAN.replace("\nb", "\n,,,,,\n  \nb") + "\n\n",
    "totals": CLEAN + "Total,,,,,120.5\n",
    "totals without a label": CLEAN + ",,,,,120.5\n",
    "footnote": CLEAN + "\nEntered from the field books\n",
    "headers again": CLEAN.replace("\nb", "\n" + ",".join(ROWS[0]) + "\nb"),
    "a row of units": CLEAN.replace("_cm\n", "\n,,y-m-d,,,(cm)\n"),
    "accents as separate marks": CLEAN.replace("ñ", "n\u0303"),
    "a code fence": f"```\n{CLEAN}```\n",
    "padding": CLEAN.replace(",", " , "),
    "blank and repeated headers": "".join(f",{','.join(row)},{row[2]},,\n" for row in ROWS),
    "usual spellings": "Redd #,Location Code,SurveyDate,ReddAge,SPECIES,Pot Length (cm)\n" + CLEAN.partition("\n")[2],
    "ten letters": "sgs_redd_n,Reach_Name,survey_dat,age,species,pot_length\n" + CLEAN.partition("\n")[2],
    **{f"missing as {word}": CLEAN.replace("2,,", f"2,{word},{word}") for word in ("NA", "-", "-9999", "NULL", "#N/A")},
}


@pytest.mark.parametrize("form", UNTIDY)
def test_untidy_text(saved, form):
    check_clean(read(saved(UNTIDY[form])))


@pytest.mark.parametrize("form", ["tabs", "semicolons and decimal commas", "titles", "totals", "blank rows"])
def test_a_layer_loaded_from_an_untidy_file(form):
    """As QGIS gives it, split at commas, with the first line for headers."""
    rows = [line.split(",") for line in UNTIDY[form].strip("\n").split("\n")]
    width = max(map(len, rows))
    data = pd.DataFrame([row + [None] * (width - len(row)) for row in rows[1:]])
    data.columns = [*rows[0], *(f"field_{n}" for n in range(len(rows[0]) + 1, data.shape[1] + 1))]
    check_clean(read(data))


def test_messages_name_the_row_that_a_spreadsheet_shows(saved):
    with pytest.raises(InputError, match=r'redds.csv, row 6, column "When": soon is not a date'):
        read(saved("Title\n\nWhen,age\n2021-01-01,1\n\nsoon,1\n"), columns="date=When")


def test_data_frames_of_any_type_and_index():
    data = gpd.GeoDataFrame(
        {
            "reach_id": pd.Categorical(["Peña 1", "7"]),
            "date": pd.to_datetime(["2020-12-03 23:30", "2021-01-14 00:00"]).tz_localize("America/Los_Angeles"),
            "age": pd.array([1, 2], dtype="Int8"),
            "species": pd.array(["Coho", None], dtype="string"),
            "pot_length_cm": pd.array([120.5, None], dtype="Float64"),
            "photos": [["x", "y"], []],
            "site": gpd.points_from_xy([X, X], [Y, Y]),
        },
        geometry="site",
        crs=26910,
    ).set_axis(pd.Index(["a", "b"], name="redd_id"))
    before = data.copy()
    table = read(data)
    check_clean(table)
    assert table.data.geometry.name == "geometry" and table.data["photos"].tolist() == [["x", "y"], []]
    pd.testing.assert_frame_equal(data, before)
    assert days([dt.date(2021, 1, 2), dt.datetime(2021, 1, 4, 9)]) == [
        "2021-01-02",
        "2021-01-04",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "DiscTag,1,2,3\n3001,0,1,2\n3002,1,0,0\n4,1,1,2\n",
        "SurveyMetaID,1,2,3\nTotal,10,42,95\n",
        "name,value\ntool,estimate_redds\ntotal,3\nnote,\n",
        "stream,estimate\nMill,2\nTotal Creek,3\nall,5\n",
    ],
)
def test_clean_ups_leave_other_tables_alone(saved, text):
    headers, *rows = (line.split(",") for line in text.splitlines())
    table = read(saved(text), Schema(()))
    assert table.data.columns.tolist() == headers and table.data.fillna("").values.tolist() == rows and not table.notes
