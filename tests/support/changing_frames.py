"""A frame of lines that tests can change, and seasons of counts on it."""

import pandas as pd

import reddframe
from support.rivers import layer

STREAMS = ("Alder", "Beaver", "Cedar", "Deer", "Elk")


def lines_frame(size=12):
    """Reaches of 2 km, numbered from 1, four to a stream; the streams run side by side, 3 km apart."""
    lines = [[(3000 * (k // 4), 2000 * (k % 4 + 1)), (3000 * (k // 4), 2000 * (k % 4))] for k in range(size)]
    ids = [str(k + 1) for k in range(size)]
    names = [STREAMS[k // 4 % 5] for k in range(size)]
    return layer(lines, reach_id=ids, frame_order=range(1, size + 1), length_m=[2000.0] * size, stream_name=names)


def bare(frame):
    return pd.DataFrame(frame[["reach_id", "frame_order", "length_m"]])


def base_of(sample, stratum=None):
    rows = sample[(sample["status"] == "base") & ((sample["stratum"] == stratum) if stratum else True)]
    return rows["reach_id"].astype(str).tolist()


def records(counts):
    """Give surveys and redds for {year: {reach: redds}}, with one visit a season."""
    rows = [(reach, f"{year}-12-01", n) for year, own in counts.items() for reach, n in own.items()]
    visits = pd.DataFrame(rows, columns=["reach_id", "date", "n"])
    redds = visits.loc[visits.index.repeat(visits["n"])].reset_index(drop=True).assign(species="coho")
    return visits.drop(columns="n"), redds.drop(columns="n")


def redd_totals(frame, sample, counts, **options):
    return reddframe.estimate_redds(frame, *records(counts), sample=sample, replicates=2, seed=1, **options)


def every_total(frame, sample, counts):
    """Give the seasons' totals by each tool that expands to a frame, all in the units of `counts`."""
    index = reddframe.estimate_index(frame, *records(counts), sample=sample, efficiency=1, density="pooled").totals
    # A triangle of height n and base 20 days is 10 n fish-days.
    curves = [
        (reach, f"{year}-12-{day:02}", n * (day == 11))
        for year, own in counts.items()
        for reach, n in own.items()
        for day in (1, 11, 21)
    ]
    live = pd.DataFrame(curves, columns=["reach_id", "date", "count"])
    return {
        "redds": redd_totals(frame, sample, counts).totals["estimate"].tolist(),
        "index": index["estimate"][index["quantity"] == "redds"].tolist(),
        "auc": reddframe.estimate_auc(live, 10, efficiency=1, frame=frame, sample=sample).totals["estimate"].tolist(),
    }
