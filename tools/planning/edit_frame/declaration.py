"""Declaration of `edit_frame`."""

from __future__ import annotations

from dataclasses import replace

from ....engine.declaration import Output, Tool
from ....engine.parameters import Input, Number
from ....records.tables import standard
from ....records.tables.schema import Column, Schema
from ... import options

ACTIONS = ("split", "merge", "drop", "upper_limit", "mouth", "rename")
EDITS = Schema(
    (
        Column("action", "text", "split, merge, drop, upper_limit, mouth or rename.", required=True, aliases=("edit",)),
        replace(standard.REACH_ID, help="The reach to change. Left blank, the one nearest to the row's point."),
        Column(
            "to",
            "id",
            "The other reach of a merge, or the new id of a renamed reach or of a split's upper piece.",
            aliases=("new_id", "merge_with", "to_id", "to_reach"),
        ),
        Column("stream_name", "text", "For rename, the stream's new name.", aliases=("new_name",)),
        Column("note", "text", "Why the edit was made.", aliases=("notes", "reason", "comment", "comments")),
        Column("stretch", "text", "Filled in by this tool: the line of the reach, by which the edit is found again."),
    ),
    place="point",
)

TOOL = Tool(
    name="edit_frame",
    label="Edit a reach frame",
    group="plan",
    help=(
        "Split, merge, drop or rename reaches, set an upper limit or move a mouth, and bring the frame up to date.\n\n"
        "The edits are made in the order of their rows. Lengths, links, order, distances, levels and sub-reaches are "
        "then worked out again where the edits changed them. Other reaches keep their ids, and no id is used twice. "
        "Keep the table of edits that comes out: it can be applied again to a frame built from newer lines, and an "
        "edit that already holds changes nothing.\n\n"
        "With no edits, it mends a frame whose lines were split, merged, reshaped, drawn or deleted by hand."
    ),
    parameters=(
        replace(options.FRAME, help="A line per reach.", schema=standard.HAND_EDITED_FRAME),
        Input(
            "edits",
            "Edits",
            "A row per edit. A split, an upper limit and a mouth need a point; the others a point or a reach_id.",
            schema=EDITS,
        ),
        Number(
            "subreach_length_m",
            "Sub-reaches are shorter than (m)",
            "Left blank, 1,000, or less if the frame has shorter units. With 0 every changed reach is a sampling unit.",
            advanced=True,
            minimum=0,
        ),
        options.MAX_SNAP_M,
    ),
    outputs=(
        Output(
            "frame",
            "Edited frame",
            "The frame, with the earlier ids of a reach's water in `split_from`, `merged_from` and `renamed_from`, "
            "the highest number ever used as an id in `last_id`, and points on stream taken out in `left_out`.",
            geometry="line",
            style="frame",
            shown=("reach_id", "stream_name", "downstream_id", "subreach_of", "length_m", "river_km"),
        ),
        Output(
            "edits",
            "Edits made",
            "The edits, each at its place and with its `result`: applied, already holds, or not applied "
            "(`detail` says why).",
            geometry="point",
            style="edits",
            shown=("action", "reach_id", "to", "stream_name", "result"),
        ),
        Output(
            "changes",
            "Changes made by the edits",
            "A line for each `change` (split, merged, lost, added, reshaped, reversed, renamed or regrouped), with "
            "`reach_id`, `earlier_ids`, `stream_name`, `length_m` and `detail`.",
            geometry="line",
            style="changes",
            shown=("change", "reach_id", "earlier_ids", "stream_name", "length_m"),
        ),
    ),
    page="methods/frame-edits.md",
)
