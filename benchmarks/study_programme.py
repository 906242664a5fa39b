"""Bias and coverage over simulated twelve-year programmes whose frame changes, as a Markdown table.

    python benchmarks/study_programme.py [--programmes 250] [--first-seed 1] [--keep results.csv]

Every step goes through the public tools. Redds are built at spots along the streams, which know nothing of reaches,
and crews walk the lines of the year's field pack, so a reach that is lost, doubled or misplaced shows in the totals.
Runs, storms, visits and the identification of species are those of the base scenario of `study_redds.py`.
"""

from __future__ import annotations

import argparse
import sys
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from redd_seasons_simulated import SPECIES, Scenario, Simulated, as_tables, surveyed

import reddframe

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.rivers import CRS, ORIGIN, dendritic

YEARS = range(2021, 2033)
DAM_OUT, SLIDE, SPLITS = 2025, 2030, (2023, 2028)
PERIODS = {"Before the dam comes out": YEARS[0], "After it": DAM_OUT, "After the slide": SLIDE}
REFUSAL = 0.05  # the chance that an owner refuses, for each reach and year
SPOTS = 10  # to a line of about 1.2 km
RICHER = 2.0  # the density of redds above the dam, as a multiple of that below


@dataclass(frozen=True)
class Basin:
    """Streams, and the spots on them at which redds can be built."""

    streams: gpd.GeoDataFrame
    dam: shapely.Point
    slide: shapely.Point
    spots: np.ndarray
    line: np.ndarray  # of each spot, as are the rest
    above_dam: np.ndarray
    above_slide: np.ndarray
    habitat: np.ndarray  # by species too


def make_basin(rng: np.random.Generator) -> Basin:
    """Grow about 220 km of streams, with a dam that shuts off about a fifth and a slide about a fifteenth."""
    streams, down = dendritic(190, int(rng.integers(2**31)))
    streams = streams.set_geometry(streams.scale(2, 2, origin=tuple(ORIGIN)))
    lines, above = streams.geometry.to_numpy(), np.eye(len(down), dtype=bool)
    for row in range(len(down) - 1, 0, -1):
        above[down[row]] |= above[row]
    share = above.mean(axis=1)
    dam = np.abs(share - 0.2).argmin()
    slide = np.where(above[dam] | above[:, dam], np.inf, np.abs(share - 0.07)).argmin()
    line, along = np.repeat(np.arange(len(lines)), SPOTS), np.tile((np.arange(SPOTS) + 0.5) / SPOTS, len(lines))
    spots = shapely.line_interpolate_point(lines[line], along, normalized=True)
    # Lines are drawn downstream, and each barrier is half way along one.
    above_dam, above_slide = (above[own][line] & ((line != own) | (along < 0.5)) for own in (dam, slide))
    waves = shapely.get_coordinates(spots) @ rng.normal(0, 1 / 2500, (2, 120)) + rng.uniform(0, 2 * np.pi, 120)
    patches = np.cos(waves).reshape(-1, 4, 30).sum(axis=2) * np.sqrt(2 / 30)
    habitat = np.exp(0.45 * patches[:, :1] + 0.4 * patches[:, 1:]) * np.where(above_dam, RICHER, 1)[:, None]
    barriers = shapely.line_interpolate_point(lines[[dam, slide]], 0.5, normalized=True)
    return Basin(streams, *barriers, spots, line, above_dam, above_slide, habitat / habitat[~above_dam].sum(axis=0))


def programme(seed: int, census: bool = False) -> pd.DataFrame:
    """Run one programme, and give each season's and species' estimate beside the truth.

    `expanded` is what the weights make of the redds truly built in the reaches walked: the design's part alone. With
    `census`, every reach is walked and nobody refuses, so that it must be the truth itself.
    """
    rng = np.random.default_rng(seed)
    basin = make_basin(rng)
    frame = _built(basin, YEARS[0])
    design = {"n": _units(frame)} if census else {"n": 24, "panels": {1: 50, 3: 50}, "first_year": YEARS[0]}
    sample = reddframe.draw_sample(frame, seed=seed, **design).sample
    seasons = []
    for year in YEARS:
        if year in SPLITS:
            frame = _split(frame, sample, rng)
            sample = reddframe.update_sample(sample, frame=frame).sample
        if year in (DAM_OUT, SLIDE):
            before, frame = _units(frame), _built(basin, year, previous=frame)
            more = {"add_reaches": _units(frame) - before if census else 6, "seed": seed} if year == DAM_OUT else {}
            sample = reddframe.update_sample(sample, frame=frame, first_year=year, reason="Slide", **more).sample
        due = reddframe.select_reaches(sample, year=year).reaches
        if refused := due["reach_id"][rng.random(len(due)) < REFUSAL * (not census)].tolist():
            sample = reddframe.update_sample(sample, refused=refused, reason="No permission").sample
            due = reddframe.select_reaches(sample, year=year).reaches
        seasons.append(_season(basin, year, reddframe.make_field_pack(due, frame=frame).reaches, rng))

    surveys, redds, walked, truth = (pd.concat(tables, ignore_index=True) for tables in zip(*seasons))
    made = reddframe.estimate_redds(
        frame, surveys, redds, sample=sample, method="calibrated", candidates=list(SPECIES), seed=seed
    )
    totals, reaches = (own.assign(year=own["season"].str[:4].astype(int)) for own in (made.totals, made.reaches))
    weighed = walked.merge(reaches[["year", "species", "reach_id", "weight"]])
    expanded = (weighed["built"] * weighed["weight"]).groupby([weighed["year"], weighed["species"]]).sum()
    results = truth.merge(totals[["year", "species", "estimate", "lower", "upper"]], how="left")
    return results.join(expanded.rename("expanded"), on=["year", "species"]).assign(seed=seed)


def _units(frame: gpd.GeoDataFrame) -> int:
    return int(frame["subreach_of"].isna().sum())


def _points(*places: shapely.Point, **columns: object) -> gpd.GeoDataFrame:
    return gpd.GeoDataFrame(columns, index=range(len(places)), geometry=list(places), crs=CRS)


def _built(basin: Basin, year: int, **options: object) -> gpd.GeoDataFrame:
    if year < DAM_OUT or year >= SLIDE:
        options["barriers"] = _points(basin.dam if year < DAM_OUT else basin.slide)
    return reddframe.build_frame(basin.streams, outlets=_points(shapely.Point(ORIGIN)), **options).frame


def _split(frame: gpd.GeoDataFrame, sample: pd.DataFrame, rng: np.random.Generator) -> gpd.GeoDataFrame:
    """Split four reaches of the base and four others, as at a change of owner."""
    units = frame[frame["subreach_of"].isna()]
    drawn = units["reach_id"].isin(sample["reach_id"][sample["status"] == "base"]).to_numpy()
    rows = np.concatenate(
        [rng.choice(np.flatnonzero(own), 4, replace=False) for own in (drawn, ~drawn) if own.sum() > 3]
    )
    places = shapely.line_interpolate_point(
        units.geometry.to_numpy()[rows], rng.uniform(0.3, 0.7, len(rows)), normalized=True
    )
    edits = _points(*places, action="split", reach_id=units["reach_id"].to_numpy()[rows])
    return reddframe.edit_frame(frame, edits=edits).frame


def _season(basin: Basin, year: int, pack: gpd.GeoDataFrame, rng: np.random.Generator) -> tuple[pd.DataFrame, ...]:
    """Build a season's redds and walk the pack. Give the surveys, the sightings and the truth by unit and in all."""
    scenario = Scenario()
    shut = (basin.above_dam & (year < DAM_OUT)) | (basin.above_slide & (year >= SLIDE))
    luck = rng.gamma(3, 1 / 3, (len(basin.streams), len(SPECIES)))[basin.line] * rng.lognormal(0, 0.3, len(SPECIES))
    built = rng.poisson(np.array(scenario.redds) * basin.habitat * luck * ~shut[:, None])
    spot, reach = shapely.STRtree(pack.geometry.to_numpy()).query_nearest(basin.spots, 1, all_matches=False)
    by_reach = np.column_stack([np.bincount(reach, own[spot], len(pack)) for own in built.T]).astype(int)

    rows, places = np.arange(len(pack)), np.zeros((len(pack), 2))
    visits, first, later = surveyed(scenario, places, by_reach, rows, rng)
    tables = as_tables(Simulated(built.sum(axis=0), places, rows, visits, first, later, first[:0]))
    ids, shift = pack["reach_id"].to_numpy(), pd.Timedelta(days=365 * (year - YEARS[0]))
    surveys, redds = (
        own.assign(reach_id=ids[own["reach_id"] - 1], date=own["date"] + shift)
        for own in (tables["surveys"], tables["redds"].drop(columns=["easting", "northing"]))
    )
    units = pack["subreach_of"].fillna(pack["reach_id"]).to_numpy(dtype=int).repeat(len(SPECIES))
    walked = pd.DataFrame({"year": year, "species": SPECIES * len(pack), "reach_id": units, "built": by_reach.ravel()})
    return surveys, redds, walked, pd.DataFrame({"year": year, "species": SPECIES, "truth": built.sum(axis=0)})


def summary(results: pd.DataFrame) -> dict[str, tuple[float, float]]:
    """Give each figure with its Monte Carlo standard error. Programmes are independent, and their seasons are not."""
    covered = (results["lower"] <= results["truth"]) & (results["truth"] <= results["upper"])
    sums = results.assign(covered=covered, totals=1).drop(columns="species").groupby("seed").sum()

    def ratio(above: str, below: str, less: float) -> tuple[float, float]:
        value = sums[above].sum() / sums[below].sum()
        return value - less, (sums[above] - value * sums[below]).sem() / sums[below].mean()

    return {
        "bias": ratio("estimate", "truth", 1),
        "design": ratio("expanded", "truth", 1),
        "coverage": ratio("covered", "totals", 0),
    }


def main() -> None:
    """Print a row for all totals, each period and each species."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programmes", type=int, default=250)
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="a CSV file of the results so far, from which a run carries on")
    given = parser.parse_args()
    seeds = range(given.first_seed, given.first_seed + given.programmes)
    done = dict(list(pd.read_csv(given.keep).groupby("seed"))) if given.keep and given.keep.exists() else {}
    for seed in (seed for seed in seeds if seed not in done):
        done[seed] = programme(seed)
        if given.keep:
            done[seed].to_csv(given.keep, mode="a", header=not given.keep.exists(), index=False)
    results = pd.concat([done[seed] for seed in seeds])
    period = np.searchsorted(list(PERIODS.values()), results["year"], side="right") - 1
    parts = {"All": results} | {name: results[period == k] for k, name in enumerate(PERIODS)}
    print("| Totals | Bias | Bias of the design alone | Coverage |\n|---|--:|--:|--:|")
    for name, part in (parts | {name.title(): results[results["species"] == name] for name in SPECIES}).items():
        cells = (
            f"{value:{'' if figure == 'coverage' else '+'}.1%} ± {100 * error:.1f}"
            for figure, (value, error) in summary(part).items()
        )
        print(f"| {name} | {' | '.join(cells)} |")
    print(f"\n{len(seeds)} programmes; {results['estimate'].isna().sum()} of {len(results):,} totals were not given.")


if __name__ == "__main__":
    main()
