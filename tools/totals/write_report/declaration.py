"""Declaration of `write_report`."""

from __future__ import annotations

from dataclasses import replace

from ....engine.declaration import Output, Tool
from ....engine.parameters import Input, Switch, Text
from ....records.tables import standard
from ....records.tables.schema import Column, Schema
from ... import options

_SEASON = Column("season", "id", "The season.")
REACHES = Schema(
    (standard.REACH_ID.needed(), _SEASON, standard.SPECIES, Column("redds_per_km", "number", "Blank if unsurveyed.")),
    place="any",
)
REDDS = replace(
    standard.REDDS,
    columns=(*standard.REDDS.columns, _SEASON, Column("species_source", "text", "field or predicted.")),
    undated_ok=True,
)
_SURVEYS = replace(
    standard.SURVEYS,
    columns=tuple(replace(own, required=False) if own.name == "reach_id" else own for own in standard.SURVEYS.columns),
    undated_ok=True,
)
FISH = Schema(
    (
        standard.DATE,
        standard.REACH_ID,
        standard.SPECIES,
        Column("live", "count", "Live fish seen.", aliases=("live_fish", "live_count", "lives"), minimum=0),
        Column("carcasses", "count", "New carcasses found.", aliases=("carcass", "dead", "carcass_count"), minimum=0),
        Column("sex", "text", "female, male or unknown (or F, M, U)."),
        Column(
            "fork_length_mm",
            "number",
            "Fork length.",
            aliases=("fork_length", "length"),
            minimum=0,
            maximum=2000,
            lenient=True,
        ),
    )
)
FLOW = Schema(
    (
        standard.DATE,
        Column(
            "discharge_m3s",
            "number",
            "Mean discharge at a gauge.",
            True,
            True,
            aliases=("discharge", "flow"),
            minimum=0,
        ),
    )
)
SETTINGS = Schema((Column("name", "text", "The setting.", required=True), Column("value", "text", "Its value.")))


def _detail(name: str, label: str, source: str) -> Input:
    return Input(name, label, f"The {name} output of {source}.", advanced=True)


TOOL = Tool(
    name="write_report",
    label="Write a report",
    group="report",
    help=(
        "Write a report for managers from the totals of any tool: a web page that prints well, and a workbook.\n\n"
        "Only the totals are needed. Each further input adds its section. Give the settings output of the run that "
        "made the totals, so that the report carries that run's cautions, options and input checksums."
    ),
    parameters=(
        Input("totals", "Totals", "The totals of any tool.", required=True, schema=standard.TOTALS),
        Text("title", "Title", "The report's title.", default="Spawning survey results"),
        Input(
            "settings", "Settings of the run", "The settings output of the run that made the totals.", schema=SETTINGS
        ),
        Input(
            "comparison",
            "Totals by another method",
            "Shown beside the totals: the calibrated estimate beside the protocol's, for example.",
            schema=standard.TOTALS,
        ),
        replace(options.REDD_FRAME, required=False, help="For the map and the streams' names."),
        Input("reaches", "Reach results", "The reaches output, for the map and the reach table.", schema=REACHES),
        replace(options.SURVEYS, required=False, help="The visits, for survey effort.", schema=_SURVEYS),
        Input("redds", "Redds", "The redds output, or the sightings, for redds by week.", schema=REDDS),
        Input("fish", "Live fish and carcasses", "A row per fish or tally seen on the surveys.", schema=FISH),
        Input("flow", "Stream flow", "A row per day, shown with the visits.", advanced=True, schema=FLOW),
        _detail("accuracy", "Species accuracy", "estimate_redds or assign_species"),
        _detail("confusion", "Confusion table", "estimate_redds or assign_species"),
        _detail("trends", "Rates of change", "estimate_trend"),
        _detail("strata", "Strata", "estimate_index or estimate_harvest"),
        _detail("models", "Models", "estimate_carcasses or estimate_passage"),
        _detail("occasions", "Occasions", "estimate_carcasses"),
        _detail("days", "Days", "estimate_passage or estimate_harvest"),
        Text(
            "season",
            "Season",
            "The season to report in detail, such as 2024-2025. Left blank, the latest.",
            advanced=True,
        ),
        Switch(
            "show_sites",
            "Show redd sites",
            "Mark each redd on the map. The sites of listed species are sensitive, so the map otherwise shows reaches.",
            advanced=True,
        ),
        options.SEASON_START,
    ),
    outputs=(
        Output("report", "Report", "One web page with its figures inside it.", file="report.html"),
        Output(
            "estimates",
            "Workbook",
            "The report's tables for Excel, unrounded. It needs the openpyxl package.",
            file="estimates.xlsx",
            optional=True,
        ),
    ),
    page="report.md",
)
