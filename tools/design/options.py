"""Parameters that the tools reading a stored draw share."""

from __future__ import annotations

from dataclasses import replace

from ...engine.parameters import Number
from .. import options

STORED_DRAW = replace(options.SAMPLE, required=True, help="The stored draw, from draw_sample or update_sample.")
CURRENT_FRAME = replace(
    options.FRAME, required=False, help="Today's frame, to be told of any reach that has changed since the draw."
)
YEAR = Number(
    "year",
    "Year",
    "The year in which the season starts: 2025 for 2025-2026. It says which rotating panels are due.",
    whole=True,
    minimum=1900,
    maximum=2200,
)
