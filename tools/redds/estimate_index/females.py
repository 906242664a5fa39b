"""The females that each redd stands for in the stratified index."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from ....errors import InputError, counted, listed
from ....estimators.redds.redd_area import FEMALE_CLASSES, USUAL_AREA_M2, females_by_area, mean_females
from ....feedback import Gravity, gather, warn
from ....records.clues.accounting import question_unread
from ....records.tables.table import Table
from ..species.pool import DIMENSIONS


def with_females(redds: pd.DataFrame, table: Table, by_area: bool, classes: Table | None) -> pd.DataFrame:
    """Add `females`, and `females_se` for a redd that takes the mean of its species because it was not measured."""
    if not by_area:
        if classes is not None:
            raise InputError("classes has no use when females_per_redd is one. Leave it out, or choose area.")
        return redds.assign(females=1.0, females_se=0.0)
    question_unread(table, *DIMENSIONS)
    known = {**FEMALE_CLASSES, **(_own_classes(classes) if classes else {})}
    if classes is not None and (unused := sorted(set(classes.data["species"]) - set(redds["species"]))):
        warn(
            f"{classes.name}: no redd is of {listed(unused)}, so those classes are not used. Check the spelling.",
            Gravity.ASSUMED,
        )
    odd = (redds["area_m2"] < USUAL_AREA_M2[0]) | (redds["area_m2"] > USUAL_AREA_M2[1])
    text = "the redd's area is under 0.1 or over 50 square metres. Check that its sizes are in centimetres."
    mostly = odd.sum() > redds["area_m2"].count() / 2
    table.report("error" if mostly else "warning", "redd_size", redds["row"][odd], text)
    females, errors = pd.Series(1.0, redds.index), pd.Series(0.0, redds.index)
    for species, own in redds.groupby("species"):
        if species not in known:
            gather(
                "{cases}: there are no classes of redd area for this species, so each redd is one female. Give them "
                "as classes, or set females_per_redd to one.",
                species,
                Gravity.ASSUMED,
            )
            continue
        shares = pd.Series(females_by_area(own["area_m2"], known[species]), own.index)
        females[own.index] = shares.fillna(1.0)
        if not shares.count():
            gather(
                "{cases}: no redd has its pot and tailspill measured, so each is taken as one female. Name the "
                "columns of sizes with columns, or set females_per_redd to one.",
                species,
                Gravity.ASSUMED,
            )
            continue
        for season, blank in own[shares.isna()].groupby("season"):
            same = shares[own["season"] == season].dropna()
            measured = same if len(same) else shares.dropna()
            mean, se = mean_females(measured.to_numpy(), known[species])
            females[blank.index], errors[blank.index] = mean, se
            about = (
                f"{species}, {season} ({len(blank):,} take {mean:.2f} females each, the mean of "
                f"{counted(len(measured), 'measured redd')}{'' if len(same) else ' of other seasons'})"
            )
            if len(blank) > len(same):
                gather(
                    "{cases}: most redds lack some of their sizes, and are taken to be like the measured ones.",
                    about,
                    Gravity.ASSUMED,
                )
            else:
                gather("{cases}: redds without all their sizes are taken to be like the measured ones.", about)
    return redds.assign(females=females, females_se=errors)


def _own_classes(classes: Table) -> dict[str, Sequence[tuple[float, float]]]:
    data = classes.data
    if data.empty:
        raise classes.error("there are no classes. Give a row for each, or leave classes out for the published ones.")
    classes.refuse(data["species"].isna(), "the class has no species. Name it.", "species")
    classes.refuse(
        data.duplicated(["species", "min_area_m2"], keep=False),
        "two classes start at {values}. Keep one.",
        "min_area_m2",
    )
    smallest = data["min_area_m2"] == data.groupby("species")["min_area_m2"].transform("min")
    classes.refuse(
        smallest & (data["min_area_m2"] > 0), "smaller redds have no class. Start the first class at 0.", "min_area_m2"
    )
    return {species: list(zip(rows["min_area_m2"], rows["females"])) for species, rows in data.groupby("species")}
