import numpy as np
import pandas as pd


def arguments(folder):
    rng = np.random.default_rng(1)
    dates = ["2023-09-05", "2023-09-09", "2023-09-20", "2023-09-24"]
    counts = pd.DataFrame({"section": "lower", "date": dates * 2, "anglers": rng.integers(5, 30, 8)})
    counts.to_csv(folder / "counts.csv", index=False)
    interviews = pd.DataFrame({"section": "lower", "date": dates * 5, "hours": rng.integers(2, 12, 20) / 2})
    interviews.assign(kept=rng.poisson(0.5, 20), released=rng.poisson(0.3, 20)).to_csv(
        folder / "interviews.csv", index=False
    )
    return {"counts": str(folder / "counts.csv"), "interviews": str(folder / "interviews.csv"), "day_length_h": 12}
