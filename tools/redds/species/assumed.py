"""The species of a one-species survey, whose records need not name it."""

from __future__ import annotations

import pandas as pd

from ....errors import listed
from ....feedback import Gravity, warn
from ....records.values.vocabulary import NOT_SPECIES, species_named


def assumed_species(assumed: str | None) -> str | None:
    """Spell the option as the records' species are spelled; None if it names no species.

    >>> assumed_species("Coho salmon"), assumed_species("Unknown")
    ('coho', None)
    """
    name = species_named(assumed or "")
    return None if name in NOT_SPECIES else name


def with_species_source(redds: pd.DataFrame, assumed: str | None) -> pd.DataFrame:
    """Give the redds that lack a species the one assumed, if any, and say where each species came from."""
    known = redds["species"].notna()
    source = redds["species_source"].astype(object) if "species_source" in redds else redds["species"].mask(known)
    source = source.astype(object).where(source.notna(), "field")
    name = assumed_species(assumed)
    if name is None:
        return redds.assign(species_source=source.where(known, "unknown"))
    if (others := set(redds["species"][known]) - {name}) and not known.all():
        warn(
            f"Redds without a species ({(~known).sum():,}) are taken as {name}, though {listed(sorted(others))} "
            "occurs.",
            Gravity.ASSUMED,
        )
    species = redds["species"].astype(object).where(known, name)
    return redds.assign(species=species, species_source=source.where(known, "assumed"))
