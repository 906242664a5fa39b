"""Sightings of redds written in a line of text, and the visits that they were made on."""

import io

import pandas as pd

from support.reading import X, Y

DAYS = {1: "2020-12-01", 2: "2020-12-15", 3: "2020-12-29", 4: "2020-12-20", 9: "2019-12-15"}


def sightings(text):
    """Rows of id, reach, visit, age, metres east, metres north and species."""
    names = ["redd_id", "reach_id", "date", "age", "easting", "northing", "species"]
    rows = pd.read_csv(io.StringIO("\n".join([",".join(names), *text.split()])))
    return rows.assign(date=rows["date"].map(DAYS), easting=rows["easting"] + X, northing=rows["northing"] + Y)


def visits(*reaches):
    return pd.DataFrame([(reach, DAYS[day]) for reach in reaches for day in (1, 2, 3)], columns=["reach_id", "date"])
