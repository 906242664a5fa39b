"""Runs of the planning, totals and smaller redd tools in which as many columns as possible decide a figure."""

from functools import cache
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

import reddframe
from reddframe.engine import catalog
from support import cases, contract
from support.fuller_cases import fuller_cases

OWN = [
    "build_frame",
    "draw_sample",
    "plan_sample",
    "select_reaches",
    "update_sample",
    "make_field_pack",
    "estimate_gauc",
    "estimate_index",
    "assign_species",
    "compare_estimates",
    "estimate_total",
    "expand_total",
]
OTHERS = ("estimate_redds", "estimate_carcasses", "estimate_auc")  # which the fuller cases are built on


def header_cases(folder):
    """Give each case's arguments by name, with its tables as paths. A name is the tool's, then perhaps a dash."""
    with contract.inside(folder):
        small = {tool: cases.arguments(tool, Path(tool)) for tool in (*OWN, *OTHERS)}
        Path("fuller").mkdir()
        fuller = {f"{name}-fuller": own for name, own in fuller_cases(small).items() if name in OWN}
        found = {tool: small[tool] for tool in OWN} | fuller | _richer(small, fuller)
        return {name: {key: _absolute(value) for key, value in own.items()} for name, own in found.items()}


def _absolute(value):
    return str(Path(value).resolve()) if isinstance(value, str) and Path(value).is_file() else value


def _saved(name, table):
    table.to_csv(path := f"fuller/rich_{name}.csv", index=False)
    return path


def _richer(small, fuller):
    rng = np.random.default_rng(1)
    frame = pd.read_csv(small["draw_sample"]["frame"])
    frame = frame.assign(
        frame_order=rng.permutation(30),
        stratum=["river"] * 12 + ["creek"] * 18,
        subreach_of=[None] * 28 + ["R20", "R21"],
        census=["yes"] + ["no"] * 29,
        legacy=["no"] * 5 + ["yes"] + ["no"] * 24,
    )
    updated = reddframe.update_sample(**small["update_sample"]).sample
    updated = pd.DataFrame(updated.drop(columns="geometry")).assign(redds=rng.poisson(6, len(updated)))
    ranged = pd.read_csv(small["estimate_index"]["frame"]).assign(in_coho=[1, 1, 1, 1, 0, 1, 1, 1, 0])
    past = pd.DataFrame({"reach_id": list("ABCDEFGHIJKL") * 2, "season": ["2021"] * 12 + ["2022"] * 12})
    past = past.assign(estimate=rng.poisson(9, 24), se=rng.uniform(1, 3, 24).round(1))
    past = past.assign(stratum=["river", "creek"] * 12, weight=[3, 8] * 12)
    trials = pd.DataFrame({"reported_redds": rng.integers(14, 22, 12), "true_visible_redds": rng.integers(18, 25, 12)})
    trials = trials.assign(experience=rng.integers(2, 40, 12), discharge_cfs=rng.integers(500, 1500, 12))
    trials = trials.assign(thalweg_cv_pct=rng.integers(30, 50, 12), length_m=rng.integers(2000, 6000, 12))
    runs = pd.DataFrame({"season": ["2021", "2021", "2022", "2022"], "species": ["coho", "chinook"] * 2})
    totals = runs.assign(quantity="females", estimate=[900, 400, 700, 300])
    totals = totals.assign(lower=totals["estimate"] - 90, upper=totals["estimate"] + 130, confidence=0.9)
    flights = pd.concat([runs] * 2).assign(redds_inside=rng.integers(40, 60, 8), redds_outside=rng.integers(5, 30, 8))
    sexes = runs.assign(males=[40, 55, 61, 30], females=[50, 45, 39, 44])
    redds = fuller["estimate_index-fuller"]
    return {
        "draw_sample-rich": small["draw_sample"] | {"frame": _saved("frame", frame), "method": "stream_order"},
        "estimate_total-rich": {"sample": _saved("draw", updated), "value": "redds", "year": 2025, "variance": "srs"},
        "plan_sample-rich": {"reaches": _saved("past", past)},
        "estimate_gauc-rich": small["estimate_gauc"] | {"trials": _saved("trials", trials)},
        "estimate_index-rich": small["estimate_index"] | {"frame": _saved("ranged", ranged)},
        "estimate_index-conditions": {name: redds[name] for name in ("frame", "surveys", "redds")}
        | {"efficiency_from": "conditions"},
        "assign_species-sizes": {"redds": redds["redds"], "method": "logistic"},
        "expand_total-rich": {
            name: _saved(name, own) for name, own in (("totals", totals), ("flights", flights), ("sexes", sexes))
        },
    }


def tables_of(name, arguments):
    """Give a case's tables by parameter."""
    roles = [own.name for own in catalog.find(name.partition("-")[0]).inputs if own.name in arguments]
    return {role: _read(arguments[role]) for role in roles}


@cache
def _read(path):
    return pd.read_csv(path, dtype=str) if path.endswith(".csv") else gpd.read_file(path)


def run(name, arguments, role, table, folder):
    """Run a case with one table replaced, through a file of the kind that it had."""
    path = folder / Path(arguments[role]).name
    path.unlink(missing_ok=True)
    table.to_csv(path, index=False) if path.suffix == ".csv" else table.to_file(path)
    return getattr(reddframe, name.partition("-")[0])(**arguments | {role: str(path)})


FIGURES = {
    "build_frame": ("frame", "length_m|in_.*|subreach_of|downstream_id"),
    "draw_sample": ("sample", "reach_id|status|weight"),
    "plan_sample": ("needed", ".*"),
    "select_reaches": ("reaches", "reach_id|weight"),
    "update_sample": ("sample", "reach_id|status|weight"),
    "make_field_pack": ("reaches", "reach_id|subreach_of|replacement|start_.*"),
    "assign_species": ("redds", "row|species"),
    "compare_estimates": ("estimates", "season|quantity|estimate|se|lower|upper"),
}


def figures(name, result):
    """Give what a user would take from a run."""
    output, columns = FIGURES.get(name.partition("-")[0], ("totals", "estimate|se|lower|upper"))
    table = pd.DataFrame(getattr(result, output)).filter(regex=f"^({columns})$")
    table = table.sort_values("row") if "row" in table else table  # redds are listed by reach, where they have one
    return table.round(6).astype(str).values.tolist()
