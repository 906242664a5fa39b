"""A report's sections, each present when its data is."""

from __future__ import annotations

from functools import partial

import geopandas as gpd
import pandas as pd

from ...errors import counted
from ...feedback import note
from ...version import VERSION
from ..charts.basin_map import basin_map, sites_map
from ..charts.seasons import seasons_chart
from ..summaries import in_id_order
from ..wording import percent
from . import field_sections, prose
from .document import Document, Findings, Listing, Picture, Section
from .methods import methods_section

_INTERVAL = ["estimate", "se", "lower", "upper", "cv"]
_TALLIES = ["reaches_surveyed", "reaches_in_frame", "redds_counted", "redds_identified"]
_COUNTED = ["estimate", "first_date", "peak_date", "last_date", "streams_surveyed", "reaches_surveyed", "visits"]
_COUNTED += ["length_m"]
_SPLIT = ["within_variance", "between_variance", "within_pct", "between_pct"]
_SPLIT += ["within_pct_of_total", "between_pct_of_total"]
_DETAILS = {
    "strata": "Estimates by stratum.",
    "models": "The models compared.",
    "occasions": "Estimates by survey occasion.",
    "days": "Estimates by day.",
}


def report(findings: Findings) -> Document:
    """Put a report together."""
    parts = (_estimates, _cautions, _map, _seasons, *field_sections.ALL, _accuracy, _reaches, _variance, _details)
    sections = [part(findings) for part in (*parts, methods_section, _provenance)]
    subtitle = (f"Season {findings.season}. " if findings.season else "") + f"Written by Reddframe {VERSION}."
    return Document(findings.title, subtitle, [own for own in sections if own.paragraphs or own.points or own.exhibits])


def _both(findings: Findings) -> pd.DataFrame:
    """The totals with the comparison's rows beside them."""
    if findings.comparison is None:
        return findings.totals
    both = pd.concat([findings.totals, findings.comparison], ignore_index=True)
    return both.iloc[
        both.groupby([*findings.keys, "quantity"], sort=False, dropna=False).ngroup().argsort(kind="stable")
    ]


def _shown(rows: pd.DataFrame, keys: list[str], numbers: list[str]) -> pd.DataFrame:
    """Keep the keys, and the quantity, method and level only where they differ between rows."""
    varying = [name for name in ("quantity", "method", "confidence") if name in rows and rows[name].nunique() > 1]
    return rows[[name for name in (*keys, *varying, *numbers) if name in rows and rows[name].notna().any()]]


def _shown_counts(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    shown = _shown(rows, keys, _COUNTED).rename(columns={"estimate": "count", "length_m": "surveyed_km"})
    return shown.assign(surveyed_km=(shown["surveyed_km"] / 1000).round(1)) if "surveyed_km" in shown else shown


def _by_stream(findings: Findings) -> list[Listing]:
    """Add up a count's reaches by stream, unless the totals are by stream."""
    reaches = findings.tables.get("reaches", pd.DataFrame())
    if "stream" in findings.keys or not {"stream", "redds"} <= set(reaches.columns):
        return []
    reaches = reaches.dropna(subset=["redds"])
    if reaches["stream"].nunique() < 2:
        return []
    species = reaches["species"].fillna("redds") if "species" in reaches else pd.Series("redds", reaches.index)
    table = reaches["redds"].groupby([reaches["stream"].fillna("unnamed"), species]).sum().unstack()
    return [Listing("streams", "Redds counted in each stream.", table.rename_axis(columns=None).reset_index())]


def _estimates(findings: Findings) -> Section:
    rows = findings.of_season(_both(findings))
    keys = [key for key in findings.keys if key != "season"]
    levels = rows["confidence"].dropna().unique()
    interval = f"{percent(levels[0])} confidence limits" if len(levels) == 1 else "confidence limits"
    caption = f"Estimates with their standard errors (SE), {interval} and coefficients of variation (CV)."
    everything = _both(findings).drop(columns="year", errors="ignore")
    first = [*findings.keys, "quantity", *_INTERVAL, "confidence", "method"]
    every = Listing("totals", "Every total.", everything[list(dict.fromkeys([*first, *everything]))], on_page=False)
    if findings.of_counts:
        caption = "Counts, with the days on which the first, most and last were found, where those are known."
        counts = Listing("", caption, _shown_counts(rows, keys))
        return Section("Counts", points=prose.headlines(findings), exhibits=[every, counts, *_by_stream(findings)])
    estimates = Listing("", caption, _shown(rows, keys, _INTERVAL + _TALLIES))
    return Section("Estimates", points=prose.headlines(findings), exhibits=[every, estimates])


def _cautions(findings: Findings) -> Section:
    return Section("Cautions", points=prose.cautions(findings))


def _map(findings: Findings) -> Section:
    frame, reaches, redds = (findings.tables.get(name) for name in ("frame", "reaches", "redds"))
    frame = frame if isinstance(frame, gpd.GeoDataFrame) else None
    if reaches is not None and frame is not None and not isinstance(reaches, gpd.GeoDataFrame):
        reaches = frame[["reach_id", frame.geometry.name]].merge(reaches, on="reach_id")
    reaches = reaches if isinstance(reaches, gpd.GeoDataFrame) and len(reaches) else None
    base = reaches if frame is None else frame
    sites = redds if findings.show_sites and isinstance(redds, gpd.GeoDataFrame) else None
    if base is None:
        return _map_without_lines(findings, redds)
    caption = "The reach frame."
    if reaches is not None:
        surveyed = reaches[reaches["surveyed"].astype(bool)] if "surveyed" in reaches else reaches
        reaches = surveyed.assign(species=surveyed.get("species", ""))
        caption = (
            "The surveyed reaches. Thin grey lines were not surveyed, which does not mean that they held no redds."
        )
    caption += "" if sites is None else " White dots are redds."
    return Section("Map", exhibits=[Picture(caption, partial(basin_map, base, reaches, sites))])


def _map_without_lines(findings: Findings, redds: pd.DataFrame | None) -> Section:
    """Show the redds alone, or else say what a map would need."""
    placed = redds[redds.geometry.notna() & ~redds.geometry.is_empty] if isinstance(redds, gpd.GeoDataFrame) else ()
    if len(placed) and findings.show_sites:
        caption = f"The {counted(len(placed), 'redd')} with a recorded place. No lines of the streams were given."
        return Section("Map", exhibits=[Picture(caption, partial(sites_map, placed))])
    if len(placed):
        note("The report has no map. Give a frame of lines, or set show_sites to show the redds by themselves.")
    elif findings.show_sites or {"frame", "reaches", "redds"} & findings.tables.keys():
        note("The report has no map. Give a frame of lines, or redds with coordinates together with show_sites.")
    return Section("Map")


def _seasons(findings: Findings) -> Section:
    both, trends = _both(findings), findings.tables.get("trends")
    section = Section("Seasons compared", points=[] if trends is None else prose.trend_lines(trends))
    if findings.season and both["season"].nunique() > 1:
        keys = [key for key in findings.keys if key != "season"]
        rows = both.dropna(subset=["year"]).fillna(dict.fromkeys(keys, "")).astype(dict.fromkeys(keys, str))
        if findings.of_counts:
            captions, table = ("Counts by season.",) * 2, _shown_counts(both, findings.keys)
        else:
            captions = ("Estimates and intervals by season.", "Estimates by season.")
            table = _shown(both, findings.keys, _INTERVAL)
        section.exhibits.extend(
            [Picture(captions[0], partial(seasons_chart, rows, keys)), Listing("", captions[1], table)]
        )
    if trends is not None and len(trends):
        section.exhibits.append(Listing("trends", "Yearly rates of change.", trends, on_page=False))
    return section


def _accuracy(findings: Findings) -> Section:
    section = Section("Species assignment")
    accuracy, confusion = findings.tables.get("accuracy"), findings.tables.get("confusion")
    if accuracy is not None and len(accuracy):
        if {"species", "known", "correct"} <= set(accuracy.columns) and (accuracy["species"] == "all").any():
            row = accuracy[accuracy["species"] == "all"].iloc[0]
            share = f" ({percent(row['correct'] / row['known'])})" if row["known"] else ""
            section.paragraphs.append(
                f"Cross-validation gave the right species to {row['correct']:,.0f} of the "
                f"{counted(int(row['known']), 'redd')} identified in the field{share}."
            )
        section.exhibits.append(
            Listing("accuracy", "Identified redds given their own species, of all seasons.", accuracy)
        )
    if confusion is not None and len(confusion):
        caption = "Redds by the species identified in the field (rows) and the species predicted (columns)."
        section.exhibits.append(Listing("confusion", caption, confusion))
    return section


def _reaches(findings: Findings) -> Section:
    reaches = findings.tables.get("reaches")
    if reaches is None:
        return Section("Reaches")
    last = [name for name in ("redds_per_km",) if name in reaches]
    table = pd.DataFrame(reaches[[*reaches.columns.drop(["geometry", *last], errors="ignore"), *last]])
    table = field_sections.with_stream_names(in_id_order(table), findings)
    detail = ["season", "flags_at_risk", "flags_survived", "weight", "unrounded", "net_error_cv"]
    if "stream" in table and table["stream"].equals(table["reach_id"]):
        detail.append("reach_id")
    return Section(
        "Reaches",
        exhibits=[
            Listing("reaches", "Results by reach.", table, on_page=False),
            Listing("", "Results by reach.", table.drop(columns=detail, errors="ignore").dropna(axis=1, how="all")),
        ],
    )


def _variance(findings: Findings) -> Section:
    rows = findings.of_season(findings.totals)
    if "within_variance" not in rows:
        return Section("Sources of uncertainty")
    caption = (
        "Variance from estimating each reach's redds (within) and from surveying only some reaches (between). The "
        "first four columns are as Ricker et al. (2014) report them. The last two are shares of the total's own "
        "variance: where between is the larger, more reaches would help more than more visits."
    )
    keys = [key for key in findings.keys if key != "season"]
    return Section("Sources of uncertainty", exhibits=[Listing("variance", caption, _shown(rows, keys, _SPLIT))])


def _details(findings: Findings) -> Section:
    given = {name: findings.tables[name] for name in _DETAILS if name in findings.tables}
    return Section("Details", exhibits=[Listing(name, _DETAILS[name], table) for name, table in given.items()])


def _provenance(findings: Findings) -> Section:
    inputs = set(findings.checksums["input"][findings.checksums["used_by"] != "write_report"])
    settings = {name: value for name, value in findings.settings.items() if name.partition(".")[0] not in inputs}
    table = pd.DataFrame({"version": VERSION, **settings}.items(), columns=["setting", "value"])
    return Section(
        "How to repeat this",
        [f"What the run read. {findings.tally}"] if findings.tally else [],
        exhibits=[
            Listing("settings", "The settings of the run that made the totals.", table),
            Listing("inputs", "The inputs. A checksum changes whenever its file does.", findings.checksums),
        ],
    )
