import pandas as pd


def surveys(new_redds, reach_id="A", stream="Alder", index="Y", start="2024-03-04", **conditions):
    """Weekly surveys of one reach, by default in middling conditions."""
    usual = {"experience": 30, "discharge_cfs": 1000, "thalweg_cv_pct": 37, "length_m": 5000}
    return pd.DataFrame(
        {
            "stream": stream,
            "reach_id": reach_id,
            "index": index,
            "date": pd.date_range(start, periods=len(new_redds), freq="7D").strftime("%Y-%m-%d"),
            "new_redds": new_redds,
            "visible_redds": pd.Series(new_redds).rolling(2, min_periods=1).sum().astype(int),
            **usual | conditions,
        }
    )


def arguments(folder):
    reaches = [
        surveys([0, 2, 5, 9, 4, 2, 0]),
        surveys([1, 1, 4, 6, 5, 1, 1], "B", thalweg_cv_pct=45.5),
        surveys([3], "C", "Birch", "N", "2024-04-01"),
    ]
    pd.concat(reaches).to_csv(folder / "surveys.csv", index=False)
    return {"surveys": str(folder / "surveys.csv")}
