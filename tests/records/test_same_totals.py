"""However the example's records are ordered, spelled, projected or saved, every total is the same."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

import reddframe
from reddframe import cli

NUMBERS = ["estimate", "se", "lower", "upper"]


@pytest.fixture(scope="module")
def tables(example):
    """The first season in eight reaches."""
    surveys, redds = (pd.read_csv(example / f"{name}.csv") for name in ("surveys", "redds"))
    end = str(pd.Timestamp(surveys["date"].min()) + pd.Timedelta(days=270))
    surveys = surveys[surveys["date"] < end]
    frame = gpd.read_file(example / "frame.gpkg")
    units = frame.set_index("reach_id")["subreach_of"].fillna(frame.set_index("reach_id", drop=False)["reach_id"])
    kept = units.index[units.isin(np.unique(units[surveys["reach_id"]])[:8])]
    redds = redds[(redds["date"] < end) & redds["reach_id"].isin(kept)]
    return {"frame": frame, "surveys": surveys[surveys["reach_id"].isin(kept)], "redds": redds}


def totals(**arguments):
    result = reddframe.estimate_redds(**{"crs": "EPSG:26910", **arguments}, seed=1, replicates=30)
    return result.totals.set_index(["season", "species"])[NUMBERS]


@pytest.fixture(scope="module")
def expected(tables):
    found = totals(**tables)
    assert len(found) == 3 and (found["estimate"] > 0).all()
    return found


def as_layer(redds):
    points = gpd.points_from_xy(redds["easting"], redds["northing"], crs=26910)
    return gpd.GeoDataFrame(redds.drop(columns=["easting", "northing"]), geometry=points)


def shuffled(table, rng):
    return table.iloc[rng.permutation(len(table)), rng.permutation(table.shape[1])]


@pytest.mark.parametrize("seed", range(4))
def test_order_spelling_and_coordinate_system_change_nothing(tables, expected, seed):
    rng = np.random.default_rng(seed)
    spellings = ("{:.0f}", "{:.1f}", "{:04.0f}", " {:.0f} ")
    systems = rng.choice([4326, 3857, 2225, 3310, 32610], 2)
    frame, redds = tables["frame"].to_crs(systems[0]), as_layer(tables["redds"]).to_crs(systems[1])
    frame = frame.assign(reach_id=frame["reach_id"].map(spellings[seed % 4].format))
    changed = {"frame": frame}
    for name, table in (("surveys", tables["surveys"]), ("redds", redds)):
        changed[name] = table.assign(reach_id=[rng.choice(spellings).format(reach) for reach in table["reach_id"]])
    found = totals(**{name: shuffled(table, rng) for name, table in changed.items()})
    pd.testing.assert_frame_equal(found, expected, rtol=1e-9)


@pytest.mark.parametrize("method", ["protocol", "calibrated"])
def test_order_changes_nothing_without_ids_or_reaches(tables, method):
    rng = np.random.default_rng(7)
    for lacking in ("redd_id", "reach_id"):
        own = {**tables, "redds": tables["redds"].drop(columns=lacking), "method": method}
        mixed = {**own, **{name: shuffled(own[name], rng) for name in tables}}
        pd.testing.assert_frame_equal(totals(**mixed), totals(**own), rtol=1e-9)


def dated(table, form):
    return table.assign(date=pd.to_datetime(table["date"]).dt.strftime(form))


def in_degrees(redds, write):
    points = as_layer(redds).to_crs(4326).geometry
    return redds.drop(columns=["easting", "northing"]).assign(Long=points.x.map(write), Lat=points.y.map(write))


def minutes_and_seconds(angle):
    if np.isnan(angle):
        return "-"
    minutes, seconds = divmod(abs(angle) * 3600, 60)
    return f"{minutes // 60:.0f}-{minutes % 60:.0f}-{np.floor(seconds * 1e4) / 1e4:.4f}"


def across(redds):
    turn = redds.groupby("redd_id").cumcount() + 1
    wide = redds.assign(turn=turn).pivot(index="redd_id", columns="turn", values=["date", "age"])
    wide.columns = [f"{name.title()} {number}" for name, number in wide.columns]
    return redds.drop(columns=["date", "age"]).replace("unknown", np.nan).groupby("redd_id").first().join(wide)


def with_placeholders(tables):
    """Every second visit is recorded only by the redd table."""
    visits = tables["surveys"].sort_values(["reach_id", "date"])
    return {"surveys": visits[::2], "redds": pd.concat([tables["redds"], visits[1::2].assign(species="NO FISH")])}


def save_csv(path, table, title="", foot="", encoding="utf-8", **options):
    path = path.with_suffix(".csv")
    path.write_bytes((title + table.to_csv(index=False, **options) + foot).encode(encoding))
    return path


def save_excel(path, table):
    path = path.with_suffix(".xlsx")
    table.assign(date=pd.to_datetime(table["date"])).to_excel(path, index=False, startrow=2, startcol=1)
    return path


def save_layer(suffix):
    def save(path, table):
        if "easting" not in table:
            return save_csv(path, table)
        as_layer(table).to_crs(4326).to_file(path.with_suffix(suffix))
        return path.with_suffix(suffix)

    return save


CRYPTIC = {"reach_id": "Location Code", "date": "SurveyDate", "easting": "UTME", "northing": "UTMN", "age": "ReddAge"}
WORDS = {"coho": "O. kisutch", "steelhead": "SH", "chinook": "CHINOOK SALMON", "unknown": "SALMONID SP"}
FORMS = {
    "UTF-16 with tabs": lambda path, table: save_csv(path, table, encoding="utf-16", sep="\t"),
    "European": lambda path, table: save_csv(
        path, dated(table, "%d.%m.%Y"), "Frayères\r\n\r\n", "", "cp1252", sep=";", decimal=",", lineterminator="\r\n"
    ),
    "US with totals": lambda path, table: save_csv(
        path, dated(table, "%m/%d/%y %H:%M").rename(columns=CRYPTIC), foot="\nTotal,99\n", na_rep="-9999"
    ),
    "words": lambda path, table: save_csv(path, dated(table, "%d %b %Y").replace(WORDS), na_rep="NA"),
    "Excel": save_excel,
    "GeoPackage": save_layer(".gpkg"),
    "GeoJSON": save_layer(".geojson"),
    "shapefile": save_layer(".shp"),
}


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")
@pytest.mark.parametrize("form", FORMS)
def test_saving_again_changes_nothing(tables, expected, tmp_path, form):
    files = {name: FORMS[form](tmp_path / name, tables[name]) for name in ("surveys", "redds")}
    frame = tmp_path / ("frame.shp" if form == "shapefile" else "frame.gpkg")
    tables["frame"].to_file(frame)
    pd.testing.assert_frame_equal(totals(frame=frame, **files), expected, rtol=1e-9)


@pytest.mark.parametrize(
    "change",
    [
        pytest.param(lambda own: {"redds": in_degrees(own["redds"], abs)}, id="degrees without a minus"),
        pytest.param(lambda own: {"redds": in_degrees(own["redds"], minutes_and_seconds)}, id="minutes and seconds"),
        pytest.param(lambda own: {"redds": across(own["redds"])}, id="revisits across"),
        pytest.param(lambda own: {"redds": pd.concat([own["redds"], own["redds"][::5]])}, id="rows entered twice"),
        pytest.param(lambda own: {"crs": None}, id="no crs"),
        pytest.param(with_placeholders, id="placeholders"),
    ],
)
def test_recording_another_way_changes_nothing(tables, expected, change):
    pd.testing.assert_frame_equal(totals(**{**tables, **change(tables)}), expected, rtol=1e-9)


@pytest.mark.parametrize(
    ("command", "spoil", "words"),
    [
        ("estimate-redds", lambda own: {"surveys": own["surveys"][["date"]]}, ["no reach_id column", "with columns"]),
        ("estimate-redds", lambda own: {"surveys": own["surveys"][:1]}, ["never surveyed", "set unsurveyed"]),
        ("estimate-redds", lambda own: {"redds": own["redds"].assign(species="")}, ["species", "training"]),
        ("draw-sample", lambda own: {}, ["5,000", "frame"]),
    ],
)
def test_bad_input_names_cause_and_remedy_and_writes_nothing(tables, example, tmp_path, capsys, command, spoil, words):
    own = {**tables, **spoil(tables)}
    flags = [f"--{name}={save_csv(tmp_path / name, own[name])}" for name in ("surveys", "redds")]
    flags = ["--n=5000"] if command == "draw-sample" else flags
    assert cli.main([command, f"--frame={example / 'frame.gpkg'}", *flags, f"--out={tmp_path / 'out'}"]) == 2
    message = capsys.readouterr().err.replace("5000", "5,000")
    assert all(word in message for word in words) and not (tmp_path / "out").exists()
