"""Cases for the contract that give the inputs and methods which the tools' small cases leave out."""

import geopandas as gpd
import numpy as np
import pandas as pd
import rasterio
from shapely import LineString, Point, box

EAST, NORTH = 420_000, 4_450_000


def fuller_cases(small):
    """Write inputs in `fuller`, in the folder of the small cases, and give each case's tool and arguments by name."""
    histories = {name: small["estimate_carcasses"][name] for name in ("histories", "chops")}
    frame, redds = _frame_inputs(), _redd_inputs(small["estimate_redds"])
    sampled = {
        "frame": small["estimate_auc"]["frame"],
        "sample": _saved("live_sample", {"reach_id": list("ABC"), "weight": [1, 2, 3]}),
    }
    changes = _saved(
        "changes", {"reach_id": ["R03", "R07"], "status": ["refused", "out_of_target"], "reason": ["Gate", "Dry"]}
    )
    draw = {name: small["update_sample"][name] for name in ("sample", "crs")}
    classes = _saved("classes", {"species": "coho", "min_area_m2": [0, 3], "females": [0.5, 1]})
    return {
        "build_frame": frame,
        "assign_species": {name: redds[name] for name in ("redds", "training")},
        "estimate_redds": redds | {"seed": 1},
        "estimate_index": redds | {"classes": classes, "males_per_female": 1.2},
        "estimate_index-given": redds | {"efficiency_from": "given", "efficiency": 0.7, "efficiency_se": 0.05},
        "estimate_auc": small["estimate_auc"] | sampled,
        "estimate_efficiency": {"method": "solution", "escapement": 80, "residence_days": 12, "fish_days": 300},
        "estimate_recaptures": histories | {"seed": 1},
        "update_sample": draw | {"changes": changes},
    }


def _saved(name, columns, places=None):
    if places is None:
        pd.DataFrame(columns).to_csv(path := f"fuller/{name}.csv", index=False)
    else:
        gpd.GeoDataFrame(columns, geometry=places, crs=26910).to_file(path := f"fuller/{name}.gpkg")
    return path


def _height(x, y):
    """A valley that climbs 1% eastwards, and 12% from 7 km on."""
    return 20 + 0.01 * x + 0.11 * np.maximum(x - 7000, 0) + 0.02 * np.abs(y)


def _frame_inputs():
    courses = {
        "Elk River": [(x, 0) for x in range(0, 9001, 500)],
        "Alder Creek": [(3000 + step * 400, step * 600) for step in range(6)],
        "Bear Creek": [(5000 + step * 300, -step * 600) for step in range(6)],
    }
    lines = [LineString([(EAST + x, NORTH + y, _height(x, y) + 0.002 * x) for x, y in own]) for own in courses.values()]
    columns = {"stream_name": list(courses), "gradient": [0.02, 0.03, 0.1], "drainage_km2": [90, 12, 7]}
    x, y = np.meshgrid(np.arange(-450, 9500, 100), np.arange(3450, -3500, -100))
    grid = rasterio.Affine(100, 0, EAST - 500, 0, -100, NORTH + 3500)
    with rasterio.open("fuller/dem.tif", "w", "GTiff", *x.shape[::-1], 1, "EPSG:26910", grid, "float32") as dem:
        dem.write(_height(x, y).astype("float32"), 1)
    marks = {
        "outlets": Point(EAST + 300, NORTH),
        "landmarks": Point(EAST + 1700, NORTH + 10),
        "distribution": box(EAST, NORTH - 100, EAST + 4000, NORTH + 100),
        "additions": Point(EAST + 7600, NORTH),
        "removals": Point(EAST + 4600, NORTH + 2400),
    }
    layers = {name: _saved(name, {"name": [name]}, [place]) for name, place in marks.items()}
    rules = {"species": ["chinook", "coho"], "max_gradient": 0.08, "min_drainage_km2": {"chinook": 10, "coho": 2}}
    return {"streams": _saved("streams", columns, lines), "dem": "fuller/dem.tif", **layers, **rules}


def _redd_inputs(small):
    """The small case of `estimate_redds` with sizes, flags that are missed, conditions, a sample and training."""
    rng = np.random.default_rng(1)
    redds = gpd.read_file(small["redds"])
    redds = redds[(redds["age"] != 2) | (rng.random(len(redds)) < 0.8)]
    sizes = {"pot_length": 130, "pot_width": 100, "tailspill_length": 170, "tailspill_width1": 90, "pot_substrate": 6}
    scale = rng.lognormal(0, 0.35, len(redds))
    redds = redds.assign(**{f"{name}_cm": (size * scale).round() for name, size in sizes.items()})
    known = redds[redds["species"] != "unknown"].iloc[::2]
    training = known.assign(date=known["date"].astype(str).str.replace("202", "201"), redd_id="T" + known["redd_id"])
    surveys = pd.read_csv(small["surveys"])
    conditions = {"discharge_m3s": rng.uniform(0.2, 2, len(surveys)), "visibility_m": rng.uniform(0.5, 2, len(surveys))}
    drawn = {"reach_id": surveys["reach_id"].unique(), "weight": [2, 3] * 4, "draw_method": "grts"}
    return {
        "frame": small["frame"],
        "surveys": _saved("surveys", surveys.assign(**conditions).round(2)),
        "redds": _saved("redds", redds.drop(columns="geometry"), redds.geometry),
        "sample": _saved("sample", drawn),
        "training": _saved("training", training.drop(columns="geometry"), training.geometry),
    }
