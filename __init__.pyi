# `make docs` writes this file from the tools' declarations.
"""Reach frames, sample draws, redd maps and escapement estimates for salmon and steelhead surveys.

The tools (`reddframe.draw_sample` and the rest), their results and `InputError` are public.
Every submodule is internal.
"""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from os import PathLike
from typing import Any, Literal

from geopandas import GeoDataFrame
from numpy import integer, number
from pandas import DataFrame
from pyproj import CRS
from typing_extensions import TypeAlias

from .errors import InputError as InputError

__version__: str
__all__ = [
    "InputError",
    "assign_species",
    "build_frame",
    "check_records",
    "compare_estimates",
    "compare_observers",
    "count_redds",
    "draw_sample",
    "edit_frame",
    "estimate_auc",
    "estimate_carcasses",
    "estimate_composition",
    "estimate_efficiency",
    "estimate_gauc",
    "estimate_harvest",
    "estimate_hatchery",
    "estimate_index",
    "estimate_passage",
    "estimate_recaptures",
    "estimate_redds",
    "estimate_total",
    "estimate_trend",
    "expand_total",
    "make_field_pack",
    "map_redds",
    "plan_sample",
    "plan_trials",
    "select_reaches",
    "update_sample",
    "write_report",
]

_Int: TypeAlias = int | integer[Any]
_Float: TypeAlias = float | number[Any]
_Text: TypeAlias = str | _Int | date
_Path: TypeAlias = str | PathLike[str]
_Table: TypeAlias = _Path | DataFrame | Sequence[_Path | DataFrame]
_Layer: TypeAlias = GeoDataFrame | Any  # a plain DataFrame where the inputs had no places

class _Result:
    notes: list[str]
    """The tally of what was read, then the warnings, then how the rest was read or worked out."""
    warnings: list[str]
    """Those of the notes that may change a figure, gravest first. Read them before using the figures."""

def classFactory(iface: Any) -> Any: ...

class _BuildFrameResult(_Result):
    frame: _Layer
    """A line per reach, drawn downstream: `reach_id`, `frame_order`, `downstream_id`, `subreach_of` (blank for a
    sampling unit), `level` (1 for a main stem, 2 for its tributaries), `stream_name`, `length_m`, `in_<species>`,
    `basin`, `river_km` (from the outlet to the lower end), `gradient`, `direction_from`, `bridged_m` (closed gaps,
    which the line includes and `length_m` does not) and `last_id` (the highest id used so far). Where the lines
    have types, also `channel` (the kind of most of the reach) and `lake_m` (its metres through lakes)."""
    excluded: _Layer
    """The rest of the lines: `reason`, `length_m`, `stream_name`."""
    repairs: _Layer
    """A point for each thing to inspect, such as a closed gap or an uncertain outlet: `kind`, `detail`, `severity`
    (high, medium or low) and `rank` (1 is the gravest)."""
    mouths: _Layer
    """A point where each basin drains: `basin`, its first `reach_id` and `stream_name`, its `length_m` in the
    frame, `direction_from`, `sure` (false where you should check it) and `detail`."""
    changes: _Layer | None
    """With an earlier frame, a row for each reach that was added, split, merged, lost or otherwise changed."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def build_frame(
    streams: _Table,
    *,
    dem: _Path | None = None,
    barriers: _Table | None = None,
    outlets: _Table | None = None,
    reach_length_m: _Float | None = None,
    max_gradient: _Float | Mapping[Any, _Float] | str | None = None,
    landmarks: _Table | None = None,
    distribution: _Table | None = None,
    additions: _Table | None = None,
    removals: _Table | None = None,
    species: _Text | Iterable[_Text] | None = None,
    min_drainage_km2: _Float | Mapping[Any, _Float] | str | None = None,
    min_stream_order: _Int | Mapping[Any, _Int] | str | None = None,
    min_width_m: _Float | Mapping[Any, _Float] | str | None = None,
    gradient_distance_m: _Float | None = 200.0,
    gradient_from: Literal['auto', 'dem', 'z', 'field'] | None = 'auto',
    elevation_unit: Literal['auto', 'm', 'ft'] | None = 'auto',
    uncertain_barriers: Literal['pass', 'block'] | None = 'pass',
    subreach_length_m: _Float | None = None,
    max_gap_m: _Float | None = 50.0,
    max_snap_m: _Float | None = 100.0,
    side_channels: Literal['keep', 'exclude'] | None = 'keep',
    previous: _Table | None = None,
    carry: _Text | Iterable[_Text] | None = None,
    areas: _Table | None = None,
    range_gaps: Literal['fill', 'keep'] | None = 'fill',
    channels: _Text | Iterable[_Text] | None = None,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _BuildFrameResult:
    """Turn stream lines into an ordered frame of survey reaches.

    The lines need no editing: they may be drawn either way, not split at confluences, and have gaps, braids and
    duplicates. Coastline, pipes, dams and canals are left out where the lines have types. The direction of flow
    comes from outlets, else from the lines' own direction, elevation, stream size or the network's shape. Basins
    are ordered north to south, and within each the main stem comes first and then its tributaries from the lowest
    up. A short reach becomes a sub-reach, surveyed with the reach that it flows into.

    Barriers, gradient, stream size, known distribution and experts' edits decide what is in the frame, for all
    species or for each. Every metre of the lines ends up in the frame or among the excluded streams. Look through
    the repairs and doubts before you draw a sample.

    streams: The streams, or an existing frame to adopt.

    dem: For direction and gradient. It may cover only part of the streams.

    barriers: Falls, dams and crossings. What lies above one that blocks is left out.

    outlets: A point at the mouth of each basin. Stream below an outlet is left out.

    reach_length_m: Left blank, 2,000; or, if the lines have a reach_id column, their own reaches are kept.

    max_gradient: The frame ends where a stream first climbs faster than this: 0.08 for 8%. One value, or one for
    each species: coho=0.05, steelhead=0.12.

    landmarks: Bridges, access points and other places at which a reach must end.

    distribution: Where fish are known: lines, polygons, or points at the upper limits. Limits on gradient and size
    then apply only beyond it. Without such limits it is the whole frame.

    additions: Stream to include whatever the other rules say: lines, polygons, or points up to which to include it.

    removals: Stream to leave out whatever the other rules say: lines, polygons, or points above which to leave it
    out.

    species: The species that the frame is for, each with an in_<species> column. Left blank, those that the rules
    name.

    min_drainage_km2: Smaller streams are left out. One value, or one for each species: chinook=20, coho=2.

    min_stream_order: Smaller streams are left out. Without a stream_order column, Strahler order is worked out from
    the lines. One value, or one for each species: chinook=3, coho=2.

    min_width_m: Narrower streams are left out. One value, or one for each species: chinook=4, coho=1.5.

    gradient_distance_m: A stream is too steep only where it exceeds the steepest gradient over this distance.

    gradient_from: auto takes the first there is of: the elevation model (dem), the lines' Z values (z), their
    gradient column (field).

    elevation_unit: m or ft. auto takes the unit that the data state; failing that, feet if their coordinates are in
    feet.

    uncertain_barriers: Whether fish pass a barrier that is partial, potential, unknown or blank, or it is taken to
    block.

    subreach_length_m: Left blank, 1,000, or half of a target length under 1,000. With 0 every reach is a sampling
    unit.

    max_gap_m: A loose end this close to another part of the network is joined to it.

    max_snap_m: A point goes to the nearest stream line only if it lies within this distance.

    side_channels: keep the lesser channels of braids, like tributaries, or exclude them.

    previous: The frame that this one replaces. Every reach that is still the same water keeps its id, so that a
    stored draw and earlier records still fit. No id is used again for other water.

    carry: Columns of the lines or of areas to keep in the frame, such as a sub-basin, an owner or a survey code. A
    reach ends where a value changes for at least a sampling unit's length, and otherwise takes the value of most of
    its length.

    areas: Polygons, such as sub-basins, that give each reach the columns named in carry, or their only column.

    range_gaps: fill takes a species' range to run unbroken from the mouth to its upper limit; keep leaves out the
    stream that the range skips.

    channels: Where the lines have types, any of: stream, lake, canal, pipe, lock, dam, coastline, bank. Left blank,
    stream and lake. A lake, canal or pipe that is left out still connects the streams above and below it."""

class _DrawSampleResult(_Result):
    sample: _Layer
    """Every sampling unit, by `draw_order`, with `status` (base or replacement), `panel`, `inclusion_prob`,
    `weight` and `stratum`, and the draw's seed, settings, frame fingerprint and format."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def draw_sample(
    frame: _Table,
    n: _Int | Mapping[Any, _Int] | str,
    *,
    method: Literal['grts', 'stream_order', 'pivotal', 'given'] | None = 'grts',
    panels: _Float | Mapping[Any, _Float] | str | None = None,
    first_year: _Int | None = None,
    allocation: Literal['proportional', 'equal', 'unstratified'] | None = 'proportional',
    proportional_to: _Text | None = None,
    census: _Text | Iterable[_Text] | None = None,
    legacy: _Text | Iterable[_Text] | None = None,
    seed: _Int | None = None,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    overwrite: bool | None = False,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _DrawSampleResult:
    """Draw a spatially balanced sample of reaches, and rank the rest of the frame as its replacements.

    Every reach gets a rank, so there is no number of replacements to choose. Sub-reaches are surveyed with their
    reach and are not drawn. Keep the result: it is the stored draw that lists each year's reaches, takes refusals,
    and gives the estimators their weights.

    frame: A row per reach, as lines or points. Z and M values are ignored, and any coordinate system will do.

    n: One number, which is shared among the strata if the frame has any, or a number for each stratum: river=10,
    tributary=15. Legacy reaches count towards it; census reaches come on top.

    method: grts spreads the sample over the map by randomised quadrants; stream_order spreads it along the frame's
    order, as California's coastal monitoring does; pivotal spreads it most evenly. given draws nothing: it keeps
    the order of a draw that you already have, from the frame's draw_order column.

    panels: Years between surveys = share of each year's reaches: 1=40, 3=30, 12=30 surveys 40% every year, 30%
    every 3 years and 30% every 12. One number rotates them all. Left blank, every reach is annual.

    first_year: The year in which the first season starts: 2025 for 2025-2026. Needed with rotating panels.

    allocation: proportional to each stratum's size, with at least two reaches each where n allows; equal; or
    unstratified, which ignores the frame's strata.

    proportional_to: A column of positive numbers, such as length_m: a reach with twice the number is twice as
    likely to be drawn. Left blank, the reaches of a stratum are equally likely.

    census: Ids of reaches surveyed every year on top of n, besides any marked in the frame's census column.

    legacy: Ids of reaches kept from an earlier sample as part of n, besides any marked in the frame's legacy
    column.

    seed: The same seed and inputs give the same result. Left blank, one is chosen and recorded."""

class _EditFrameResult(_Result):
    frame: _Layer
    """The frame, with the earlier ids of a reach's water in `split_from`, `merged_from` and `renamed_from`, the
    highest number ever used as an id in `last_id`, and points on stream taken out in `left_out`."""
    edits: _Layer
    """The edits, each at its place and with its `result`: applied, already holds, or not applied (`detail` says
    why)."""
    changes: _Layer
    """A line for each `change` (split, merged, lost, added, reshaped, reversed, renamed or regrouped), with
    `reach_id`, `earlier_ids`, `stream_name`, `length_m` and `detail`."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def edit_frame(
    frame: _Table,
    *,
    edits: _Table | None = None,
    subreach_length_m: _Float | None = None,
    max_snap_m: _Float | None = 100.0,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _EditFrameResult:
    """Split, merge, drop or rename reaches, set an upper limit or move a mouth, and bring the frame up to date.

    The edits are made in the order of their rows. Lengths, links, order, distances, levels and sub-reaches are then
    worked out again where the edits changed them. Other reaches keep their ids, and no id is used twice. Keep the
    table of edits that comes out: it can be applied again to a frame built from newer lines, and an edit that
    already holds changes nothing.

    With no edits, it mends a frame whose lines were split, merged, reshaped, drawn or deleted by hand.

    frame: A line per reach.

    edits: A row per edit. A split, an upper limit and a mouth need a point; the others a point or a reach_id.

    subreach_length_m: Left blank, 1,000, or less if the frame has shorter units. With 0 every changed reach is a
    sampling unit.

    max_snap_m: A point goes to the nearest stream line only if it lies within this distance."""

class _MakeFieldPackResult(_Result):
    reaches: _Layer
    """Each reach and sub-reach with its length, and its start and end in degrees (WGS 84) and in UTM."""
    forms: bytes
    """A GeoPackage with the layers `reaches`, `surveys` and `redds`. Since it comes to hold the season's records,
    it is never replaced without `overwrite`."""
    gpx: bytes
    """A track for each reach, and waypoints at its start and end."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def make_field_pack(
    reaches: _Table,
    *,
    frame: _Table | None = None,
    species: _Text | Iterable[_Text] | None = 'chinook, coho, steelhead',
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    overwrite: bool | None = False,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _MakeFieldPackResult:
    """Make the files that crews take into the field: GPX for hand-held units, and forms for phones.

    The GeoPackage opens in QGIS, QField and Mergin Maps with drop-downs and checks ready. When it comes back, give
    its surveys and redds layers to the estimators as they are, with the whole frame.

    A reach starts at its lower end. For a printed page per reach, use Print a reach atlas in QGIS.

    reaches: The year's reaches from select_reaches, a sample (its base reaches are taken), or any list of reaches.

    frame: The whole frame, for the lines of the reaches and their sub-reaches.

    species: The choices in the drop-down, to which unknown is added."""

class _PlanSampleResult(_Result):
    precision: DataFrame
    """For each number of reaches `n`: the expected `se`, `cv`, half-width of the interval (`margin_pct`), `power`,
    and the smallest yearly decline seen with the power wanted (`detectable_decline_pct`)."""
    needed: DataFrame
    """The fewest reaches that give the precision (`n_for_cv`) and the power (`n_for_power`) wanted; blank where the
    whole frame would not."""
    chart: bytes
    """Precision and power against the number of reaches."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def plan_sample(
    reaches: _Table,
    *,
    value: _Text | None = None,
    frame: _Table | None = None,
    frame_size: _Int | None = None,
    target_cv: _Float | None = 0.15,
    years: _Int | None = 12,
    change_pct: _Float | None = -10.0,
    process_cv: _Float | None = 0.3,
    target_power: _Float | None = 0.8,
    confidence: _Float | None = 0.95,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _PlanSampleResult:
    """See what more or fewer reaches would do to the precision of a total and to the power to see a trend.

    It works from the differences among the reaches of a past season, for each season and species given. The frame's
    size comes from the reaches' weights, from the frame, or from the number that you give.

    reaches: A row per surveyed reach, such as the reaches output of estimate_redds.

    value: Needed only if it is not called estimate.

    frame: For its size and strata, where the reaches have no weights.

    frame_size: The number of reaches to draw from, in place of a frame or to plan for another.

    target_cv: The standard error as a share of the total: 0.15 for 15%.

    years: The length of the series.

    change_pct: -10 is a decline of a tenth each year.

    process_cv: How much the true run varies about its trend, which no number of reaches removes. Give your own
    figure.

    target_power: The chance of seeing the trend.

    confidence: The level of the intervals and of the two-sided test for a trend."""

class _SelectReachesResult(_Result):
    reaches: _Layer
    """The year's reaches in `draw_order`, with that year's `inclusion_prob` and `weight`; then any replacements
    asked for, which have neither."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def select_reaches(
    sample: _Table,
    *,
    year: _Int | None = None,
    replacements: _Int | None = 0,
    frame: _Table | None = None,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _SelectReachesResult:
    """List the reaches to survey in one year, from the stored draw.

    These are the census, legacy and annual reaches and the rotating panels that are due, with any replacements
    already brought in. The stored draw is not changed; give that, not this list, to the estimators.

    sample: The stored draw, from draw_sample or update_sample.

    year: The year in which the season starts: 2025 for 2025-2026. It says which rotating panels are due.

    replacements: How many of the next replacements to list for each stratum, to be used in order if a reach is
    lost.

    frame: Today's frame, to be told of any reach that has changed since the draw."""

class _UpdateSampleResult(_Result):
    sample: _Layer
    """The draw with each lost reach's `status` and `reason`, its replacement as a base reach that names it in
    `replaces`, and the adjusted `weight`. New reaches have an `opened_year`, and habitat that is gone a
    `closed_year`."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def update_sample(
    sample: _Table,
    *,
    refused: _Text | Iterable[_Text] | None = None,
    out_of_target: _Text | Iterable[_Text] | None = None,
    reason: _Text | None = None,
    changes: _Table | None = None,
    replace: bool | None = True,
    frame: _Table | None = None,
    add_reaches: _Int | Mapping[Any, _Int] | str | None = None,
    first_year: _Int | None = None,
    seed: _Int | None = None,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    overwrite: bool | None = False,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _UpdateSampleResult:
    """Record reaches that were refused or are out of target, bring in the next replacements, and adjust the
    weights.

    A refused reach may hold redds that nobody could count, so the other reaches stand for it. An out-of-target
    reach is not spawning habitat at all, so it shrinks the frame. Each replacement is the next in its stratum and
    joins the panel of the reach it replaces. The result is the new stored draw; the old one is left as it is.

    When habitat opens or is lost, give today's frame and the first year of the change. New reaches get a draw of
    their own, and totals for earlier seasons keep the earlier frame.

    sample: The stored draw, from draw_sample or update_sample.

    refused: Ids of reaches that cannot be surveyed: no permission, or no safe way in.

    out_of_target: Ids of reaches that should not have been in the frame: always dry, above a barrier, or not a
    stream.

    reason: Why these reaches are lost. It is kept in the draw.

    changes: A row per lost reach, where each has its own reason.

    replace: Turn this off to carry on with fewer reaches.

    frame: Today's frame, to be told what has changed since the draw or, with first_year, to record it.

    add_reaches: How many to draw from the reaches that the frame has gained: one number, or one for each of their
    strata.

    first_year: The year in which the first season starts that has the frame's new reaches, and lacks those that
    have gone from it: 2027 for 2027-2028.

    seed: The same seed and inputs give the same result. Left blank, one is chosen and recorded."""

class _AssignSpeciesResult(_Result):
    redds: _Layer
    """A row per redd, as first seen, with `species`, `species_source` (field or predicted) and `p_<species>`: the
    probability of each species, or for nearest neighbours its share of the vote."""
    accuracy: DataFrame
    """For each `species` and for all: the redds `known` from the field, how many get the `correct` species when
    left out and predicted from the others, and that share as `accuracy`."""
    confusion: DataFrame
    """The same test in full: a row per `species` identified in the field, and a column per species predicted."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def assign_species(
    redds: _Table,
    *,
    training: _Table | None = None,
    method: Literal['knn', 'logistic', 'calibrated'] | None = 'knn',
    k: _Int | None = 3,
    candidates: _Text | Iterable[_Text] | None = None,
    refit: bool | None = False,
    day_one: _Text | None = '12-01',
    season_start: _Text | None = None,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _AssignSpeciesResult:
    """Predict the species of each redd that was not identified in the field.

    The predictions come from the redds that were identified, in these records and in any training redds from other
    years. A field identification is never changed. Read the accuracy table before you rely on the result: it tells
    how often each species is recognised.

    redds: A row per sighting of a redd.

    training: Redds of known species from other years, laid out like the sightings. Any that are also among the
    sightings are used once.

    method: knn: a vote of the nearest identified redds in place and date, as in California's coastal monitoring.
    logistic: from redd size, substrate and date. calibrated: probabilities that add up to the right number of
    redds, for a scarce species too.

    k: How many of the nearest identified redds vote on an unknown one. All that tie with the last vote too.

    candidates: Such as: coho, steelhead. Left blank, every species identified, except lampreys and other non-
    salmonids. A species named here is reported even if none of its redds was identified.

    refit: For logistic: fit day, area and substrate to your own identified redds, in place of the published
    equations.

    day_one: For logistic: month and day. The paper's day 1 was its first survey, in early December. Move it if your
    runs are earlier or later than those of northern California.

    season_start: Month and day, such as 10-01. Left blank, the middle of the longest part of the year without
    records."""

class _CheckRecordsResult(_Result):
    problems: _Layer
    """A row per problem, errors first: `table`, `file`, `row` (blank for a whole table), `column`, `severity`
    (error, warning or info), `check` and `message`. A point where the row has a place."""
    summary: DataFrame
    """For each `table` and `file`: `rows_read`, `rows_used`, `rows_set_aside`, `errors` and `warnings`."""
    code_list: DataFrame
    """Each species and age code in the records: `column`, `code`, the `meaning` it was given, and how many `rows`
    have it. Correct the meanings, keep the file, and give it as codes to any tool, in any year."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def check_records(
    *,
    redds: _Table | None = None,
    surveys: _Table | None = None,
    frame: _Table | None = None,
    sample: _Table | None = None,
    max_gap_days: _Float | None = 28.0,
    season_start: _Text | None = None,
    max_snap_m: _Float | None = 100.0,
    unsurveyed: Literal['stop', 'set_aside', 'add_visits'] | None = 'stop',
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _CheckRecordsResult:
    """List everything that is wrong or odd in redd records, with its file and row.

    Run it before an estimate. It reads the files as the other tools do and makes the same checks, but goes on after
    a fault. An error would stop an estimate, a warning may change its result, and info says how something was read.
    Give whichever tables you have: the more of them, the more can be checked. No input is changed.

    redds: A row per sighting of a redd.

    surveys: A row per visit to a reach, also when nothing was seen.

    frame: A row per reach.

    sample: The stored draw, to find drawn reaches that were never visited.

    max_gap_days: Visits to a reach that lie further apart within a season are listed.

    season_start: Month and day, such as 10-01. Left blank, the middle of the longest part of the year without
    records.

    max_snap_m: A point goes to the nearest stream line only if it lies within this distance.

    unsurveyed: What to do with a redd whose reach has no visit in that season: stop, set_aside the redd, or
    add_visits on the days of its sightings."""

class _CountReddsResult(_Result):
    totals: DataFrame
    """A row per `season` and `species`, with the count as its `estimate`. `se` and the interval are blank.
    `first_date`, `peak_date` and `last_date` are the days on which the first, most and last new redds were found.
    The effort is in `streams_surveyed`, `reaches_surveyed`, `visits` and `length_m`, the length surveyed at least
    once. `reaches_changed` were surveyed in this season or the one before, but not both."""
    reaches: _Layer
    """A row per `season`, `species` and reach, with its `stream`: `surveyed`, `redds`, the three dates, `visits`,
    `first_visit`, `last_visit`, `length_m` and `redds_per_km`. Where the records name no reaches, each stream is
    one."""
    streams: DataFrame | None
    """The same as `totals`, for each `stream`. Give it to the trend or the report to have them by stream."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def count_redds(
    redds: _Table,
    *,
    surveys: _Table | None = None,
    frame: _Table | None = None,
    assume_species: _Text | None = None,
    season_start: _Text | None = None,
    max_snap_m: _Float | None = 100.0,
    unsurveyed: Literal['stop', 'set_aside', 'add_visits'] | None = 'add_visits',
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _CountReddsResult:
    """Count the redds that were found, by reach, stream, season and species.

    Give a row for each sighting, or for each visit or year with its count. Each redd counts once. The count is
    never expanded to reaches that nobody walked, or raised for redds that were missed, so it has no interval. A
    reach that was visited and had none is 0. One that was not visited, or whose count is blank, is never 0.

    redds: A row per sighting of a redd, or per visit or year with its count.

    surveys: A row per visit, so that a reach where nothing was seen counts as 0.

    frame: A row per reach, for its stream, length and line.

    assume_species: Such as coho. Every redd without a species is taken to be of it.

    season_start: Month and day, such as 10-01. Left blank, the middle of the longest part of the year without
    records.

    max_snap_m: A point goes to the nearest stream line only if it lies within this distance.

    unsurveyed: What to do with a redd whose reach has no visit in that season: stop, set_aside the redd, or
    add_visits on the days of its sightings."""

class _EstimateGaucResult(_Result):
    totals: DataFrame
    """Redds by `season` and `stream`; each season ends with the stream `all`."""
    reaches: DataFrame
    """A row per reach: `observed` redds, `net_error`, `estimate` (whole redds), `unrounded`, `se`, and `basis`,
    which says whether a curve or the count was used."""
    groups: DataFrame
    """Each stream's index and non-index reaches."""
    curves: DataFrame
    """A row per survey: its number, new redds, the curve's `fitted` value, its net error, and the conditions that
    are `outside_trials`."""
    model: DataFrame
    """Each term's coefficient, the `mean` and `sd` that standardise it, and the range of the trials."""
    chart: bytes | None
    """New redds by survey, with each reach's curve."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def estimate_gauc(
    surveys: _Table,
    *,
    trials: _Table | None = None,
    season_start: _Text | None = None,
    confidence: _Float | None = 0.95,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _EstimateGaucResult:
    """Estimate redds in index and non-index reaches, corrected for those that observers miss or imagine.

    Each survey's net error (redds reported over redds truly there) is predicted from the crew's experience, the
    flow, the channel's complexity and the density of redds. An index reach with new redds on three or more surveys
    gets a bell-shaped curve, whose area replaces the count. Reaches are rounded to whole redds and summed by stream
    (See 2020).

    The built-in model is for two-person steelhead crews in the upper Columbia. Elsewhere, give your own trials.

    surveys: A row per survey of a reach, also when nothing was seen. The published net error model needs the
    columns from visible_redds to length_m. A reach whose conditions are left blank is not corrected.

    trials: A row per survey whose true number of redds is known. Net error is then fitted on the conditions that
    this table has, in place of the published model.

    season_start: Month and day, such as 10-01. Left blank, the middle of the longest part of the year without
    records.

    confidence: The level of the intervals: 0.95 for 95%."""

class _EstimateIndexResult(_Result):
    totals: DataFrame
    """For each `season` and `species`, a row for each `quantity` (redds, females, fish), with the `efficiency` and
    `males_per_female` used."""
    strata: DataFrame
    """Each stratum's habitat, surveyed reaches, densities and totals, before observer efficiency."""
    reaches: _Layer
    """The `redds` and `females` seen in each surveyed reach with its sub-reaches, and their densities."""
    redds: _Layer
    """A row per redd, with `species_source`, `area_m2` and the `females` that it stands for."""
    performance: DataFrame
    """The mean density and its standard error after 2, 3, ... `reaches`, in the order of the draw or else of their
    first survey."""
    chart: bytes | None
    """The performance curves."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def estimate_index(
    frame: _Table,
    surveys: _Table,
    redds: _Table,
    *,
    sample: _Table | None = None,
    assume_species: _Text | None = None,
    training: _Table | None = None,
    females_per_redd: Literal['area', 'one'] | None = 'area',
    classes: _Table | None = None,
    males_per_female: _Float | Mapping[Any, _Float] | str | None = 1.0,
    males_per_female_se: _Float | Mapping[Any, _Float] | str | None = 0.0,
    efficiency_from: Literal['auto', 'given', 'flags', 'conditions'] | None = 'auto',
    efficiency: _Float | Mapping[Any, _Float] | str | None = None,
    efficiency_se: _Float | Mapping[Any, _Float] | str | None = 0.0,
    density: Literal['mean', 'pooled'] | None = 'mean',
    confidence: _Float | None = 0.95,
    season_start: _Text | None = None,
    max_snap_m: _Float | None = 100.0,
    unsurveyed: Literal['stop', 'set_aside', 'add_visits'] | None = 'stop',
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _EstimateIndexResult:
    """Estimate redds, females and fish from the density in surveyed reaches and the length of habitat.

    Each redd's area says how much of a female it stands for. The mean density in each stratum of the frame is
    multiplied by the stratum's length, divided by the observers' efficiency, and turned into fish by the sex ratio
    (Gallagher and Gallagher 2005). Redds of unknown species are assigned by nearest neighbours on the way.

    Performance curves show whether enough reaches were surveyed.

    frame: All spawning habitat: a row per reach, with its length or line, and stratum.

    surveys: A row per visit to a reach, also when nothing was seen.

    redds: A row per sighting of a redd.

    sample: The stored draw, for its strata, weights and non-response. Without it the reaches are taken as a random
    sample.

    assume_species: Such as coho. Every redd without a species is taken to be of it.

    training: Redds of known species from other years, laid out like the sightings. Any that are also among the
    sightings are used once.

    females_per_redd: area: a small redd stands for part of a female, by the classes. one: a female for every redd.

    classes: A row per class. They replace the published classes of the species that they name.

    males_per_female: One number, or one for each species: coho=1.2, steelhead=0.9.

    males_per_female_se: One number, or one for each species. At 0 the ratio is taken as exact.

    efficiency_from: given: the number below. flags: how often flagged redds were seen again. conditions: from each
    survey's discharge_m3s and visibility_m. auto: the first of these that there is, or else no correction.

    efficiency: The share of redds that crews see, such as 0.74, or one for each species. 1 makes no correction.

    efficiency_se: Of the efficiency that you give. At 0 it is taken as exact.

    density: mean: the mean of the reaches' densities, as published. pooled: all their redds over all their length,
    which suits reaches of very unequal length.

    confidence: The level of the intervals: 0.95 for 95%.

    season_start: Month and day, such as 10-01. Left blank, the middle of the longest part of the year without
    records.

    max_snap_m: A point goes to the nearest stream line only if it lies within this distance.

    unsurveyed: What to do with a redd whose reach has no visit in that season: stop, set_aside the redd, or
    add_visits on the days of its sightings."""

class _EstimateReddsResult(_Result):
    totals: DataFrame
    """A row per `season` and `species`: the `estimate` with its `se` and interval; `reaches_surveyed` of
    `reaches_in_frame`; `redds_counted` in them (for calibrated, a sum of probabilities), of which
    `redds_identified` in the field. `within_variance` (summed over reaches), `between_variance` (of one reach) and
    their `within_pct` and `between_pct` follow the protocol's reports. `within_pct_of_total` and
    `between_pct_of_total` are the shares of the total's own variance: read these to see whether more visits or more
    reaches would help."""
    reaches: _Layer
    """A row per season, species and surveyed reach, its sub-reaches included: `visits`, `redds_counted`,
    `redds_identified`, `flags_at_risk` and `flags_survived`, `survival` from one visit to the next (blank where
    there is none to estimate), `estimate`, `se`, `weight` in the total (0 outside the species' frame), and
    `length_m` and `redds_per_km` (blank where the frame has no lengths). With spans, tracks or lengths walked, also
    `share_walked`."""
    redds: _Layer
    """A row per redd, as first seen, with `species`, `species_source` (field or predicted) and `p_<species>`: the
    probability of each species, or for nearest neighbours its share of the vote."""
    accuracy: DataFrame
    """For each `species` and for all: the redds `known` from the field, how many get the `correct` species when
    left out and predicted from the others, and that share as `accuracy`."""
    confusion: DataFrame
    """The same test in full: a row per `species` identified in the field, and a column per species predicted."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def estimate_redds(
    frame: _Table,
    surveys: _Table | None = None,
    redds: _Table = ...,
    *,
    sample: _Table | None = None,
    training: _Table | None = None,
    assume_species: _Text | None = None,
    method: Literal['protocol', 'calibrated'] | None = 'protocol',
    variance: Literal['srs', 'local'] | None = 'srs',
    species_method: Literal['knn', 'logistic'] | None = 'knn',
    k: _Int | None = 3,
    candidates: _Text | Iterable[_Text] | None = None,
    refit: bool | None = False,
    day_one: _Text | None = '12-01',
    season_start: _Text | None = None,
    max_snap_m: _Float | None = 100.0,
    unsurveyed: Literal['stop', 'set_aside', 'add_visits'] | None = 'stop',
    replicates: _Int | None = 2000,
    confidence: _Float | None = 0.95,
    seed: _Int | None = None,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _EstimateReddsResult:
    """Estimate how many redds each species built in the whole frame, season by season, with intervals.

    Unknown redds are given a species. Each surveyed reach's count is raised for the redds that were built and lost
    between visits, judged by how many flagged redds stayed visible. The reaches are then expanded to the frame, or
    to a species' own frame where there is a column such as in_coho. A reach without visits is never taken as zero.

    frame: A row per reach.

    surveys: A row per visit to a reach, also when nothing was seen. Leave it out if the redds have a row for each
    visit, with its count.

    redds: A row per sighting of a redd.

    sample: The stored draw, for its strata, weights and non-response. Without it the reaches are taken as a random
    sample.

    training: Redds of known species from other years, laid out like the sightings. Any that are also among the
    sightings are used once.

    assume_species: Such as coho. Every redd without a species is taken to be of it.

    method: protocol: as in California's coastal monitoring (Ricker and others 2014), for continuing an agency's
    series. calibrated: also allows for species having been guessed and for skewed counts; choose it for a scarce
    species.

    variance: srs: as for a simple random sample, the protocol's own. local: compares each reach with its
    neighbours, which is narrower where redds follow a trend in space; it needs a spatially balanced sample.

    species_method: knn: a vote of the nearest identified redds. logistic: from redd size, substrate and date.

    k: How many of the nearest identified redds vote on an unknown one. All that tie with the last vote too.

    candidates: Such as: coho, steelhead. Left blank, every species identified, except lampreys and other non-
    salmonids. A species named here is reported even if none of its redds was identified.

    refit: For logistic: fit day, area and substrate to your own identified redds, in place of the published
    equations.

    day_one: For logistic: month and day. The paper's day 1 was its first survey, in early December. Move it if your
    runs are earlier or later than those of northern California.

    season_start: Month and day, such as 10-01. Left blank, the middle of the longest part of the year without
    records.

    max_snap_m: A point goes to the nearest stream line only if it lies within this distance.

    unsurveyed: What to do with a redd whose reach has no visit in that season: stop, set_aside the redd, or
    add_visits on the days of its sightings.

    replicates: How many times the protocol resamples survival. Calibrated needs none.

    confidence: The level of the intervals: 0.95 for 95%.

    seed: The same seed and inputs give the same result. Left blank, one is chosen and recorded."""

class _EstimateTotalResult(_Result):
    totals: DataFrame
    """A row per `area`, the last being `all`, with the estimate, its SE and interval, and the `mean` per reach."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def estimate_total(
    sample: _Table,
    value: _Text,
    *,
    variance: Literal['local', 'srs'] | None = 'local',
    by: _Text | None = None,
    finite_correction: bool | None = False,
    year: _Int | None = None,
    confidence: _Float | None = 0.95,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _EstimateTotalResult:
    """Estimate the frame's total of anything measured in the sampled reaches, from their weights.

    Give a row per sampled reach with its weight and value, or the stored draw with the values joined to it. A blank
    value is a reach that was not surveyed, never a zero. Strata are estimated apart and added.

    sample: A row per reach, with its weight and the value to total. Local variance needs the reaches' places too.

    value: Such as redds, carcasses or area.

    variance: local compares each reach with its nearest neighbours, and is right only for a spatially balanced
    sample; srs, the simple random variance, is right for any and usually larger.

    by: A column, such as the sub-basin, whose parts each get a total too.

    finite_correction: Lower the simple random variance by the share of reaches surveyed, as estimate_redds does.
    Use it only if the values are free of error and the weights are numbers of reaches.

    year: The year in which the season starts: 2025 for 2025-2026. It says which rotating panels are due.

    confidence: The level of the intervals: 0.95 for 95%."""

class _MapReddsResult(_Result):
    redds: _Layer | None
    """A point per redd, moved onto its reach: `reach_id`, `river_km`, `along_m` from the reach's lower end,
    `snap_distance_m`, `species`, `species_source`, the `date` first seen and `last_seen`. Without lines, each is
    where it was recorded."""
    reaches: _Layer
    """Every reach, for each `season` and `species`: `surveyed`, `visits`, `redds` and `redds_per_km`, which are
    blank unless the reach is known to have been surveyed. Without lines, the reaches of count_redds."""
    segments: _Layer | None
    """The same for segments of fixed length, with `river_km` and `along_m` at the lower end of each."""
    density: _Layer | None
    """`redds_per_km` on short pieces of stream, smoothed along surveyed channels and never over land."""
    counts: DataFrame
    """The redds mapped in each `season` and `species`, as the totals of count_redds."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def map_redds(
    frame: _Table | None = None,
    redds: _Table = ...,
    *,
    surveys: _Table | None = None,
    assume_species: _Text | None = None,
    by_reach_only: bool | None = False,
    segment_length_m: _Float | None = 500.0,
    bandwidth_m: _Float | None = 250.0,
    max_snap_m: _Float | None = 100.0,
    season_start: _Text | None = None,
    unsurveyed: Literal['stop', 'set_aside', 'add_visits'] | None = 'stop',
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _MapReddsResult:
    """Put each redd on the stream network and map redds per kilometre, by season and species.

    Density comes by reach, by segments of fixed length, and smoothed along the streams. Where nobody surveyed it is
    blank, never zero. These are redds seen, not estimates. Redds of unknown species stay unknown: to map predicted
    species, give the redds from assign_species. Without stream lines it gives the redds as points, and their
    counts.

    Redd sites of listed species are sensitive. For a map to share, choose By reach only.

    frame: A line per reach. Without lines, the redds are shown where they were recorded, and counted.

    redds: A row per sighting of a redd, or the redds from assign_species.

    surveys: A row per visit to a reach. Without it, a reach with no redds is left blank, since it may not have been
    surveyed.

    assume_species: Such as coho. Every redd without a species is taken to be of it.

    by_reach_only: Give only the density by reach, with sub-reaches joined to their reach: no points, segments or
    smoothed density.

    segment_length_m: Each reach is cut into segments of this length, from its lower end.

    bandwidth_m: The smoothed density spreads about two thirds of each redd within this distance up and down the
    stream.

    max_snap_m: A point goes to the nearest stream line only if it lies within this distance.

    season_start: Month and day, such as 10-01. Left blank, the middle of the longest part of the year without
    records.

    unsurveyed: What to do with a redd whose reach has no visit in that season: stop, set_aside the redd, or
    add_visits on the days of its sightings."""

class _EstimateAucResult(_Result):
    totals: DataFrame
    """A row per `season` (and `species`): the estimate and its interval, the `fish_days` behind it (expanded to the
    frame, if given), the `residence_days` and `efficiency` used, and `reaches_surveyed`."""
    reaches: DataFrame
    """A row per surveyed reach: `visits`, `first_count`, `peak_count`, `last_count`, `fish_days`, `estimate`, `se`,
    the curve used (`basis`), and the `weight` that it has in the total."""
    chart: bytes
    """The counts of each reach through the season."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def estimate_auc(
    counts: _Table,
    residence_days: _Float | Mapping[Any, _Float] | str,
    *,
    residence_se_days: _Float | Mapping[Any, _Float] | str | None = 0.0,
    efficiency: _Float | Mapping[Any, _Float] | str | None = 1.0,
    efficiency_se: _Float | Mapping[Any, _Float] | str | None = 0.0,
    method: Literal['trapezoid', 'gaussian'] | None = 'trapezoid',
    ends: Literal['as_counted', 'extend'] | None = 'as_counted',
    frame: _Table | None = None,
    sample: _Table | None = None,
    season_start: _Text | None = None,
    confidence: _Float | None = 0.95,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _EstimateAucResult:
    """Estimate escapement from repeated counts of live fish, by the area under the curve.

    The counts of each reach give its fish-days. Dividing by how long a fish stays and by the share of fish that
    crews see gives the escapement. With a frame, the surveyed reaches are expanded to all of it.

    The estimate is only as good as the residence time and the efficiency, so give their standard errors.

    counts: A row per visit to a reach, also when no fish was seen; with several species, a row for each seen.

    residence_days: How long a fish is alive in the surveyed reaches, on average. One number, or coho=12, chinook=9.

    residence_se_days: One number, or one for each species. At 0 the residence time is taken as exact.

    efficiency: The share of live fish that crews see, such as 0.25, or one for each species. 1 makes no correction.

    efficiency_se: One number, or one for each species. At 0 the efficiency is taken as exact.

    method: trapezoid joins the counts with straight lines. gaussian fits a bell-shaped curve, which suits a run
    with one peak and fills in missed ends; a reach with too few counts for it uses the trapezoid.

    ends: as_counted: the trapezoid covers only the days from the first survey to the last. extend: it falls to zero
    one residence time before the first and after the last. Either way a note gives the difference.

    frame: Every reach that the total should cover. Without it, the total is for the surveyed reaches alone.

    sample: The stored draw, for its strata, weights and non-response. Without it the reaches are taken as a random
    sample.

    season_start: Month and day, such as 10-01. Left blank, the middle of the longest part of the year without
    records.

    confidence: The level of the intervals: 0.95 for 95%."""

class _EstimateCarcassesResult(_Result):
    totals: DataFrame
    """The estimate and its interval, the `capture` and `survival` models behind it, the carcasses `handled`, the
    `recaptures`, and how many of the `replicates` were `failed_replicates`."""
    models: DataFrame
    """Each model, best first: `parameters`, `log_likelihood`, `aicc`, `delta_aicc`, `aicc_weight`, its `estimate`
    and approximate `se`, and whether it is `chosen` or why it cannot be (`problem`)."""
    occasions: DataFrame
    """For each occasion: carcasses `handled`, `recaptured`, `released` and `chopped`, the `capture_prob`, the
    `abundance` of carcasses, and `survival_prob`, `births` and `adjusted_births` up to the next. Blank where the
    method gives no value."""
    coefficients: DataFrame
    """Each model's terms on the logit scale, with standard errors. A slope is per unit of its covariate, and
    intercepts are at the covariates' means."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def estimate_carcasses(
    histories: _Table,
    *,
    chops: _Table | None = None,
    covariates: _Table | None = None,
    intervals: _Table | Iterable[float] | None = None,
    capture: _Text | Iterable[_Text] | None = 'constant',
    survival: _Text | Iterable[_Text] | None = 'constant',
    method: Literal['cjs', 'jolly_seber'] | None = 'cjs',
    replicates: _Int | None = 1000,
    confidence: _Float | None = 0.95,
    seed: _Int | None = None,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _EstimateCarcassesResult:
    """Estimate escapement from tagged and recaptured carcasses, with the superpopulation Cormack-Jolly-Seber model.

    Every pairing of the capture and survival models that you list is fitted, and the one with the lowest AICc gives
    the estimate. If none can be fitted, the Jolly-Seber estimator stands in and a note says so. The four files kept
    for R's escapeMR are read as they are.

    Surveys must start before carcasses begin to leave the river and go on until none arrives.

    histories: Either escapeMR's file (the tag, then a column per occasion: 0 not seen, 1 seen and released, 2 seen
    and chopped) or a plain table with a row each time a carcass was handled (tag, date or occasion, chopped).

    chops: escapeMR's chops file: a label, then the number of untagged carcasses chopped at first sight on each
    occasion.

    covariates: A row per tag with sex, length or anything else measured. They may be columns of the histories
    instead.

    intervals: Where surveys are not evenly spaced: the time between them in any unit, in one row or one column, or
    the date of each. Further columns, such as flow, can be named as covariates.

    capture: constant, time (its own value on each occasion), trend, or a covariate such as sex or length. Join
    terms with +, as in sex+length. List several, as in constant, sex, length, to compare them by AICc.

    survival: constant, time (its own value on each occasion), trend, or a covariate such as sex or length. Join
    terms with +, as in sex+length. List several, as in constant, sex, length, to compare them by AICc.

    method: cjs is the Cormack-Jolly-Seber model. jolly_seber needs no fitting but takes no covariates.

    replicates: How many times to resample the carcasses for the interval. 0 gives a quick, approximate interval.

    confidence: The level of the intervals: 0.95 for 95%.

    seed: The same seed and inputs give the same result. Left blank, one is chosen and recorded."""

class _EstimateEfficiencyResult(_Result):
    efficiency: DataFrame
    """The `estimate` with its `se` and interval. Comparison has a row for each `basis` (the `middle` one is for
    use, between `base` and `high`), with the `median` and `mean` of its `surveys`."""
    surveys: DataFrame | None
    """For comparison: `tagged_seen`, `base_present`, `high_present`, `base_efficiency` and `high_efficiency`, blank
    where no tagged fish was present."""
    fish: DataFrame | None
    """For comparison: `life_days`, the days until which it was `surely_alive` and `perhaps_alive`, and the thesis's
    `rule` (0 where the death is known)."""
    models: DataFrame | None
    """For comparison: each set of `covariates`, best first, with `parameters`, `aicc`, `delta_aicc` and
    `aicc_weight`."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def estimate_efficiency(
    *,
    counts: _Table | None = None,
    method: Literal['comparison', 'solution'] | None = 'comparison',
    tags: _Table | None = None,
    detections: _Table | None = None,
    life_covariates: _Text | Iterable[_Text] | None = None,
    life_interval: Literal['confidence', 'prediction'] | None = 'confidence',
    escapement: _Float | None = None,
    escapement_se: _Float | None = 0.0,
    residence_days: _Float | None = None,
    residence_se_days: _Float | None = 0.0,
    fish_days: _Float | None = None,
    confidence: _Float | None = 0.95,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _EstimateEfficiencyResult:
    """Estimate the share of live fish that crews see, for use in the area under the curve.

    The comparison method sets the tagged fish seen on each survey against those that antennas show were in the
    reach. As the day of most deaths is unknown, it gives a base count (fish surely alive) and a high count (fish
    perhaps alive). The solution method works back from an escapement that another method gave.

    counts: A row per visit to a reach, for one species. Comparison needs tagged_seen; solution needs count.

    method: comparison needs tagged fish. solution needs an escapement and a residence time.

    tags: For comparison: a row per fish given a tag that crews can see.

    detections: For comparison: a row each time an antenna showed which reach a fish was in or moved into.

    life_covariates: Columns of the tagged fish. Every combination is tried and the lowest AICc is used. Left blank:
    arrival_date, with sex and condition if given.

    life_interval: confidence: the interval of the mean life of such fish, as in the thesis. prediction: the wider
    interval of one fish's life.

    escapement: For solution: the fish in the counted reaches, from a weir or mark-recapture.

    escapement_se: For solution.

    residence_days: For solution: how long a fish is alive in the counted reaches, on average.

    residence_se_days: For solution.

    fish_days: For solution: the area under the curve, if you give it instead of the counts.

    confidence: The level of the intervals: 0.95 for 95%."""

class _EstimateRecapturesResult(_Result):
    totals: DataFrame
    """The estimate and its interval, with the `marked`, `examined` and `recaptured`."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def estimate_recaptures(
    *,
    marked: _Int | None = None,
    examined: _Int | None = None,
    recaptured: _Int | None = None,
    occasions: _Table | None = None,
    histories: _Table | None = None,
    chops: _Table | None = None,
    method: Literal['petersen', 'schnabel', 'schaefer'] | None = 'petersen',
    replicates: _Int | None = 2000,
    confidence: _Float | None = 0.95,
    seed: _Int | None = None,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _EstimateRecapturesResult:
    """Estimate a closed population from tagged fish, by the Chapman-Petersen, Schnabel or modified Schaefer method.

    Give three numbers (marked, examined, recaptured), or a table of counts by occasion, or capture histories.

    These methods assume that no fish arrives or leaves while the samples are taken. Carcasses do both, which biases
    the estimate: for a carcass survey, use Escapement from carcasses.

    marked: For two samples. Fish newly tagged and released.

    examined: For two samples. Fish checked for tags, those with a tag included.

    recaptured: For two samples. Fish found with a tag.

    occasions: A row per occasion, the first tagging included.

    histories: Either escapeMR's file (the tag, then a column per occasion: 0 not seen, 1 seen and released, 2 seen
    and chopped) or a plain table with a row each time a carcass was handled (tag, date or occasion, chopped).

    chops: escapeMR's chops file: a label, then the number of untagged carcasses chopped at first sight on each
    occasion.

    method: petersen is Chapman's form, with the occasions pooled if there are more than two. schnabel suits tagging
    on every occasion. schaefer is the modified form once used for Central Valley carcass surveys.

    replicates: For Schaefer: how many times to resample for the standard error.

    confidence: The level of the intervals: 0.95 for 95%.

    seed: The same seed and inputs give the same result. Left blank, one is chosen and recorded."""

class _ExpandTotalResult(_Result):
    totals: DataFrame
    """Each total, with the `unexpanded` estimate and the `aerial_factor` or `sex_factor` and its `_se`."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def expand_total(
    totals: _Table,
    *,
    flights: _Table | None = None,
    males: _Int | None = None,
    females: _Int | None = None,
    sexes: _Table | None = None,
    flight_ratio: Literal['mean', 'pooled'] | None = 'mean',
    confidence: _Float | None = 0.95,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _ExpandTotalResult:
    """Expand any tool's totals to the river outside the surveyed section, or from females to all fish.

    Aerial redd counts give the spawning outside the section for each redd inside it. A sample of sexed fish, such
    as a trap's, gives the males for each female. Give either or both; their uncertainty is added to the interval.

    totals: The totals of any tool.

    flights: A row per flight over both the surveyed section and the rest of the river.

    males: The males among the fish that were sexed.

    females: The females among them.

    sexes: Instead of the two numbers: a row per fish with its sex, or rows of counts of males and females.

    flight_ratio: mean: the average of the flights' ratios, as in the Central Valley plan. pooled: the ratio of
    their summed counts, which is steadier when some flights see few redds.

    confidence: The level of the intervals: 0.95 for 95%."""

class _CompareObserversResult(_Result):
    variation: DataFrame
    """A row within each `observer` and one between all (`source`): the `recordings` compared, their mean `cv` and
    average percent error `ape_pct`, `too_variable`, and `difference_pct`, how far the observer counts above the
    mean of all."""
    recordings: DataFrame
    """The same for each `recording`: `n` viewings or observers, their `mean`, `cv` and `ape_pct`."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def compare_observers(
    viewings: _Table,
    *,
    max_cv: _Float | None = 0.1,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _CompareObserversResult:
    """Measure how much counts of the same recordings vary within and between observers.

    Have each observer count the same recordings several times: ten recordings, five times each, is the usual test.

    viewings: A row each time an observer counts a recording.

    max_cv: A mean coefficient of variation above this calls for more training."""

class _EstimateCompositionResult(_Result):
    totals: DataFrame
    """The number of fish in each `group` of each `trait`, its `share` of the run with `share_se`, `share_lower` and
    `share_upper`, the fish `sampled` in it, and those `unknown` for the trait. The shares of spawning status are of
    females."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def estimate_composition(
    fish: _Table,
    *,
    totals: _Table | None = None,
    escapement: _Float | None = None,
    escapement_se: _Float | None = None,
    select: str | Mapping[Any, object] | None = None,
    length_breaks_mm: _Text | Iterable[_Text] | None = '610',
    confidence: _Float | None = 0.95,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _EstimateCompositionResult:
    """Divide an escapement by sex, size, age, spawning status and fin clip, from a sample of its fish.

    Every trait that the table has is reported. Fish whose trait is unknown are apportioned like the known ones. The
    sample must stand for the whole run, in time and in place.

    fish: A row per fish or carcass examined.

    totals: The totals of any tool, whose standard error is carried along.

    escapement: The fish in the run, in place of totals.

    escapement_se: The standard error of escapement.

    select: Where totals has several rows for a run, the one to use: quantity=fish, stream=all.

    length_breaks_mm: The fork lengths at which each larger class starts, such as 610, 800.

    confidence: The level of the intervals: 0.95 for 95%."""

class _EstimateHarvestResult(_Result):
    totals: DataFrame
    """By `season` and `quantity`: fish kept, released and caught (their sum), angler_hours and, with a target,
    target_hours."""
    months: DataFrame
    """The same estimates by `section` and `month`."""
    strata: DataFrame
    """The same by `section`, `month` and `day_type`, with `days_open` and `days_sampled`."""
    days: DataFrame
    """A row per sampled day and section: `counts`, `interviews`, `rate_source` and each quantity."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def estimate_harvest(
    counts: _Table,
    interviews: _Table,
    *,
    day_length_h: _Float | None = None,
    species: _Text | None = None,
    target: _Text | Iterable[_Text] | None = None,
    party: _Text | Iterable[_Text] | None = None,
    first_date: _Text | None = None,
    last_date: _Text | None = None,
    holidays: _Text | Iterable[_Text] | None = None,
    systematic_days: bool | None = False,
    season_start: _Text | None = None,
    confidence: _Float | None = 0.95,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _EstimateHarvestResult:
    """Estimate angler effort and the fish kept and released, from counts of anglers and interviews.

    Each sampled day's effort is multiplied by its catch rate, and days are expanded within strata of section, month
    and day type (weekday or weekend). Effort comes from two or more counts a day with day_length_h, or from counts
    with an effort distribution.

    counts: A row per count of a section, also when it was 0.

    interviews: A row per angler or party, also with no catch.

    day_length_h: The hours from which count times were drawn. Needed for counts that have no effort_share.

    species: The species to estimate, where the interviews name several.

    target: Count only the catch of parties with these values of the target column, and report their effort. Left
    blank, every party's catch counts.

    party: Where a party has a row for each species caught: the columns, such as page and line, that tell the
    parties of a section and day apart.

    first_date: Such as 2021-07-16. Left blank, the start of the first sampled month.

    last_date: Such as 2021-12-16. Left blank, the end of the last sampled month.

    holidays: Dates to treat as weekend days, such as 2021-09-06.

    systematic_days: Take the variance between days from successive differences, as suits evenly spaced days.

    season_start: Month and day, such as 10-01. Left blank, the middle of the longest part of the year without
    records.

    confidence: The level of the intervals: 0.95 for 95%."""

class _EstimateHatcheryResult(_Result):
    totals: DataFrame
    """Fish by `origin` (hatchery, natural), with their `share`, `share_se`, `share_lower` and `share_upper`."""
    groups: DataFrame
    """The same for each `release_group` found, with its `tags` and its three expansions: `production_factor`,
    `unread_factor` and `sample_factor`."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def estimate_hatchery(
    fish: _Table,
    releases: _Table,
    *,
    totals: _Table | None = None,
    escapement: _Float | None = None,
    escapement_se: _Float | None = None,
    select: str | Mapping[Any, object] | None = None,
    unknown_tags: Literal['stop', 'unread'] | None = 'stop',
    confidence: _Float | None = 0.95,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _EstimateHatcheryResult:
    """Estimate the hatchery fish in a run, by release group, from coded-wire tags.

    Each tag is expanded for the untagged fish of its release, for clipped fish whose tag was not read, and for the
    part of the run that was not examined. What remains is of natural origin, or from releases with no tags.

    fish: A row per fish examined for a clip, clipped or not.

    releases: A row per tag code.

    totals: The totals of any tool, whose standard error is carried along.

    escapement: The fish in the run, in place of totals.

    escapement_se: The standard error of escapement.

    select: Where totals has several rows for a run, the one to use: quantity=fish, stream=all.

    unknown_tags: Whether to stop at such a code, or to treat it as unread and apportion it like the tags that were
    read.

    confidence: The level of the intervals: 0.95 for 95%."""

class _EstimatePassageResult(_Result):
    totals: DataFrame
    """Net passage by `season` (and `species`), with the raw `count`, the `expanded_share` and `filled_share` of the
    estimate, `first_date`, `last_date` and `days_filled`."""
    days: DataFrame
    """A row per day and counter: `count`, `operating`, `status` (counted, expanded or filled), `detection`,
    `target_share`, and `passage` with its `se`, `lower` and `upper` and its three parts, `counted_passage`,
    `expanded_passage` and `filled_passage`."""
    outages: DataFrame
    """A row per run of filled days: `first_date`, `last_date`, `days`, `passage`, `se`, `lower`, `upper` and
    `covers_peak`."""
    models: DataFrame | None
    """With trials, each model of detection: `parameters`, `log_likelihood`, `aicc`, `delta_aicc`, `chosen`."""
    chart: bytes
    """Daily passage, with counted, expanded and filled fish apart."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def estimate_passage(
    counts: _Table,
    *,
    trials: _Table | None = None,
    identified: _Table | None = None,
    identification_trials: _Table | None = None,
    method: Literal['smooth', 'bayesian'] | None = 'smooth',
    conditions: _Text | Iterable[_Text] | None = None,
    min_operating: _Float | None = 0.1,
    season_start: _Text | None = None,
    confidence: _Float | None = 0.95,
    replicates: _Int | None = 2000,
    seed: _Int | None = None,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _EstimatePassageResult:
    """Estimate a season's escapement from the daily counts of a video, Vaki or sonar counter.

    Partial days are expanded, and outages are filled from the run's own curve. A date that is missing between a
    season's first and last rows is an outage, never a zero. With calibration trials, counts are corrected for
    missed and false counts; with identified samples, for other species or origins. The interval carries all of
    these.

    counts: A row per day, hour or fish; a day's rows are added.

    trials: A row per trial of the counter against a true count. Without it, the counter is taken to see every fish.

    identified: Fish identified on video or in a trap, where the counter cannot tell species or origin.

    identification_trials: A row per trial of the video: known target fish (true_count), and how many it called
    target (count).

    method: smooth fills a day with its expected count under the fitted curve. bayesian fills an outage with the
    median of its posterior prediction, and also allows for not knowing how smooth the run is.

    conditions: Further columns, in both counts and trials, that detection may depend on, such as light or operator.

    min_operating: A day on which the counter worked less than this keeps its fish, and the rest of it is filled.

    season_start: Month and day, such as 10-01. Left blank, the middle of the longest part of the year without
    records.

    confidence: The level of the intervals: 0.95 for 95%.

    replicates: How many times to resample for the standard error and interval.

    seed: The same seed and inputs give the same result. Left blank, one is chosen and recorded."""

class _PlanTrialsResult(_Result):
    plan: DataFrame
    """`trials_needed` in all, `trials_done`, `trials_to_add`, `power_now`, `power_then`, and the regression's
    `slope`, `slope_se` and `mse`."""
    curve: DataFrame
    """The `power` of each number of `trials`."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def plan_trials(
    trials: _Table,
    *,
    effect: _Float | None = 0.1,
    target_power: _Float | None = 0.8,
    confidence: _Float | None = 0.95,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _PlanTrialsResult:
    """Find how many calibration trials are needed to detect a given error in a fish counter.

    The trials made so far show how the device's counts scatter about the true counts. Further trials are assumed to
    be like them.

    trials: A row per trial; at least three.

    effect: The change in the slope of counted on true fish to detect: 0.1 for one fish in ten missed.

    target_power: The chance wanted of detecting that error.

    confidence: One less the significance level of the one-sided test: 0.95 for 5%."""

class _CompareEstimatesResult(_Result):
    estimates: DataFrame
    """Every row drawn: `season`, `species`, `quantity`, `label`, the estimate, its interval and `source`."""
    chart: bytes
    """The estimates and their intervals."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def compare_estimates(
    totals: _Table,
    *,
    totals_2: _Table | None = None,
    totals_3: _Table | None = None,
    totals_4: _Table | None = None,
    totals_5: _Table | None = None,
    totals_6: _Table | None = None,
    labels: _Text | Iterable[_Text] | None = None,
    title: _Text | None = None,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _CompareEstimatesResult:
    """Draw the totals of several methods for the same population on one chart, each with its interval.

    Estimates of the same season and species sit together. Redds, females and fish each get an axis of their own,
    since they are different things. A note says where two intervals for the same thing do not overlap.

    totals: The totals of any tool, or a table that holds several.

    totals_2: Another tool's totals.

    totals_3: Another tool's totals.

    totals_4: Another tool's totals.

    totals_5: Another tool's totals.

    totals_6: Another tool's totals.

    labels: A name for each table, in order. Left blank, the methods' names are used.

    title: The chart's title, such as the river's name."""

class _EstimateTrendResult(_Result):
    trends: DataFrame
    """A row per series: `change_pct`, the change per year in percent, with its `se_pct`, `lower_pct`, `upper_pct`
    and `p_value`; the number of `seasons`, the first and the last; and the `model` used."""
    series: DataFrame
    """A long table for agency databases: `population`, `species`, `season`, `method`, `quantity`, `estimate`, `se`,
    `lower`, `upper`, `confidence`, and the trend line's value, `fitted`."""
    chart: bytes
    """Each series' estimates, intervals and trend line."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def estimate_trend(
    totals: _Table,
    *,
    earlier: _Table | None = None,
    population: _Text | None = None,
    confidence: _Float | None = 0.95,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _EstimateTrendResult:
    """Put seasons side by side and estimate the yearly rate of change.

    Each population, species and method is a series of its own, and needs three seasons for a rate. The interval
    allows both for each season's sampling error and for real ups and downs between years. Seasons may be missing.
    Counts by stream get a rate for each stream, and one for their sum.

    totals: The totals of any tool, each with a season and, unless it is a count, its se or interval.

    earlier: More totals to add, such as the series saved last year.

    population: The population's name, for rows that have none.

    confidence: The level of the intervals: 0.95 for 95%."""

class _WriteReportResult(_Result):
    report: bytes
    """One web page with its figures inside it."""
    estimates: bytes | None
    """The report's tables for Excel, unrounded. It needs the openpyxl package."""
    settings: DataFrame
    """`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes."""
    set_aside: DataFrame
    """Each input row that was not used: `table`, `file`, `row`, `reason`."""
    columns_read: DataFrame
    """Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`."""

def write_report(
    totals: _Table,
    *,
    title: _Text | None = 'Spawning survey results',
    settings: _Table | None = None,
    comparison: _Table | None = None,
    frame: _Table | None = None,
    reaches: _Table | None = None,
    surveys: _Table | None = None,
    redds: _Table | None = None,
    fish: _Table | None = None,
    flow: _Table | None = None,
    accuracy: _Table | None = None,
    confusion: _Table | None = None,
    trends: _Table | None = None,
    strata: _Table | None = None,
    models: _Table | None = None,
    occasions: _Table | None = None,
    days: _Table | None = None,
    season: _Text | None = None,
    show_sites: bool | None = False,
    season_start: _Text | None = None,
    columns: str | Mapping[Any, object] | None = None,
    crs: str | int | CRS | None = None,
    codes: str | Mapping[Any, object] | _Table | None = None,
    units: str | Mapping[Any, object] | None = None,
    date_order: Literal['detect', 'month_first', 'day_first', 'year_first'] | None = 'detect',
    decimal_mark: Literal['detect', 'point', 'comma'] | None = 'detect',
    week_year: _Int | None = None,
    keep_rows: str | Mapping[Any, object] | None = None,
    drop_rows: str | Mapping[Any, object] | None = None,
    answers: str | Mapping[Any, object] | None = None,
    strict: bool | None = False,
    out: _Text | PathLike[str] | None = None,
    out_format: Literal['csv', 'gpkg'] | None = 'csv',
) -> _WriteReportResult:
    """Write a report for managers from the totals of any tool: a web page that prints well, and a workbook.

    Only the totals are needed. Each further input adds its section. Give the settings output of the run that made
    the totals, so that the report carries that run's cautions, options and input checksums.

    totals: The totals of any tool.

    title: The report's title.

    settings: The settings output of the run that made the totals.

    comparison: Shown beside the totals: the calibrated estimate beside the protocol's, for example.

    frame: For the map and the streams' names.

    reaches: The reaches output, for the map and the reach table.

    surveys: The visits, for survey effort.

    redds: The redds output, or the sightings, for redds by week.

    fish: A row per fish or tally seen on the surveys.

    flow: A row per day, shown with the visits.

    accuracy: The accuracy output of estimate_redds or assign_species.

    confusion: The confusion output of estimate_redds or assign_species.

    trends: The trends output of estimate_trend.

    strata: The strata output of estimate_index or estimate_harvest.

    models: The models output of estimate_carcasses or estimate_passage.

    occasions: The occasions output of estimate_carcasses.

    days: The days output of estimate_passage or estimate_harvest.

    season: The season to report in detail, such as 2024-2025. Left blank, the latest.

    show_sites: Mark each redd on the map. The sites of listed species are sensitive, so the map otherwise shows
    reaches.

    season_start: Month and day, such as 10-01. Left blank, the middle of the longest part of the year without
    records."""
