"""Declaration of `make_field_pack`."""

from __future__ import annotations

from dataclasses import replace

from ....engine.declaration import Output, Tool
from ....engine.parameters import Input, Names
from ....records.frames.draw_columns import SAMPLE
from ....records.tables import standard
from ... import options

_OF_A_FRAME = ("frame_order", "length_m", "subreach_of", "downstream_id", "stream_name")

TOOL = Tool(
    name="make_field_pack",
    label="Make a field pack",
    group="plan",
    help="Make the files that crews take into the field: GPX for hand-held units, and forms for phones.\n\n"
    "The GeoPackage opens in QGIS, QField and Mergin Maps with drop-downs and checks ready. When it comes back, give "
    "its surveys and redds layers to the estimators as they are, with the whole frame.\n\n"
    "A reach starts at its lower end. For a printed page per reach, use Print a reach atlas in QGIS.",
    parameters=(
        Input(
            "reaches",
            "Reaches to survey",
            "The year's reaches from select_reaches, a sample (its base reaches are taken), or any list of reaches.",
            required=True,
            schema=replace(
                SAMPLE, columns=(*SAMPLE.columns, *(own for own in standard.FRAME.columns if own.name in _OF_A_FRAME))
            ),
        ),
        replace(
            options.FRAME,
            help="The whole frame, for the lines of the reaches and their sub-reaches.",
            required=False,
            schema=replace(standard.FRAME, place="line", place_required=True),
        ),
        Names(
            "species",
            "Species on the form",
            "The choices in the drop-down, to which unknown is added.",
            default="chinook, coho, steelhead",
        ),
    ),
    outputs=(
        Output(
            "reaches",
            "Reaches of the field pack",
            "Each reach and sub-reach with its length, and its start and end in degrees (WGS 84) and in UTM.",
            geometry="line",
            style="frame",
            shown=("reach_id", "subreach_of", "stream_name", "length_m", "start_latitude", "start_longitude"),
        ),
        Output(
            "forms",
            "Forms for QField and Mergin Maps",
            "A GeoPackage with the layers `reaches`, `surveys` and `redds`. Since it comes to hold the season's "
            "records, it is never replaced without `overwrite`.",
            file="forms.gpkg",
            protected=True,
        ),
        Output("gpx", "GPX", "A track for each reach, and waypoints at its start and end.", file="reaches.gpx"),
    ),
    page="field-pack.md",
)
