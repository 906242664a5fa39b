"""The problems of a frame that has changed since its draw, listed where the estimators would stop or warn."""

from __future__ import annotations

from ....errors import InputError
from ....records.tables.table import Table
from ....sampling.draws.roster import State
from ...design.drawn_frame import as_drawn
from ...design.frame_changes import in_use, joined
from ...design.lineage import Lineage
from ...design.stored_draw import states


def list_frame_changes(frame: Table, sample: Table, *records: Table | None) -> None:
    """List the reaches that have moved, merged or are new, and leave the tables as the estimators would take them."""
    unsound = any(problem.severity == "error" for table in (frame, sample) for problem in table.problems)
    if unsound or sample.data.empty or frame.data.empty:  # what is listed must be mended first
        return
    known = len(frame.problems), len(sample.problems)
    try:
        lineage, base = Lineage(frame, sample), states(sample) == State.BASE
    except InputError:
        return
    if known != (len(frame.problems), len(sample.problems)):
        return
    moved = "reach {values} is other water in the frame. Give the frame that was drawn from, or rebuild with previous."
    merged = "reach {values} is merged in the frame with one that was not drawn with it. Undo that merge."
    new = "reach {values} is new since the draw. Draw from the new reaches with update_sample (add_reaches)."
    for table, rows, check, text in (
        (sample, lineage.moved & in_use(lineage), "moved_reach", moved),
        (sample, joined(lineage) & base, "merged_reach", merged),
        (frame, lineage.new, "new_reach", new),
    ):
        ids = table.data["reach_id"][rows]
        table.report("warning" if table is frame else "error", check, ids.index, text, "reach_id", ids)
    as_drawn(lineage, *(table for table in records if table is not None and "reach_id" in table))
