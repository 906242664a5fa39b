"""A creek of four reaches of two miles each, with a tributary of two, as a plain table."""

import pandas as pd

import reddframe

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
