"""Repeated samples from Newaukum's mapped redds, whose total is known."""

import numpy as np
import pandas as pd

import reddframe

_SEASONS_A_RUN = 100


def population(folder, segments):
    """Give each reach, or each 500 m segment, with its stratum, length and the coho redds of 2019-2020."""
    frame = reddframe.build_frame(streams=folder / "Newaukum_CohoGRTS_SurveyFrame.shp").frame
    walked = pd.DataFrame({"reach_id": frame["reach_id"], "date": "2019-12-01"})
    mapped = reddframe.map_redds(frame=frame, redds=folder / "CohoRedds_2019.shp", surveys=walked)
    table = pd.DataFrame(mapped.segments if segments else mapped.reaches)
    frame = frame.set_index("reach_id")
    table["unit"] = table.index if segments else table["reach_id"].map(frame["subreach_of"]).fillna(table["reach_id"])
    units = table.groupby("unit").agg({"reach_id": "first", "length_m": "sum", "redds": "sum"})
    level = (units["reach_id"] if segments else units.index.to_series()).map(frame["level"])
    units["stratum"] = np.where(level <= frame["level"].min() + 1, "rivers", "creeks")
    return units.assign(reach_id=np.arange(len(units)), redds=units["redds"].round().astype(int)).reset_index(drop=True)


def repeated_totals(units, n, samples, seed, **options):
    """Estimate from stratified random samples of about n units. Each poses as a season, so that one run does many."""
    random = np.random.default_rng(seed)
    strata = [members.index.to_numpy() for _, members in units.groupby("stratum")]
    totals = []
    for start in range(0, samples, _SEASONS_A_RUN):
        visits = []
        for year in range(1920, 1920 + min(_SEASONS_A_RUN, samples - start)):
            drawn = [random.choice(ids, max(2, round(n * len(ids) / len(units))), replace=False) for ids in strata]
            visits.append(pd.DataFrame({"reach_id": np.concatenate(drawn), "date": f"{year}-12-01"}))
        surveys = pd.concat(visits, ignore_index=True)
        redds = surveys.loc[surveys.index.repeat(units["redds"][surveys["reach_id"]])].assign(species="coho")
        result = reddframe.estimate_index(
            frame=units.drop(columns="redds"), surveys=surveys, redds=redds, females_per_redd="one", **options
        )
        totals.append(result.totals[result.totals["quantity"] == "redds"])
    return pd.concat(totals)
