"""Times in UTC, in which an afternoon on the Pacific coast is already the next day."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

import geopandas as gpd
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import counted
from ...feedback import Gravity, ask
from ...questions import Answer
from ..tables.headers import guess_header
from ..tables.schema import COORDINATES, Schema
from ..tables.table import Table
from ..values.cells import Cells
from ..values.dates import EPOCH_MS
from ..values.spelling import squeezed
from .keys import has_guids

_CLOCK = re.compile(
    r"(?<!\d)(\d\d?):(\d\d)(?::(\d\d))?(?:[.,]\d+)?\s*(?:([ap])\.?m\.?)?\s*(z|utc|gmt|[a-z]{3,4})?\s*([+-][\d:]+)?$",
    re.IGNORECASE,
)
_SERIAL = re.compile(r"[3-7]\d{4}(\.\d+)")
_UTC_HEADER = re.compile(r"(?:^|[\W_])(?:utc|gmt)(?:$|[\W_])", re.IGNORECASE)
_ZONES = {"pacific": -8, "alaska": -9, "mountain": -7, "eastern": -5}  # hours from UTC in winter
_UNSTATED, _UTC, _LOCAL = range(3)
_DAWN, _DUSK = 5, 21  # the hours between which a crew may be on a stream
_SAMPLE_ROWS = 1000


def keep_local_days(tables: Mapping[str, Table], schemas: Mapping[str, Schema]) -> None:
    """Move each date that was read from a time in UTC to its day in local solar time."""
    for role, table in tables.items():
        for column in schemas[role].columns:
            if column.kind == "date" and column.name in table.headers and len(table.data):
                _localise(table, column.name, tables.values())


def _clock(text: str | None) -> tuple[float, int]:
    """Give a stamp's hour of the day, or NaN, and what it says of its zone.

    >>> _clock("2021-10-05T01:30:00Z"), _clock("10/5/2021 1:30 PM"), _clock("2021-10-05 13:30-07:00")
    ((1.5, 1), (13.5, 0), (13.5, 2))
    """
    if text and EPOCH_MS.fullmatch(text):
        return int(text) // 1000 % 86_400 / 3600, _UTC
    if text and (serial := _SERIAL.fullmatch(text)):
        return round(float(serial[1]) * 86_400) / 3600, _UNSTATED
    found = text and _CLOCK.search(text)
    if not found:
        return np.nan, _UNSTATED
    hour, minute, second, half, zone, offset = found.groups("")
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    is_utc = not offset.strip("+-0:") and zone.lower() in ("", "z", "utc", "gmt")
    return hours + int(minute) / 60 + int(second or 0) / 3600, (
        _UTC if is_utc else _LOCAL
    ) if zone or offset else _UNSTATED


def _clocks(cells: pd.Series) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    found = Cells.of(cells)
    hours, zones = zip(*map(_clock, found.texts))
    return found.spread(hours, float), found.spread(zones, np.int64)


def _localise(table: Table, name: str, everything: Iterable[Table]) -> None:
    header = table.headers[name]
    cells = table.stored[header]
    said, exported = bool(_UTC_HEADER.search(header)), any(map(has_guids, table.samples))
    hours, zones = _clocks(cells.iloc[:: len(cells) // _SAMPLE_ROWS + 1])
    if not ((hours > 0) & ((zones == _UTC) | said | exported)).any():
        return
    hours, zones = _clocks(cells.loc[table.data.index])
    marked = (zones == _UTC) | (said & (zones == _UNSTATED))
    stated = bool(marked.any())
    # Midnight exactly is how a bare date is stored, unless the column runs round the clock.
    hourly = len(np.unique(hours[hours % 1 == 0])) > 18
    timed = (marked if stated else zones == _UNSTATED) & ((hours > 0) | (hourly & (hours == 0)))
    longitudes = _longitudes(table, everything)
    offsets = np.round(longitudes / 15) if longitudes is not None else np.full(len(hours), float(_ZONES["alaska"]))
    days, dark = _shifts(hours, offsets, timed, hourly)
    if not days.any():
        return
    dark_as_written = int((timed & ((hours < _DAWN) | (hours > _DUSK))).sum())
    if not stated and not dark_as_written and dark:  # these are a crew's own hours
        return
    rows, first = table.data.index[days != 0], Cells.of(cells.loc[table.data.index[days != 0][:1]]).texts[0]
    found = (
        f"the times {'are' if stated else 'may be'} in UTC, as {first} is"
        if stated
        else f"times such as {first} may be in UTC"
    )
    effect = f"{counted(len(rows), 'row')} of {len(days):,}"
    if longitudes is None:
        text = f"{table.where(rows, name)}: {found}, so up to {effect} may belong to the day before the one written."
        answers = (Answer(f"Use {zone.title()} time", word=zone) for zone in _ZONES)
        zone = ask("time_zone", text, *answers, as_read="Keep the days as written", gravity=Gravity.ROWS)
        if zone not in _ZONES:
            return
        days, _ = _shifts(hours, np.full(len(hours), float(_ZONES[zone])), timed, hourly)
    elif dark > dark_as_written + 0.1 * timed.sum() * hourly or not (stated or dark < dark_as_written):
        text = f"{found}, but they look like the local hours of a survey. In UTC, {effect} would fall on another day."
        local = Answer("Take them as UTC", word="utc")
        if (
            table.ask("utc", rows, text, local, as_read="Keep the days as written", column=name, gravity=Gravity.ROWS)
            != "utc"
        ):
            return
    else:
        reason = "are in UTC" if stated else "are taken as UTC, as field apps export them"
        table.report("info", "utc", rows, f"the times {reason}, so {effect} take their day in local solar time.", name)
        bare = table.data.index[marked & (hours == 0) & ~timed]
        if len(bare) < timed.sum():
            text = "midnight in UTC is taken for a date without a time. If it is a time, the day is the one before."
            table.report("warning", "utc", bare if np.median(offsets) < 0 else [], text, name)
    table.data[name] = table.data[name] + days.astype("timedelta64[D]")


def _shifts(
    hours: NDArray[np.float64], offsets: NDArray[np.float64], timed: NDArray[np.bool_], hourly: bool
) -> tuple[NDArray[np.int64], int]:
    """Give the days to add to each date, and how many of the times then fall at night."""
    solar = np.where(timed, hours + offsets, 12)
    # A form stores a bare date as midnight by the clock, which runs up to three hours ahead of the sun.
    midnight = (solar % 1 == 0) & ((solar % 24 >= _DUSK) | (solar % 24 <= 1)) & (not hourly)
    days = np.where(midnight, np.round(solar / 24), solar // 24).astype(np.int64)
    return days, int((~midnight & ((solar % 24 < _DAWN) | (solar % 24 > _DUSK))).sum())


def _longitudes(table: Table, everything: Iterable[Table]) -> NDArray[np.float64] | None:
    """Give one longitude for the whole run, so that a visit and its redds move together, unless it spans zones."""
    layers = [own.data for own in everything if own.has_place]
    for sources in (layers, [sample for own in everything for sample in own.samples]):
        found = [_degrees_east(data.iloc[:: len(data) // _SAMPLE_ROWS + 1]) for data in sources]
        known = np.concatenate([[], *found])
        if len(known := known[np.isfinite(known)]):
            middle = np.full(len(table.data), np.median(known))
            if np.ptp(known) > 15 and table.has_place:
                own = _degrees_east(table.data)
                return np.where(np.isfinite(own), own, middle)
            return middle
    return None


def _degrees_east(data: pd.DataFrame) -> NDArray[np.float64]:
    """Give each row's longitude or NaN, from its shape, or from a column of degrees west that no tool reads."""
    if isinstance(data, gpd.GeoDataFrame) and data.crs is not None:
        corners = data.geometry.bounds
        east = gpd.GeoSeries(gpd.points_from_xy(corners["minx"], corners["miny"]), crs=data.crs).to_crs(4326).x
        return np.where(east != 0, east, np.nan)
    names = [str(name) for name in data.columns]
    header = guess_header(COORDINATES[2], names) or next((name for name in names if squeezed(name) == "x"), None)
    east = pd.to_numeric(data[header], errors="coerce").astype(float) if header else np.full(len(data), np.nan)
    return np.where((east >= -180) & (east < 0), east, np.nan)
