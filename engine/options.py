"""The options that the runner handles for every tool: how tables are read, and where outputs go."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ..records.values.units import unit_named
from .parameters import Choice, Crs, Number, Pairs, Switch, Text, parsed_pairs, split_pairs

MAX_SEED = 2**31 - 1  # the largest whole number that a Processing dialog holds


@dataclass(frozen=True)
class Codes(Pairs):
    """A programme's own codes, as pairs or as the path of a table of them. The reader gets `column.code: meaning`."""

    also_takes = "_Table"

    def parse(self, value: Any) -> Any:
        from ..records.codes import qualified_codes, saved_codes

        is_path = isinstance(value, str) and (os.path.isfile(value.partition("|")[0]) or not set(value) & set("={"))
        if is_path or isinstance(value, os.PathLike) or hasattr(value, "columns"):
            return saved_codes(value)
        return qualified_codes(parsed_pairs(self, value))


@dataclass(frozen=True)
class Units(Pairs):
    """The unit of each column whose header does not name it."""

    def parse(self, value: Any) -> Any:
        units = super().parse(value)
        for unit in units.values():
            if unit_named(unit) is None:
                raise self.refusal(unit, "m, cm, mm, km, in, ft, yd, mi, m2, ft2, cms or cfs")
        return units


@dataclass(frozen=True)
class Values(Pairs):
    """Some values of each of some columns: `Status=test, Status=false redd`. The reader gets lists of text."""

    def parse(self, value: Any) -> Any:
        if isinstance(value, str) and not value.lstrip().startswith("{"):
            found: dict[str, list[str]] = {}
            for item in split_pairs(value):
                name, equals, own = (part.strip() for part in item.partition("="))
                if not (name and equals):
                    raise self.refusal(value, "a column and its values, such as Status=test, Status=false redd")
                found.setdefault(name, []).append(own)
            return found
        lists = {
            key: own if isinstance(own, Iterable) and not isinstance(own, str) else [own]
            for key, own in parsed_pairs(self, value).items()
        }
        return {key: ["" if one is None else str(one) for one in own] for key, own in lists.items()}


@dataclass(frozen=True)
class Folder(Text):
    """The path of a folder."""

    also_takes = "PathLike[str]"


# Added to every tool that reads a table. Each is a field of `records.tables.preferences.Reading`.
READING = (
    Pairs(
        "columns",
        "Column names",
        "Your header for each column that is not recognised: reach_id=ReachName. Write redds.date=Day for one "
        "table, and redds.reach_id= to leave a column unread.",
        advanced=True,
    ),
    Crs(
        "crs",
        "Coordinate system of bare coordinates",
        "Such as EPSG:26910. A layer's own system always comes first. Without it, easting and northing are taken as "
        "metres, in the system of the other inputs if they fit there.",
        advanced=True,
    ),
    Codes(
        "codes",
        "Your own codes",
        "What your codes mean: species.SS=coho, age.A=1, reach_id.M1=MIL 1. Or the path of a table with the columns "
        "column, code and meaning, such as the one that check_records saves.",
        advanced=True,
    ),
    Units(
        "units",
        "Units of measure",
        "The unit of each column whose header does not name it: length_m=mi, or sizes=in for all redd sizes.",
        advanced=True,
    ),
    Choice(
        "date_order",
        "Order of day and month",
        "How to read a date such as 03/04/21. With detect, the run stops if the dates themselves do not show it.",
        default="detect",
        advanced=True,
        choices=("detect", "month_first", "day_first", "year_first"),
    ),
    Choice(
        "decimal_mark",
        "Decimal mark",
        "How to read a number such as 1,234. With detect, the run stops if the table itself does not show it.",
        default="detect",
        advanced=True,
        choices=("detect", "point", "comma"),
    ),
    Number(
        "week_year",
        "Year of the first week",
        "For a table with a column for each week of the year: the year in which its first week falls.",
        advanced=True,
        whole=True,
        minimum=1900,
        maximum=2100,
    ),
    Values(
        "keep_rows",
        "Keep only these rows",
        "Use only the rows with one of these values in a column: Run=fall, Run=late fall. Write redds.Run for one "
        "table, and Run= for a blank. The other rows are listed in set_aside.",
        advanced=True,
    ),
    Values(
        "drop_rows",
        "Leave out these rows",
        "Set aside the rows with one of these values in a column: Status=test, Status=false redd.",
        advanced=True,
    ),
)

# Added to every tool.
DOUBTS = (
    Pairs(
        "answers",
        "Answers to questions",
        "Your answer to each doubt, as its warning spells it: redds.repeated_rows=drop. An answered doubt is no "
        "longer a warning.",
        advanced=True,
    ),
    Switch("strict", "Stop at a warning", "Give no result if anything may change a figure.", advanced=True),
)

# Added to every tool with a protected output.
OVERWRITE = Switch(
    "overwrite", "Replace an existing file", "Allow writing over a stored draw or field pack.", advanced=True
)

# In Python and on the command line; QGIS has a destination for each output instead.
WRITING = (
    Folder("out", "Output folder", "The folder in which to write each output."),
    Choice(
        "out_format",
        "Format of tables",
        "The format of outputs without geometry. Those with geometry are always GeoPackages.",
        default="csv",
        choices=("csv", "gpkg"),
    ),
)
