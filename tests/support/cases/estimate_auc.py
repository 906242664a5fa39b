import pandas as pd


def arguments(folder):
    dates = pd.date_range("2021-11-01", periods=6, freq="10D").strftime("%Y-%m-%d")
    curves = {"A": [0, 4, 12, 9, 2, 0], "B": [0, 0, 3, 5, 1, 1], "C": [0, 1, 6, 2, 0, 0]}
    rows = [(reach, date, count) for reach, counts in curves.items() for date, count in zip(dates, counts)]
    pd.DataFrame(rows, columns=["reach_id", "date", "count"]).to_csv(folder / "counts.csv", index=False)
    pd.DataFrame({"reach_id": list("ABCDEF")}).to_csv(folder / "frame.csv", index=False)
    return {
        "counts": str(folder / "counts.csv"),
        "frame": str(folder / "frame.csv"),
        "residence_days": 12,
        "residence_se_days": 1.5,
        "efficiency": 0.4,
        "efficiency_se": 0.05,
    }
