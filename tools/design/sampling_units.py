"""A frame's sampling units: which reaches they are, their sub-reaches and their strata."""

from __future__ import annotations

from unicodedata import normalize

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import listed
from ...feedback import Gravity
from ...records.frames.draw_columns import UNSTRATIFIED
from ...records.tables.table import Table
from ...sampling.frames.subreaches import final_units


def unit_rows(frame: Table) -> NDArray[np.int64]:
    """Give, for each row of the frame, the position of the sampling unit that it is surveyed with."""
    rows = np.arange(len(frame.data))
    if "subreach_of" not in frame:
        return rows
    ids = pd.Index(frame.data["reach_id"].to_numpy(dtype=object), dtype=object)
    short = frame.data["subreach_of"].notna().to_numpy()
    rows[short] = ids.get_indexer(frame.data["subreach_of"].to_numpy(dtype=object)[short])
    remedy = "Add that reach, or clear the cell. If it was deleted by hand, edit_frame mends the stale sub-reaches."
    frame.refuse(rows < 0, f"{{values}} is not a reach of the frame. {remedy}", "subreach_of")
    rows, circular = final_units(rows)
    frame.refuse(circular, "these sub-reaches lead in a circle. Clear the cell of one of them.", "subreach_of")
    return rows


def sampling_units(frame: Table) -> pd.Series:
    """Give, by reach id, the sampling unit that each reach is surveyed with: itself, unless it is a sub-reach."""
    ids = frame.data["reach_id"].to_numpy(dtype=object)
    return pd.Series(ids[unit_rows(frame)], index=pd.Index(ids, dtype=object), dtype=object)


def marked_units(frame: Table, flags: pd.Series, parents: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Read a column of yes and no that counts only for sampling units, and warn of a yes on a sub-reach alone."""
    marked = flags.to_numpy(dtype=bool, na_value=False)
    if len(lost := np.flatnonzero(marked & ~marked[parents])):
        ids, name = frame.data["reach_id"], str(flags.name)
        text = (
            f"the mark on the sub-reach {listed(ids.iloc[lost])} is not used: a sub-reach is surveyed only with "
            f"its reach. Mark reach {listed(ids.iloc[parents[lost]].unique())} as {name} too, or clear subreach_of to "
            "make the sub-reach a unit of its own."
        )
        frame.report("warning", "marked_subreach", frame.data.index[lost], text, name, gravity=Gravity.ASSUMED)
    return marked


def stratum_codes(table: Table, needed: NDArray[np.bool_] | None = None) -> tuple[NDArray[np.int64], list[str]]:
    """Number the strata of the `needed` rows by name. spsurvey writes None where there are no strata."""
    needed = np.ones(len(table.data), dtype=bool) if needed is None else needed
    labels = table.data["stratum"].to_numpy(dtype=object) if "stratum" in table else None
    codes, names = (None, []) if labels is None else pd.factorize(labels[needed], sort=True)
    if codes is None or set(names) <= {"None"}:
        return np.zeros(np.count_nonzero(needed), dtype=np.int64), [UNSTRATIFIED]
    table.refuse(pd.isna(labels) & needed, "the cell is blank. Give every reach a stratum, or none of them.", "stratum")
    spellings: dict[str, str] = {}
    for name in np.asarray(names)[np.argsort(-np.bincount(codes), kind="stable")]:
        usual = spellings.setdefault(" ".join(normalize("NFKC", name).casefold().rstrip(".").split()), name)
        if usual != name:
            table.refuse(labels == name, f'"{name}" looks like the stratum "{usual}". Spell it one way.', "stratum")
    return codes.astype(np.int64), list(names)


def subreach_lists(ids: NDArray[np.object_], parents: NDArray[np.int64]) -> NDArray[np.object_]:
    """Give, for each row of a frame, the ids of the sub-reaches surveyed with it as one text, or None."""
    members: dict[int, list[str]] = {}
    for row in np.flatnonzero(parents != np.arange(len(parents))):
        members.setdefault(parents[row], []).append(ids[row])
    lists = np.full(len(ids), None, dtype=object)
    lists[list(members)] = [", ".join(sorted(names)) for names in members.values()]
    return lists
