"""The parameters and outputs of each tool that assigns species. Imports no numerical library."""

from __future__ import annotations

from dataclasses import replace

from ....engine.declaration import Output
from ....engine.parameters import Input, Names, Number, Switch, Text
from ....records.tables import standard

ASSUME_SPECIES = Text(
    "assume_species", "Species, if only one spawns", "Such as coho. Every redd without a species is taken to be of it."
)
TRAINING = Input(
    "training",
    "Training redds",
    "Redds of known species from other years, laid out like the sightings. Any that are also among the sightings "
    "are used once.",
    schema=replace(
        standard.REDDS,
        columns=tuple(
            replace(column, required=True, blank_ok=True) if column.name == "species" else column
            for column in standard.REDDS.columns
        ),
    ),
)
K = Number(
    "k",
    "Neighbours that vote",
    "How many of the nearest identified redds vote on an unknown one. All that tie with the last vote too.",
    default=3,
    advanced=True,
    whole=True,
    minimum=1,
    maximum=100,
)
CANDIDATES = Names(
    "candidates",
    "Species that an unknown redd can be",
    "Such as: coho, steelhead. Left blank, every species identified, except lampreys and other non-salmonids. "
    "A species named here is reported even if none of its redds was identified.",
    advanced=True,
)
REFIT = Switch(
    "refit",
    "Refit the logistic equations",
    "For logistic: fit day, area and substrate to your own identified redds, in place of the published equations.",
    advanced=True,
)
DAY_ONE = Text(
    "day_one",
    "Day 1 of the published equations",
    "For logistic: month and day. The paper's day 1 was its first survey, in early December. Move it if your runs "
    "are earlier or later than those of northern California.",
    default="12-01",
    advanced=True,
)

REDDS = Output(
    "redds",
    "Redds by species",
    "A row per redd, as first seen, with `species`, `species_source` (field or predicted) and `p_<species>`: the "
    "probability of each species, or for nearest neighbours its share of the vote.",
    geometry="point",
    style="redds",
    shown=("date", "redd_id", "reach_id", "species", "species_source"),
)
ACCURACY = Output(
    "accuracy",
    "Accuracy of species",
    "For each `species` and for all: the redds `known` from the field, how many get the `correct` species when left "
    "out and predicted from the others, and that share as `accuracy`.",
)
CONFUSION = Output(
    "confusion",
    "Confusion of species",
    "The same test in full: a row per `species` identified in the field, and a column per species predicted.",
    secondary=True,
)
