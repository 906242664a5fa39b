import numpy as np
import pandas as pd


def arguments(folder):
    rng = np.random.default_rng(1)
    day = np.arange(40)
    operating = np.where((day >= 12) & (day < 15), 0, np.where(day == 25, 0.5, 1))
    counts = pd.DataFrame(
        {
            "date": pd.date_range("2023-10-01", periods=40).strftime("%Y-%m-%d"),
            "count": rng.poisson(operating * 60 * np.exp(-(((day - 20) / 8) ** 2))),
            "operating": operating,
        }
    )
    counts.to_csv(folder / "counts.csv", index=False)
    trials = pd.DataFrame({"true_count": [20, 30, 25, 40, 35], "count": [18, 28, 22, 37, 30]})
    trials.to_csv(folder / "trials.csv", index=False)
    return {"counts": str(folder / "counts.csv"), "trials": str(folder / "trials.csv"), "replicates": 200, "seed": 1}
