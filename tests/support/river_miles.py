"""A creek of four reaches of two miles each, with a tributary of two, as a plain table."""

import geopandas as gpd
import pandas as pd

import reddframe
from support.small_basin import CRS, line

MILE_M = 1609.344
DAY, LATER = "2023-11-06", "2023-11-20"


def frame():
    rows = [(f"M{n}", "Mill Creek", 2 * n - 2, 2 * n) for n in (1, 2, 3, 4)]
    rows += [(f"E{n}", "Elk Creek", 2 * n - 2, 2 * n) for n in (1, 2)]
    return pd.DataFrame(rows, columns=["reach_id", "Stream", "From RM", "To RM"]).assign(length_mi=2.0)


def spans(*rows):
    """Visits from stream, the two ends in miles, and perhaps a date."""
    return pd.DataFrame([(*row, DAY)[:4] for row in rows], columns=["Stream", "rm_lower", "rm_upper", "date"])


def redds(*rows):
    """New coho redds from stream, river mile, and perhaps a date."""
    table = pd.DataFrame([(*row, DAY)[:3] for row in rows], columns=["Stream", "RM", "date"])
    return table.assign(species="coho", age=1)


def count(redds, surveys=None, frame=None, **options):
    return reddframe.count_redds(redds, surveys=surveys, frame=frame, **options)


def about(result, words):
    return [text for text in result.warnings if words in text]


def gpx_log(folder):
    """A GPS's log along reaches A and B of the small basin, on 4 and 11 December."""

    def fixes(start_y, time):
        points = gpd.GeoSeries(
            [line((0, y), (0, y + 1)).centroid for y in range(start_y, start_y + 2001, 100)], crs=CRS
        )
        times = pd.date_range(time, periods=len(points), freq="5min").strftime("%Y-%m-%dT%H:%M:%SZ")
        return "".join(
            f'<trkpt lat="{p.y}" lon="{p.x}"><time>{t}</time></trkpt>' for p, t in zip(points.to_crs(4326), times)
        )

    # The first walk runs past midnight in UTC, which is 16:00 in Oregon. The log goes on a week later.
    log = f"<trk><name>Log</name><trkseg>{fixes(0, '2023-12-04 23:00')}{fixes(2000, '2023-12-12 00:30')}</trkseg></trk>"
    path = folder / "walks.gpx"
    path.write_text(f'<?xml version="1.0"?><gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">{log}</gpx>')
    return path
