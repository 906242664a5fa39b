import pandas as pd


def arguments(folder):
    rows = [(f"R{i:02}", 500_000 + 900 * (i % 6), 4_450_000 + 1100 * (i // 6) + 37 * i, i) for i in range(30)]
    frame = pd.DataFrame(rows, columns=["reach_id", "easting", "northing", "frame_order"])
    frame.to_csv(folder / "frame.csv", index=False)
    return {"frame": str(folder / "frame.csv"), "n": 8, "seed": 1, "crs": "EPSG:26910"}
