"""Numbers that are not what they seem: a placeholder for "no value", or a length in another unit."""

from __future__ import annotations

import pandas as pd

from ...errors import listed
from ...questions import Answer
from ..tables.table import Table

_PLACEHOLDERS = (-9, -88, -98, -99, -888, -998, -999, -99999, 99, 888, 998, 999, 8888, 9998, 9999, 99999, 999999)
_APART = 3  # a placeholder is this many times the largest true value of its sign
_FEWEST_OTHERS = 10  # to show that 99, which is a likely count, is not one
_SHORT_MM = 150  # no spawner is shorter in millimetres, and hardly any is longer in centimetres


def without_placeholders(table: Table, values: pd.Series, column: str) -> pd.Series:
    """Ask about a number such as -99 or 999 that stands far from all others, and blank it if it means no value."""
    coded = values.isin(_PLACEHOLDERS)
    others = values[~coded].dropna()
    if not coded.any() or len(others) < 2:
        return values
    low, high = min(others.min(), -_APART), max(others.max(), _APART)
    heaped = (values > high) & (values.map(values[coded].value_counts()) > 2)
    odd = coded & ((values < _APART * low) | (values > _APART * high) | heaped)
    odd &= (values != 99) | (len(others) >= _FEWEST_OTHERS)
    word = table.ask(
        "placeholder",
        values.index[odd],
        f"{listed(f'{value:g}' for value in values[odd].unique())} may stand for no value, since the others run from "
        f"{others.min():,g} to {others.max():,g}. The column adds up to {values.sum():,.0f} with it, and "
        f"{values[~odd].sum():,.0f} without.",
        Answer("Read it as blank", word="blank"),
        as_read="Keep it as a number",
        column=column,
    )
    return values.mask(odd) if word == "blank" else values


def set_aside_placeholders(table: Table, *columns: str) -> None:
    """Do the same for columns without which a row is of no use."""
    for column in columns:
        if column in table:
            values = table.data[column]
            blanked = without_placeholders(table, values, column).isna() & values.notna()
            table.set_aside(blanked, f"its {column} stands for no value")


def in_one_unit(table: Table, lengths: pd.Series, column: str) -> pd.Series:
    """Ask about fish lengths that fall in two groups a factor of ten apart, and warn of any other far from the rest."""
    short, long = lengths < _SHORT_MM, lengths >= _SHORT_MM
    if short.any() and long.any() and 5 < lengths[long].median() / lengths[short].median() < 20:
        converted = lengths.mask(short, lengths * 10)
        word = table.ask(
            "mixed_units",
            lengths.index[short],
            f"far from the other lengths: about {lengths[short].median():g} against {lengths[long].median():g}, as if "
            f"{short.sum():,} were in cm and {long.sum():,} in mm. As written, the mean is "
            f"{lengths.mean():,.0f}. If the short ones are in cm, it is {converted.mean():,.0f} mm.",
            Answer("Read the short ones as cm", word="cm"),
            as_read="Use them as written",
            column=column,
        )
        return converted if word == "cm" else lengths
    odd = (lengths < lengths.median() / 5) | (lengths > lengths.median() * 5)
    text = "far from the other lengths, but used. Check the unit."
    table.report("warning", "odd_length", lengths.index[odd], text, column)
    return lengths
