"""Variation within and between the observers of a counter's recordings."""

from __future__ import annotations

from typing import Any

import pandas as pd

from ....errors import counted, listed
from ....estimators.fish.observers import differences_pct, variation
from ....feedback import note
from ....records.fish.measures import set_aside_placeholders
from ....records.tables.id_columns import respell
from ....records.tables.table import Table


def run(viewings: Table, max_cv: float) -> dict[str, Any]:
    """Take the CV of repeated viewings and of observers' means, recording by recording, and average them."""
    set_aside_placeholders(viewings, "count")
    for name in ("observer", "recording"):
        respell(name, viewings)
    viewings.tally |= {name: viewings.data[name].nunique() for name in ("observer", "recording")}
    within = variation(viewings.data, ["observer", "recording"]).assign(source="within")
    between = variation(within.rename(columns={"mean": "count"}), ["recording"]).assign(source="between")
    recordings = pd.concat([within, between.assign(observer="all")], ignore_index=True)
    if recordings["cv"].isna().all():
        raise viewings.error("no recording with fish was counted twice. Have observers count the same recordings.")
    if empty := int(((recordings["mean"] == 0) & (recordings["n"] > 1)).sum()):
        note(f"Every count is 0 in {counted(empty, 'comparison')}. Those have no CV and are left out of the means.")
    table = recordings.groupby(["source", "observer"], sort=False).agg(
        recordings=("cv", "count"), cv=("cv", "mean"), ape_pct=("ape_pct", "mean")
    )
    table = table.reset_index()
    table["too_variable"] = (table["cv"] > max_cv).astype("boolean").mask(table["cv"].isna())
    own = table["source"] == "within"
    table["difference_pct"] = table["observer"].map(differences_pct(within, between)).where(own)
    if len(once := table.loc[own & table["cv"].isna(), "observer"]):
        note(f"No recording with fish was counted twice by {listed(once)}, so there is no CV within them.")
    if between["cv"].isna().all():
        note("No recording with fish was counted by two observers, so there is no CV between observers.")
    if len(loose := table.loc[own & (table["cv"] > max_cv), "observer"]):
        note(f"Repeated counts by {listed(loose)} have a CV above {max_cv:g}. More training is called for.")
    if between["cv"].mean() > max_cv:
        note(f"The CV between observers is above {max_cv:g}. More training is called for.")
    columns = ["source", "observer", "recording", "n", "mean", "cv", "ape_pct"]
    return {"variation": table, "recordings": recordings[columns]}
