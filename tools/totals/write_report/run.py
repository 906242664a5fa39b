"""From a run's outputs and the field records to the report and its workbook."""

from __future__ import annotations

import importlib.util
from dataclasses import replace
from typing import Any

import pandas as pd

from ....engine import catalog
from ....errors import InputError, listed, missing_package
from ....feedback import Gravity, note, warn
from ....records.fish.traits import trait_classes
from ....records.redds.field_records import field_records
from ....records.redds.placing import Placing
from ....records.redds.river_miles import has_river_miles, has_spans
from ....records.redds.spare_columns import spare_cells
from ....records.redds.visits import set_aside_called_off
from ....records.tables.standard import STREAM
from ....records.tables.table import Table
from ....records.tally import OPENING
from ....records.totals import COUNT, check_totals, key_columns, season_years
from ....records.values.seasons import Seasons
from ....reports.report.document import Document, Findings
from ....reports.report.html import page
from ....reports.report.sections import report
from ...design.frame_changes import refuse_renumbered
from ...options import MAX_SNAP_M

_ESTIMATES = {"totals", "efficiency", "counts"}  # the outputs that have the columns of totals
_NUMBERS = ("estimate", "se", "lower", "upper", "cv", "confidence")
_TEXT = ("reach_id", "season", "first_season", "last_season", "label", "stratum", "seed")
_TREND = ("seasons", "first_season", "last_season", "change_pct", "lower_pct", "upper_pct", "confidence")


def run(
    totals: Table,
    title: str,
    settings: Table | None,
    comparison: Table | None,
    season: str | None,
    show_sites: bool,
    season_start: str | None,
    **optional: Table | None,
) -> dict[str, Any]:
    """Gather what was given for one season, and write it up."""
    given = {name: table for name, table in optional.items() if table is not None}
    refuse_renumbered(given.get("frame"), given.get("reaches"))
    main = _totals(totals)
    other = None if comparison is None else _totals(comparison)
    keys = key_columns(totals.data)
    season = _season(main, season)
    recorded, notes = _settings(settings, totals, main)
    tally, cautions = _tally_and_cautions(notes)
    usable = {
        name: table
        for name, table in given.items()
        if _has_days(table, (main["method"] == COUNT).all(), given.get("frame"))
    }
    tables, omitted = _of_season(usable, season, season_start or recorded.get("season_start"))
    inputs = [table for table in (totals, comparison, *given.values()) if table is not None]
    if other is not None:
        other = other.reindex(columns=list(dict.fromkeys([*keys, *other.columns])))
    methods = [method for tool in catalog.tools() for method in tool.methods]
    findings = Findings(
        title=title,
        totals=main,
        comparison=other,
        keys=keys,
        season=season,
        tables=tables,
        settings=recorded,
        tally=tally,
        cautions=cautions + omitted,
        checksums=_checksums(recorded, inputs),
        show_sites=show_sites,
        paragraphs={method.name: method.paragraph for method in methods},
        references={work.short: work.reference for method in methods for work in method.works},
    )
    document = report(findings)
    html = page(document)
    return {"report": lambda: html, "estimates": _workbook(document)}


def _workbook(document: Document) -> Any:
    if importlib.util.find_spec("openpyxl") is None:
        note(str(missing_package("openpyxl", "The workbook was not written: it")))
        return None
    from ....reports.report.workbook import workbook

    return lambda: workbook(document)


def _typed(table: Table) -> pd.DataFrame:
    """Give a tool's output, which may have come through CSV as text, its numbers, flags and dates again."""
    data = table.data.copy()
    for name in data.columns.difference([*table.headers, "geometry"]):
        text = data[name].astype(object).where(data[name].notna(), "").astype(str).str.strip()
        filled = text[text != ""]
        if name in _TEXT or filled.empty:
            data[name] = text.str.replace(r"^(\d+)\.0$", r"\1", regex=True).where(text != "")
        elif filled.str.lower().isin(["true", "false"]).all():
            data[name] = (text.str.lower() == "true").astype("boolean").mask(text == "")
        elif filled.str.fullmatch(r"\d{4}-\d\d-\d\d([ T]00:00:00)?").all():
            data[name] = pd.to_datetime(text.str[:10], format="%Y-%m-%d", errors="coerce")
        elif pd.to_numeric(filled, errors="coerce").notna().all():
            data[name] = pd.to_numeric(text.where(text != ""))
        else:
            data[name] = text.where(text != "")
    return data


def _totals(table: Table) -> pd.DataFrame:
    check_totals(table)
    data = _typed(table)
    for name in _NUMBERS:
        data[name] = data[name].astype(float) if name in data else float("nan")
    for name in ("quantity", "method"):
        data[name] = data[name].fillna("") if name in data else ""
    if "season" in data and data["season"].notna().any():
        data["year"] = season_years(table)
    return data


def _season(totals: pd.DataFrame, wanted: str | None) -> str | None:
    """Give the season asked for, by its name or its first year, or else the latest."""
    years = dict(zip(totals["season"], totals["year"])) if "year" in totals else {}
    if wanted is None:
        return max(years, key=lambda name: (years[name], name), default=None)
    matches = [wanted] if wanted in years else [name for name, year in years.items() if str(year) == wanted]
    if len(matches) != 1:
        raise InputError(f'season is "{wanted}", but the totals have {listed(years, 12) or "no seasons"}. Correct it.')
    return matches[0]


def _settings(settings: Table | None, totals: Table, main: pd.DataFrame) -> tuple[dict[str, str], pd.DataFrame]:
    """Give the run's settings and the rows of what it said; failing those, what the totals themselves record."""
    own = {name: main[name].dropna().unique() for name in ("seed", "replicates") if name in main}
    recorded = {name: str(values[0]).removesuffix(".0") for name, values in own.items() if len(values) == 1}
    if settings is None:
        return recorded, pd.DataFrame(columns=["name", "value"])
    rows = settings.data.reindex(columns=["name", "value"]).dropna()
    said = rows["name"].isin(["note", "warning"])
    stated = dict(rows[~said].to_numpy())
    source = stated.get("tool")
    if source in catalog.names() and not _ESTIMATES & {output.name for output in catalog.find(source).outputs}:
        raise settings.error(f"these are the settings of {source}. Give those of the run that made the totals.")
    for name, used in (("seed", set(map(str, own.get("seed", ())))), ("method", set(main["method"]))):
        # Only the seed and the two redd methods are named alike in settings and totals.
        comparable = name == "seed" or stated.get("tool") == "estimate_redds"
        if comparable and used and name in stated and stated[name] not in used:
            raise settings.error(
                f"its {name} is {stated[name]}, but that of {totals.name} is {listed(sorted(used))}. "
                "Give the settings of the run that made these totals."
            )
    return {**recorded, **stated}, rows[said]


def _tally_and_cautions(said: pd.DataFrame) -> tuple[str, list[str]]:
    """Give a run's tally and its warnings. With neither, its notes were not ranked, and all may matter."""
    notes, warnings = (said["value"][said["name"] == kind].tolist() for kind in ("note", "warning"))
    tally = next((text.removeprefix(OPENING) for text in notes if text.startswith(OPENING)), "")
    return tally, warnings if tally or warnings else notes


def _with_seasons(given: dict[str, Table], season: str | None, start: str | None) -> dict[str, pd.DataFrame]:
    """Check and type the optional inputs, and give the field records their seasons."""
    if "surveys" in given:
        set_aside_called_off(given["surveys"])
    if "fish" in given:
        counts = given["fish"].data.filter(["live", "carcasses"])
        if counts.columns.empty:
            raise given["fish"].error("there is neither a live nor a carcasses column. Name them with columns.")
        given["fish"].set_aside(counts.isna().all(axis=1), "it has no count of live fish or carcasses")
    tables = {name: _typed(table) for name, table in given.items()}
    if "trends" in given and (absent := [name for name in _TREND if name not in tables["trends"]]):
        raise given["trends"].error(f"there is no {listed(absent)}. Give the trends output of estimate_trend.")
    if "reaches" in tables and "species" in tables["reaches"] and tables["reaches"]["species"].notna().any():
        tables["reaches"]["species"] = tables["reaches"]["species"].fillna("unknown")
    if "fish" in given:
        if "sex" in given["fish"]:
            tables["fish"]["sex"] = trait_classes(given["fish"], "sex")
        tables["fish"]["species"] = tables["fish"].get("species")
    dated = [name for name in ("surveys", "redds", "fish") if name in tables]
    if dated:
        seasons = Seasons.of(pd.concat([tables[name]["date"] for name in dated]), start)
        if season and not season.isdecimal():  # these records alone may lie on one side of New Year
            seasons = replace(seasons, cross_new_year=True)
        if "redds" in given and "species_source" not in given["redds"]:
            tables["redds"] = field_records(given["redds"], seasons=seasons).redds
        for name in dated:
            if name != "redds" or "season" not in tables[name]:
                tables[name] = tables[name].assign(season=seasons.labels(tables[name]["date"]))
    return tables


def _has_days(table: Table, of_counts: bool, frame: Table | None) -> bool:
    """Whether field records can be shown by day. Those behind a count may give only years, or name no reaches."""
    if table.role == "surveys" and "date" in table and (has_spans(table) or table.has_place):
        set_aside_called_off(table)
        placed = frame if table.has_place or has_river_miles(frame) else None
        Placing(None, table, placed, "set_aside", float(MAX_SNAP_M.default)).place_visits()
    elif table.role == "surveys" and "reach_id" not in table and STREAM.name in table.spare:
        table.data["reach_id"] = spare_cells(table, STREAM)
    needed = {"redds": ["date"], "surveys": ["date", "reach_id"]}.get(table.role, [])
    lacking = [name for name in needed if name not in table or table.data[name].isna().any()]
    if lacking and not of_counts:
        raise table.error(
            f"every row needs a {lacking[0]}. Add it, or name its column with columns: {lacking[0]}=YourHeader."
        )
    if lacking:
        note(f"{table.name} does not give every row's {' and '.join(lacking)}, so the report leaves it out.")
    return not lacking


def _of_season(
    given: dict[str, Table], season: str | None, start: str | None
) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """Cut each table to the season reported, and say which have nothing in it."""
    tables = _with_seasons(given, season, start)
    omitted = []
    for name, table in list(tables.items()):
        if season and "season" in table and name not in ("frame", "flow"):
            tables[name] = table[table["season"] == season]
        if tables[name].empty and name not in ("trends", "accuracy", "confusion"):
            del tables[name]
            where = f" in season {season} (season_start sets when one begins)" if season else ""
            omitted.append(f"{given[name].name} has no rows{where}, so the report leaves it out.")
            warn(omitted[-1], Gravity.ROWS)
    if "flow" in tables and "surveys" in tables:
        first, last = tables["surveys"]["date"].agg(["min", "max"])
        tables["flow"] = tables["flow"][tables["flow"]["date"].between(first, last)]
    if "flow" in tables and ("surveys" not in tables or tables["flow"].empty):
        del tables["flow"]
        note(f"{given['flow'].name} is left out: it is shown with the surveys, and there are none in its period.")
    return tables, omitted


def _checksums(settings: dict[str, str], inputs: list[Table]) -> pd.DataFrame:
    """List the inputs of the estimate, where its settings name them, and then the report's own."""
    roles = [name.removesuffix(".sha256") for name in settings if name.endswith(".sha256")]
    rows = [
        (
            settings.get("tool", ""),
            role,
            settings.get(role, ""),
            *(float(settings.get(f"{role}.{count}", "nan")) for count in ("rows_read", "rows_set_aside")),
            settings[f"{role}.sha256"],
        )
        for role in roles
    ]
    rows += [("write_report", own.role, own.name, own.rows_read, len(own.aside), own.checksum) for own in inputs]
    return pd.DataFrame(rows, columns=["used_by", "input", "source", "rows_read", "rows_set_aside", "sha256"])
