"""The plain count."""

import pandas as pd


def small_case(folder):
    rows = {"reach_id": ["Otter", "Otter", "Heron", "Heron"], "date": ["2031-11-14", "2031-11-28"] * 2}
    pd.DataFrame(rows).assign(species="coho", redds=[12, 18, 1, 1]).to_csv(folder / "redds.csv", index=False)
    return {"redds": folder / "redds.csv"}
