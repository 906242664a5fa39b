import pandas as pd


def arguments(folder):
    rows = [
        (f"R{i:02}", 500_000 + 700 * i, 4_450_000 + 130 * i * (i % 4), 4 + i // 6, "ab"[i // 6], i * 7 % 11)
        for i in range(12)
    ]
    sample = pd.DataFrame(rows, columns=["reach_id", "easting", "northing", "weight", "stratum", "redds"])
    sample.to_csv(folder / "sample.csv", index=False)
    return {"sample": str(folder / "sample.csv"), "value": "redds", "by": "stratum", "crs": "EPSG:26910"}
