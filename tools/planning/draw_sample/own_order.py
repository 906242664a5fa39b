"""A frame that comes with a draw of its own."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....errors import counted, listed
from ....feedback import Gravity, note, warn
from ....records.arrays import Floats, Rows
from ....records.clues.accounting import missing_columns
from ....records.frames.draw_columns import GIVEN
from ....records.tables.columns import typed
from ....records.tables.table import Table
from ....records.values.spelling import squeezed
from .declaration import DRAW_ORDER


def given_ranks(frame: Table, rows: Rows, strata: Rows, undrawn: NDArray[np.bool_]) -> Floats:
    """Give the units' ranks in the frame's own draw, NaN where there is none. `undrawn` units need none."""
    header = frame.spare.get(DRAW_ORDER.name)
    if header is None:
        raise missing_columns(frame, [DRAW_ORDER], f", so there is no order for the method {GIVEN} to keep")
    frame.account(header, DRAW_ORDER.name, f"kept by the method {GIVEN}")
    ranks = typed(frame, replace(DRAW_ORDER, spare=""), frame.data[header]).to_numpy(dtype=float)[rows]
    labels = frame.data.index[rows]
    ranked = np.flatnonzero(~np.isnan(ranks) & ~undrawn)
    tied = ranked[pd.DataFrame({"stratum": strata[ranked], "rank": ranks[ranked]}).duplicated(keep=False).to_numpy()]
    if "split_from" in frame and frame.data["split_from"].iloc[rows[tied]].notna().any():
        problem = (
            "these are pieces of a reach that was split after your draw, and they count as one. Adopt the order on the "
            "frame as it was before the split, and then give this frame to update_sample."
        )
        raise frame.error(problem, labels[tied], DRAW_ORDER.name)
    if len(tied):
        problem = (
            f"the rank {listed(f'{rank:g}' for rank in np.unique(ranks[tied]))} is given to more than one reach. Give "
            "each its own, and leave the cell blank for a reach without one. If each stratum has an order of its own, "
            "draw by strata."
        )
        raise frame.error(problem, labels[tied], DRAW_ORDER.name)
    if len(blank := np.flatnonzero(np.isnan(ranks) & ~undrawn)):
        text = (
            f"{counted(len(blank), 'reach has', 'reaches have')} no rank, and will be the last replacements, in random "
            "order. The weights take them to have had the same chance as the rest. If they joined the frame after "
            "your draw, leave them out here and add them with update_sample."
        )
        frame.report("warning", "blank", labels[blank], text, DRAW_ORDER.name, gravity=Gravity.ASSUMED)
    if len(ranked) > 7 and _follows_frame(frame, ranks[ranked], rows[ranked]):
        text = (
            "the ranks run in the order of the frame itself, which a random draw would not. If so, the sample is the "
            "first reaches of the frame and its totals may be wrong by any amount. Check that this is the draw's order."
        )
        frame.report("warning", "not_random", None, text, DRAW_ORDER.name, gravity=Gravity.MISREAD)
    note(
        f'The order of "{header}" was kept, and is taken to be random. Totals use the simple random variance, unless '
        f"you say that it is spatially balanced with codes: draw_method.{GIVEN}=grts."
    )
    return ranks


def _follows_frame(frame: Table, ranks: Floats, rows: Rows) -> bool:
    """Whether the ranks rise or fall with `frame_order`, which follows the streams."""
    if "frame_order" not in frame:
        return False
    steps = np.diff(frame.data["frame_order"].to_numpy(dtype=float)[rows][np.argsort(ranks)])
    return bool((steps > 0).all() or (steps < 0).all())


def warn_of_own_draw(frame: Table, method: str) -> None:
    """Warn of an earlier draw in the frame's columns that this one would set aside."""
    headers = {squeezed(str(name)): name for name in frame.data}
    if {"siteid", "wgt"} <= headers.keys():
        warn(
            f"{frame.name} looks like a sample from spsurvey, not a frame: it has siteID and wgt. The new weights add "
            f"up to its {len(frame.data):,} rows only. To go on with that draw, give it as sample to select_reaches.",
            Gravity.MISREAD,
        )
    elif method == GIVEN and (own := [headers[name] for name in ("panel", "status") if name in headers]):
        warn(
            f"{frame.name} has its own {' and '.join(own)}, which this draw does not use: the reaches take their "
            "places by rank alone. To keep yours, give the table as sample to select_reaches.",
            Gravity.ASSUMED,
        )
    elif method != GIVEN and (header := frame.spare.get(DRAW_ORDER.name)) and frame.data[header].notna().any():
        text = (
            "the frame already has a draw, but this is a new one, with other reaches. To go on with your own, set "
            f"method to {GIVEN}."
        )
        frame.rule_out(header, f"the order of an earlier draw, which only the method {GIVEN} keeps")
        frame.ask("own_order", None, text, as_read="Draw afresh", column=DRAW_ORDER.name, gravity=Gravity.ASSUMED)
