"""The columns that `build_frame` keeps from the lines, or takes from polygons."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ....errors import InputError
from ....records.tables.table import Table
from ....sampling.frames.lines import Array
from ....sampling.frames.reaches import Stretches
from ....sampling.frames.streams import Streams
from .inputs import Hydrography


@dataclass(frozen=True)
class Carried:
    """Columns laid on the streams."""

    cuts: Array  # places at which the streams are first split

    def keys(self, streams: Streams) -> list[Array]:
        """Give values by segment, at whose changes a reach must end."""
        return []

    def columns(self, reaches: Stretches) -> dict[str, Any]:
        """Give the frame's columns."""
        return {}


def carried(hydrography: Hydrography, streams: Streams, names: list[str], areas: Table | None) -> Carried:
    """Lay the named columns on the streams."""
    if names or areas is not None:
        raise InputError("carry and areas cannot be used yet. Leave them blank.")
    return Carried(np.empty(0))
