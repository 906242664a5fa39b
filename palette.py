"""Colours shared by maps and charts, from Okabe and Ito's set for colour-blind readers."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import cycle

BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, YELLOW, BLACK, GREY = "#CC79A7", "#56B4E9", "#F0E442", "#000000", "#999999"
SERIES = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, BLACK, YELLOW)
_SPECIES = {"chinook": BLUE, "coho": VERMILION, "steelhead": GREEN, "unknown": GREY}


def species_colours(species: Iterable[str]) -> dict[str, str]:
    """Give each species a colour; the three usual ones always get the same."""
    spare = cycle(SERIES[3:])
    return {name: _SPECIES.get(name) or next(spare) for name in sorted(set(species))}
