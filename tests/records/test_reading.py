"""Files as crews save them give the same table as a clean one, or a message that says what to do."""

import datetime as dt
import zipfile
from dataclasses import replace

import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely

from reddframe import InputError
from reddframe.records.tables import sources, standard
from reddframe.records.tables.schema import Column, Schema
from support.reading import X, Y, line_frame, read, read_all

ROWS = [
    ["redd_id", "reach_id", "date", "age", "species", "pot_length_cm"],
    ["a", "Peña 1", "2020-12-03", "1", "coho", "120.5"],
    ["b", "7", "2021-01-14", "2", "", ""],
]
CLEAN = "\n".join(",".join(row) for row in ROWS) + "\n"
COUNTS = Schema((standard.REACH_ID.needed(), standard.DATE, Column("count", "count", "", required=True)))
VALUE = Schema((Column("size", "number", ""),))


@pytest.fixture
def saved(tmp_path):
    def save(content, name="redds.csv", encoding="utf-8"):
        path = tmp_path / name
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            book.remove(book.active)
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            book.save(path)
        else:
            path.write_bytes(content.encode(encoding))
        return path

    return save


def check_clean(table):
    data = table.data
    assert data["redd_id"].tolist() == ["a", "b"]
    assert data["reach_id"].tolist() == ["Peña 1", "7"]
    assert data["date"].tolist() == [pd.Timestamp("2020-12-03"), pd.Timestamp("2021-01-14")]
    assert data["age"].tolist() == [1, 2]
    assert data["species"].tolist() == ["coho", None]
    np.testing.assert_array_equal(data["pot_length_cm"], [120.5, np.nan])
    assert table.rows_read == len(data) + len(table.aside)


def column(values, name="date", schema=standard.REDDS, **options):
    data = pd.DataFrame({"date": "2021-01-01", name: pd.Series(values, dtype=object), "seen_by": "AB"})
    return read(data, schema, **options).data[name]


def days(values, **options):
    return column(values, **options).dt.strftime("%Y-%m-%d").tolist()


def places(table, crs=4326):
    points = table.data.to_crs(crs).geometry.to_numpy()
    return np.column_stack([shapely.get_x(points), shapely.get_y(points)])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_endings(saved, encoding, ending):
    check_clean(read(saved(CLEAN.replace("\n", ending), encoding=encoding)))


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


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("reach_id,day\n1,2021-01-01\n", "no date column among reach_id, day"),
        ('date,note,age\n2021-01-01,"deep,1\n2021-01-02,x,1\n', "row 2: a quotation mark"),
        ('date,note,age\n2021-01-01,"deep,1\n2021-01-02,x,1\n2021-01-02,y",1\n', "row 2: a quotation mark"),
        ("date,note,age\n2021-01-01,x,1\n2021-01-01,deep, wide,1\n", "row 3: the row has more cells"),
        ("date,age\n2021-01-01,1\n,1\n", 'row 3, column "date": the cell is blank'),
        ("date,date\n2021-01-01,2021-01-02\n", "could both be the date"),
        ("date,reach,reach_name\n2021-01-01,1,Mill\n", "could both be the reach_id"),
        ("date,age\n2021-01-01,7\n", "7 is not an age"),
        ("\x00\x01\x02binary\x00 data, of some length", "not a table"),
    ],
)
def test_a_faulty_file_is_refused_with_the_cause(saved, text, message):
    with pytest.raises(InputError, match=message):
        read(saved(text))


def test_a_remark_over_two_lines_is_one_cell(saved):
    table = read(saved('date,note,age\n2021-01-01,"deep,\nand wide",1\n2021-01-02,,1\n'))
    assert table.data["note"].tolist() == ["deep,\nand wide", None]


def test_excel_with_typed_cells_and_a_choice_of_sheet(saved):
    typed = [
        ["Redds"],
        [],
        ROWS[0],
        ["a", "Peña 1", dt.datetime(2020, 12, 3, 14), 1, "coho", 120.5],
        ["b", 7, 44210, 2],
    ]
    check_clean(read(saved({"Notes": [["About"]], "Data": typed}, "one fits.xlsx")))
    check_clean(read(saved({"2019": ROWS[:2], "Redds": typed}, "named.xlsx")))
    path = saved({"2019": ROWS[:2], "2020": typed}, "two.xlsx")
    check_clean(read(f"{path}|layername=2020"))
    with pytest.raises(InputError, match=r"It has 2019, 2020. Name one: two.xlsx\|layername="):
        read(path)
    with pytest.raises(InputError, match='no layer or sheet "2021"'):
        read(f"{path}|layername=2021")


def test_excel_without_openpyxl(saved, monkeypatch):
    monkeypatch.setattr(sources, "find_spec", lambda name: None)
    check_clean(read(saved({"Data": ROWS}, "plain.xlsx")))
    check_clean(read(saved({"Data": [["Redds of 2020"], *ROWS]}, "titled.xlsx")))


def test_merged_cells_are_filled_and_unsaved_formulas_refused(saved):
    path = saved({"Data": [["reach_id", "date"], [7, "2021-01-01"], [None, "2021-01-08"]]}, "merged.xlsx")
    book = openpyxl.load_workbook(path)
    book.active.merge_cells("A2:A3")
    book.save(path)
    assert read(path).data["reach_id"].tolist() == ["7", "7"]
    with pytest.raises(InputError, match="cell B2 holds a formula with no saved value"):
        read(saved({"Data": [["date", "age"], ["2021-01-01", "=1+1"]]}, "formula.xlsx"))


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")
@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson"])
def test_gis_files(tmp_path, suffix):
    layer = gpd.GeoDataFrame(pd.DataFrame(ROWS[1:], columns=ROWS[0]), geometry=shapely.points([[X, Y], [X + 9, Y]]))
    path = tmp_path / f"Größe.{suffix}"
    layer.set_crs(26910).to_file(path, encoding="utf-8")
    table = read(path, crs="EPSG:26911")
    check_clean(table)
    assert table.data.crs == "EPSG:26910"
    if suffix == "shp":
        path.with_suffix(".prj").unlink()
        bare = read(path, crs="EPSG:26911")
        assert bare.checksum != table.checksum and bare.data.crs == "EPSG:26911"
        path.with_suffix(".dbf").unlink()
        with pytest.raises(InputError, match=r"lacks its \.dbf"):
            read(path)


@pytest.mark.parametrize("as_in_qgis", [False, True])
@pytest.mark.parametrize(("encoding", "stated"), [("utf-8", "UTF-8"), ("cp1252", "1252"), ("latin1", "88591")])
def test_a_shapefile_is_read_in_the_encoding_that_it_states(tmp_path, monkeypatch, encoding, stated, as_in_qgis):
    layer = gpd.GeoDataFrame({"date": ["2021-01-14"], "reach_id": ["@" * 9]}, geometry=[shapely.Point(X, Y)], crs=26910)
    layer.to_file(tmp_path / "a.shp")
    table = tmp_path / "a.dbf"
    table.write_bytes(table.read_bytes().replace(b"@" * 9, "Peña 1".encode(encoding).ljust(9)))
    (tmp_path / "a.cpg").write_text(stated)
    if as_in_qgis:
        monkeypatch.setenv("SHAPE_ENCODING", "")
    assert read(tmp_path / "a.shp").data["reach_id"].tolist() == ["Peña 1"]


def test_a_geopackage_gives_each_role_its_own_layer(tmp_path):
    path = tmp_path / "pack.gpkg"
    for name, reach in (("surveys", "1"), ("redds", "2")):
        row = {"reach_id": [reach], "date": ["2021-01-01"]}
        gpd.GeoDataFrame(row, geometry=[shapely.Point(X, Y)], crs=26910).to_file(path, layer=name)
    tables, _ = read_all(surveys=path, redds=path)
    assert [table.data["reach_id"].item() for table in tables.values()] == ["1", "2"]
    assert tables["surveys"].text_ids and not tables["surveys"].has_place


def test_gpx_waypoints_are_dated_by_local_time(saved):
    points = "".join(
        f'<wpt lat="40.5" lon="-124.1"><time>{time}</time><name>{name}</name><desc>coho</desc></wpt>'
        for name, time in (("a", "2021-01-05T18:00:00Z"), ("b", "2021-01-06T00:30:00Z"))
    )
    gpx = f'<?xml version="1.0"?><gpx version="1.1" creator="" xmlns="http://www.topografix.com/GPX/1/1">{points}</gpx>'
    table = read(saved(gpx, "day.gpx"), columns="species=desc")
    assert table.data[["redd_id", "species"]].values.tolist() == [["a", "coho"], ["b", "coho"]]
    assert (table.data["date"] == "2021-01-05").all()
    np.testing.assert_allclose(places(table), [[-124.1, 40.5]] * 2)


@pytest.mark.parametrize("name", ["a.gpkg", "a.xlsx", "a.geojson"])
def test_a_damaged_file(saved, name):
    with pytest.raises(InputError, match=r"(?i)save it again"):
        read(saved("PK\x03\x04 cut short" if name == "a.xlsx" else "{ cut short", name))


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
    "written",
    [
        ("2020-12-03", "2021/1/14"),
        ("12/3/2020", "1/14/2021"),
        ("03/12/20", "14/01/21"),
        ("3.12.2020", "14.1.2021"),
        ("3-Dec-20", "January 14, 2021"),
        ("Thursday, December 3rd, 2020", "14JAN2021"),
        ("2020-12-03T23:59:00-08:00", "1/14/2021 2:30 PM"),
        (44168, "44210.75"),
        (20201203, "20210114"),
    ],
)
def test_dates(written):
    assert days(written) == ["2020-12-03", "2021-01-14"]


def test_unclear_dates_are_asked_about():
    with pytest.raises(InputError, match=r"cannot be told apart in 0.*date_order"):
        days(["01/02/2021", "03/02/2021"])
    assert days(["01/02/2021"], date_order="day_first") == ["2021-02-01"]
    assert days(["01/02/2021"], date_order="month_first") == ["2021-01-02"]
    with pytest.raises(InputError, match="mix two orders"):
        days(["13/01/2021", "01/14/2021"])
    with pytest.raises(InputError, match="year may come first or last"):
        days(["21-11-05", "21-11-19"])
    assert days(["21-11-05"], date_order="year_first") == ["2021-11-05"]
    with pytest.raises(InputError, match="swapped day and month"):
        days([dt.datetime(2020, 3, 12), "14/12/2020", "28/12/2020"])
    for bad in ("2-Jan", "Jan 2021", "2021-02-30", 7, "0021-01-01"):
        with pytest.raises(InputError, match="is not a date"):
            days([bad])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('size,n\n"1,234",1\n"-1,234.5",1\n', [1234, -1234.5]),
        ("size;n\n1.234;1\n2,5;1\n", [1234, 2.5]),
        ("size;n\n1,234;1,5\n", [1.234]),
        ("size;n\n1.234;1.5\n", [1.234]),
        ("size,n\n\u22123,1\n1 234,1\n1e-3,1\n", [-3, 1234, 0.001]),
    ],
)
def test_numbers(saved, text, expected):
    assert read(saved(text), VALUE).data["size"].tolist() == expected


def test_an_unclear_decimal_mark_is_asked_about(saved):
    path = saved("size;n\n1,234;1\n")
    with pytest.raises(InputError, match="Set decimal_mark"):
        read(path, VALUE)
    assert [read(path, VALUE, decimal_mark=mark).data["size"].item() for mark in ("point", "comma")] == [1234, 1.234]
    with pytest.raises(InputError, match="inf is not a finite number"):
        read(saved("size,n\ninf,1\n"), VALUE)


@pytest.mark.parametrize(
    ("header", "cell", "options", "centimetres"),
    [
        ("PotLength (in)", 10, {}, 25.4),
        ("pot_length_ft", 2, {}, 60.96),
        ("POTLENGTHM", 1.5, {}, 150),
        ("pot_length_cm", "2 ft", {}, 60.96),
        ("L (inches)", 10, {"columns": "pot_length_cm=L (inches)"}, 25.4),
        ("pot_length", 10, {"units": "sizes=in"}, 25.4),
    ],
)
def test_units_of_sizes(header, cell, options, centimetres):
    table = read(pd.DataFrame({"date": ["2021-01-01"], header: cell}), **options)
    assert table.data["pot_length_cm"].item() == pytest.approx(centimetres)


def test_lengths_in_miles_and_in_no_stated_unit():
    tables, notes = read_all(frame=pd.DataFrame({"reach_id": [1], "Length (miles)": 2}))
    assert tables["frame"].data["length_m"].item() == pytest.approx(3218.688) and "from mi to m" in notes
    assert "taken as m" in read_all(frame=pd.DataFrame({"reach_id": [1], "Length": 2}))[1]
    with pytest.raises(InputError, match="not a measured column"):
        read_all(frame=pd.DataFrame({"reach_id": [1], "Length": 2}), units="lenght=mi")


def test_a_mapping_wins_and_a_rival_header_is_named():
    data = pd.DataFrame({"date": ["2021-01-01"], "SurveyDate": "2021-01-02", "reach_id": 1, "Site": 2})
    table = read(data, columns={"reach_id": "site"})
    assert table.data[["reach_id", "reach_id_original"]].values.tolist() == [["2", 1]]
    assert 'not "SurveyDate", which differs' in table.notes
    assert "reach_id" not in read(data, columns={"reach_id": ""})
    for wrong, message in (("reach_id=Place", "no input has that pair"), ("reach=Site", "which is none of")):
        with pytest.raises(InputError, match=message):
            read(data, columns=wrong)


def test_reach_ids_take_the_spelling_of_the_frame():
    frame = pd.DataFrame({"reach_id": ["007", "MIL 1", "1.10", "1.1"], "subreach_of": [None, 7.0, None, None]})
    surveys = pd.DataFrame({"reach_id": [7, 7.0, " 7 ", "7.0", "mil1", "1.10"], "date": "2021-01-01"})
    tables, _ = read_all(surveys=surveys, frame=frame)
    assert tables["surveys"].data["reach_id"].tolist() == ["007"] * 4 + ["MIL 1", "1.10"]
    assert tables["frame"].data["subreach_of"].tolist() == [None, "007", None, None]


def test_a_frame_may_tell_spellings_apart():
    frame = pd.DataFrame({"reach_id": ["7", "007"]})
    surveys = pd.DataFrame({"reach_id": ["007", "7"], "date": "2021-01-01"})
    assert read_all(frame=frame, surveys=surveys)[0]["surveys"].data["reach_id"].tolist() == ["007", "7"]
    with pytest.raises(InputError, match="07 could be any of 7, 007"):
        read_all(frame=frame, surveys=surveys.assign(reach_id="07"))
    with pytest.raises(InputError, match=r"rows 1, 2.*names more than one reach"):
        read_all(frame=pd.DataFrame({"reach_id": [7, 7]}))


def test_species_and_their_frames():
    written = ["COHO SALMON", "O. kisutch", "SH", "O. mykiss", "SALMONID SP", "Unknown", "Kokanee", "46.6"]
    assert column(written, "species").tolist() == [
        "coho",
        "coho",
        "steelhead",
        "steelhead",
        None,
        None,
        "kokanee",
        None,
    ]
    assert "chinok=chinook" in read(pd.DataFrame({"date": ["2021-01-01"], "species": "Chinok"})).notes
    frame = pd.DataFrame({"reach_id": [1], "In Coho": "Y", "in_steelhe": 0, "in_stream": "Mill Creek"})
    data = read_all(frame=frame)[0]["frame"].data
    assert data[["in_coho", "in_steelhead", "in_stream"]].values.tolist() == [[True, False, "Mill Creek"]]


def test_a_programmes_own_codes():
    assert column(["NR", "SV", "NV", "1 - New", 3.0], "age").tolist() == [1, 2, 4, 1, 3]
    assert column([2, 3, 4, 5], "age", codes={"age": {2: 1, 3: 2, 4: 3, 5: 4}}).tolist() == [1, 2, 3, 4]
    assert column(["ss", "SH", "NA"], "species", codes="SS=Coho, SH=chum, NA=pink").tolist() == ["coho", "chum", "pink"]
    assert column(["M1"], "reach_id", codes="reach_id.M1=MIL 1").tolist() == ["MIL 1"]
    with pytest.raises(InputError, match="Give an age from 1 to 5"):
        column(["A"], "age", codes="age.A=9")


def test_placeholders_are_visits(saved):
    rows = ["1,,,NO FISH", "2,,-9999,DUMMY REDD", "3,No redds,,", "4,,,", "5,a,1,NO FISH", "6,,,unknown"]
    table = read(saved("reach_id,redd_id,age,species,date\n" + "".join(f"{row},2021-01-01\n" for row in rows)))
    assert table.empty_visits["reach_id"].tolist() == ["1", "2", "3", "4"]
    assert table.data["reach_id"].tolist() == ["5", "6"] and len(table.aside) == 4


@pytest.mark.parametrize(
    ("longitude", "latitude"),
    [
        (-120.5, 37.75),
        (120.5, 37.75),
        (37.75, -120.5),
        (37.75, 120.5),
        ("120-30-00.0", "37-45-00"),
        ("120°30'00\"W", "37°45'00\"N"),
        ("W 120 30.0", "N 37 45.0"),
        ("120* 30' 0\"", "37,75"),
    ],
)
def test_degrees(longitude, latitude):
    data = pd.DataFrame({"date": "2021-01-01", "Long": [longitude, 0], "Lat": [latitude, 0]})
    np.testing.assert_allclose(places(read(data)), [[-120.5, 37.75], [np.nan, np.nan]])


@pytest.mark.parametrize("point", [(141.5, 43.2), (10.4, 63.4), ("127.5 E", 37.5), (172.0, -43.5)])
def test_a_true_east_longitude_stays_east(point):
    assert places(read(pd.DataFrame({"date": ["2021-01-01"], "lon": point[0], "lat": point[1]})))[0, 0] > 0


@pytest.mark.parametrize("header", ["UTM Zone", "zone"])
def test_two_utm_zones_in_one_table(header):
    true = gpd.GeoSeries(shapely.points([[-120.01, 39], [-119.99, 39]]), crs=4326)
    west, east = true.to_crs(32610)[0], true.to_crs(32611)[1]
    data = pd.DataFrame({"date": "2021-01-01", "UTME": [west.x, east.x], "UTMN": [west.y, east.y], header: ["10S", 11]})
    np.testing.assert_allclose(places(read(data)), [[-120.01, 39], [-119.99, 39]])


def test_the_system_of_bare_coordinates():
    redds = pd.DataFrame({"date": "2021-01-01", "x": [X + 5, Y], "y": [Y, X + 5], "zone": [1, 2]})
    assert read(redds).data.crs is None
    for frame in (line_frame(), line_frame().to_crs(4326), line_frame().to_crs(2225)):
        tables, notes = read_all(redds=redds, frame=frame)
        np.testing.assert_allclose(places(tables["redds"], 26910), [[X + 5, Y]] * 2, atol=2)
        assert "row 2: the two coordinates are swapped" in notes
    assert read(redds.assign(x=-123.01, y=40.6), crs="EPSG:26910").data.crs == "EPSG:4326"
    with pytest.raises(InputError, match="in degrees, but the coordinates are not"):
        read(redds, crs="EPSG:4326")
    with pytest.raises(InputError, match="too large for degrees"):
        read(redds.rename(columns={"x": "longitude", "y": "latitude"}))
    with pytest.raises(InputError, match="its coordinates are not degrees"):
        read_all(frame=line_frame().set_crs(4326, allow_override=True))


def test_rows_may_have_either_kind_of_coordinates():
    data = pd.DataFrame({"date": "2021-01-01", "UTME": [None, X], "UTMN": [None, Y], "lon": [-123, None]})
    np.testing.assert_allclose(places(read(data.assign(lat=[40.65, None]))), [[-123, 40.65]] * 2, atol=0.01)


def test_a_local_grid_may_start_at_zero():
    frame = read_all(frame=pd.DataFrame({"reach_id": [1, 2], "easting": [0, 1000], "northing": 0}))[0]["frame"]
    assert frame.data.geometry.x.tolist() == [0, 1000] and frame.data.crs is None


def test_the_kind_of_geometry_is_checked():
    with pytest.raises(InputError, match="must be points, not lines"):
        read(line_frame().assign(date="2021-01-01"))
    with pytest.raises(InputError, match="must be lines, not points"):
        read(line_frame().set_geometry(line_frame().centroid), replace(standard.FRAME, place="line"))


@pytest.mark.parametrize(
    ("headers", "options"),
    [
        ("Date 1,Age 1,Date 2,Age 2,Date 3,Age 3", {}),
        ("Date,Age,Date2,Age2,Date3,Age3", {"columns": "redds.date=Date, redds.age=Age"}),
        ("Date,Age,Date,Age,Date,Age", {}),
        ("Visit 1 Date,Visit 1 Age,Visit 2 Date,Visit 2 Age,Visit 3 Date,Visit 3 Age", {}),
        ("Day_1,State_1,Day_2,State_2,Day_3,State_3", {"columns": "date=Day, age=State"}),
        ("Date 1,Age 1,Date 2,Age 2,Date 3,Age 3", {"columns": "date=Date 1, age=Age 1"}),
    ],
)
def test_revisits_across_columns(saved, headers, options):
    rows = "coho,90,80,1/2/2021,1,1/16/2021,2,1/30/2021,4\nSH,,,,,1/16/2021,1,,\nTotal,90,80,,,,,,\n"
    table = read(saved(f"species,tail_width_1,tail_width_2,{headers}\n{rows}"), **options)
    data = table.data.sort_values(["redd_id", "date"])
    assert list(zip(data["species"], data["date"].dt.day, data["age"])) == [
        ("coho", 2, 1),
        ("coho", 16, 2),
        ("coho", 30, 4),
        ("steelhead", 16, 1),
    ]
    assert data["redd_id"].nunique() == 2 and data["tailspill_width2_cm"].iloc[0] == 80
    assert table.row_numbers(data.index) == [2, 2, 2, 3] and data.index.is_unique


@pytest.mark.parametrize(
    ("headers", "options"),
    [
        ("52,53-1,2", {"week_year": 2021}),
        ("Week 52,Week 1,Week 2", {"week_year": 2021}),
        ("12/29/21,1/5/22,1/12/22", {}),
    ],
)
def test_counts_by_week_across_columns(saved, headers, options):
    table = read(saved(f"reach,{headers},Total\nA,3,NULL,0,3\nB,,,,\nC,,5,,5\nTotal,3,5,0,8\n"), COUNTS, **options)
    data = table.data.sort_values(["reach_id", "date"])
    assert list(zip(data["reach_id"], data["date"].astype(str), data["count"])) == [
        ("A", "2021-12-29", 3),
        ("A", "2022-01-12", 0),
        ("C", "2022-01-05", 5),
    ]
    assert table.rows_read == len(data) + len(table.aside)


def test_a_second_date_alone_is_not_a_revisit():
    data = pd.DataFrame({"reach_id": [1], "date": "2021-01-01", "date.1": "2021-01-05", "count": 3})
    assert len(read(data, COUNTS).data) == len(read(data.drop(columns="count")).data) == 1
    visits = pd.DataFrame({"reach_id": [1, 2], "Visit 1": "2021-01-01", "Visit 2": ["2021-01-09", None]})
    assert read(visits, standard.SURVEYS).data["reach_id"].tolist() == ["1", "2", "1"]


def test_a_tally_stands_for_so_many_redds():
    table = read(pd.DataFrame({"reach_id": [1, 2], "date": "2021-01-01", "new_redds": [3, 0]}))
    assert table.data["reach_id"].tolist() == ["1"] * 3 and table.empty_visits["reach_id"].tolist() == ["2"]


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


def test_limits(saved, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="characters in one row, and the limit is 1,000,000"):
        read(saved("date,note\n2021-01-01," + "x" * 1_000_001))
    with pytest.raises(InputError, match="the limit is 2,000"):
        read(saved("date" + ",x" * 2000 + "\n2021-01-01\n"))
    with pytest.raises(InputError, match="rows, and the limit is 5,000,000"):
        read(saved("date\n" + "1\n" * 5_000_001))
    monkeypatch.setattr("reddframe.records.files.workbooks.MAX_UNPACKED_BYTES", 10_000)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 10_001)
    with pytest.raises(InputError, match="bytes once unpacked"):
        read(tmp_path / "big.xlsx")
