"""What `build_frame` takes from the lines' columns to settle which are streams, and where they drain."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....errors import InputError, listed
from ....feedback import Gravity, note, warn
from ....records.frames.channels import channel_kinds, node_numbers, stated_ways
from ....sampling.frames.drainage.direction import ways_by_nodes
from ....sampling.frames.drainage.evidence import Evidence, Heights
from ....sampling.frames.lines import Array, Lines
from .declaration import CHANNELS
from .inputs import Hydrography

_ARTIFICIAL = ("canal", "pipe", "lock", "dam", "coastline", "bank")
_DRY = ("dam", "coastline", "bank")


@dataclass(frozen=True)
class Channels:
    """The kind of each line, if the lines have types, and the kinds that are surveyed."""

    kind: Array | None
    wanted: list[str]

    def among(self, kinds: tuple[str, ...], count: int) -> Array:
        """Mark, of `count` lines, those of these kinds."""
        return np.zeros(count, dtype=bool) if self.kind is None else pd.Series(self.kind).isin(kinds).to_numpy()

    def reasons(self, count: int) -> Array:
        """Give why each of `count` lines is left out, or ""."""
        reasons = np.full(count, "", dtype=object)
        for kind in CHANNELS.keys() - self.wanted:
            reasons[self.among((kind,), count)] = CHANNELS[kind]
        return reasons


def read_channels(hydrography: Hydrography, asked: list[str] | None, adopt: bool) -> Channels:
    """Give the lines' kinds. An adopted frame's canals are reaches that someone chose, so they stay unless `asked`."""
    table, kinds = hydrography.table, channel_kinds(hydrography.table)
    wanted = [name.casefold().removesuffix("s") for name in asked or ()]
    if strange := [name for name in wanted if name not in CHANNELS]:
        raise InputError(f"channels names {listed(strange)}. Choose among {listed(CHANNELS, 10)}.")
    if kinds is None:
        if wanted:
            raise table.error(
                "channels is given, but no column holds NHD's or OpenStreetMap's types. "
                "Name it with columns (channel_type=YourHeader), or choose lines by your own types with keep_rows."
            )
        return Channels(None, [])
    kinds = kinds[hydrography.row]
    wanted = wanted or (["stream", "lake", "canal", "pipe"] if adopt else ["stream", "lake"])
    if not set(kinds) & set(wanted):
        raise table.error(
            f"every line is of the kind {listed(sorted(set(kinds)))}. To survey them, name it in channels."
        )
    if left := [kind for kind in ("canal", "pipe") if kind in set(kinds) - set(wanted)]:
        note(f"To keep what is excluded as {CHANNELS[left[0]]}, set channels to {', '.join([*wanted, left[0]])}.")
    if "lake" not in wanted and "lake" in set(kinds):
        warn(
            "Paths through lakes are left out. Maps draw wide rivers with the same type of line, and fish may spawn "
            "there: look for main stems in the excluded layer, and put them back with additions.",
            Gravity.ASSUMED,
        )
    return Channels(kinds, wanted)


def gather_evidence(
    hydrography: Hydrography,
    lines: Lines,
    channels: Channels,
    heights: list[Heights],
    outlets: Array,
    max_snap_m: float,
) -> tuple[Evidence, list[str]]:
    """Give the evidence, and the column behind each of its stated ways."""
    table, row, count = hydrography.table, hydrography.row, len(hydrography.row)
    stated = {}
    if (ways := stated_ways(table)) is not None:
        stated["flow_direction"] = ways[row] * hydrography.drawn
    if (nodes := node_numbers(table)) is not None:
        stated["from_node"] = ways_by_nodes(lines, nodes[row], hydrography.drawn)
    for name in [*stated, *(["to_node"] if "from_node" in stated else [])]:
        table.account(table.spare[name], name, "it gives the direction of flow")
    unwanted = channels.reasons(count)
    evidence = Evidence(
        outlets,
        max_snap_m,
        heights,
        [hydrography.numbers(name) for name in ("drainage_km2", "stream_order") if name in table],
        hydrography.name_codes(),
        hydrography.drawn,
        list(stated.values()),
        channels.among(_ARTIFICIAL, count),
        unwanted,
        channels.among(_DRY, count) & (unwanted != ""),
        channels.among(("coastline",), count) & (unwanted != ""),
    )
    return evidence, list(stated)


def outlet_tiers(channels: Channels, count: int) -> list[Array]:
    """Mark the lines on which an outlet is looked for, in turn."""
    wanted = channels.reasons(count) == ""
    natural, wet = (wanted & ~channels.among(_ARTIFICIAL, count)), wanted | ~channels.among(_DRY, count)
    return [natural, wet] if (natural != wet).any() else [wet]
