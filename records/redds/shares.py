"""The share of its reach that each visit covered, where a column gives it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ..tables.standard import SHARE_WALKED
from ..tables.table import Table
from ..values.ids import id_key
from ..values.numerals import percent_in
from ..values.vocabulary import FLAGS, WHOLLY
from .spare_columns import spare_cells


def shares_walked(table: Table, rows: pd.DataFrame) -> pd.Series:
    """Give each row's share from 0 to 1, or NaN where none is stated. With a number above 1, all are percentages."""
    cells = spare_cells(table, replace(SHARE_WALKED, kind="text"), rows)
    numbers = {text: percent_in(text) for text in cells.dropna().unique()}
    top = 100 if any(number > 1 and "%" not in text for text, number in numbers.items()) else 1
    known = {text: number / (100 if "%" in text else top) for text, number in numbers.items() if not np.isnan(number)}
    words = numbers.keys() - known.keys()
    known |= {text: float(FLAGS[id_key(text)]) for text in words if id_key(text) in FLAGS}
    known |= {text: 1.0 for text in words if text.lower() in WHOLLY}
    shares = cells.map(known).astype(float)
    bad = cells[(shares < 0) | (shares > 1)]
    text = "{values} is not a share of the reach. Give it from 0 to 100%."
    table.report("error", "bad_value", bad.index, text, SHARE_WALKED.name, bad)
    if not any(SHARE_WALKED.name in key for key in table.reading.codes):  # which name all that is not whole
        odd = cells[cells.notna() & shares.isna()]
        text = "{values} is not a share, so the reach is taken as walked in full. Correct it, or give it in codes."
        table.report("warning", "bad_value", odd.index, text, SHARE_WALKED.name, odd)
    return shares.where(shares.between(0, 1))


def with_shares(found: pd.DataFrame, shares: pd.Series) -> pd.DataFrame:
    """Cut to their shares the stretches that are so far of the whole reach. Crews may share one on a day."""
    stated = shares.notna() & (found["by"] == "reach")
    day = found.assign(share=shares)[stated].drop_duplicates(["reach_id", "date", "share"])
    summed = day.groupby(["reach_id", "date"])["share"].sum().clip(upper=1)
    share = summed.reindex(pd.MultiIndex.from_frame(found[["reach_id", "date"]])).to_numpy()
    whole = found["whole"].mask(stated & found["whole"].isna(), 1.0)
    return found.assign(
        by=found["by"].mask(stated, "share"), high=found["high"].mask(stated, share * whole), whole=whole
    )
