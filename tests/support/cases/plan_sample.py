import pandas as pd


def arguments(folder):
    rows = [(f"R{i:02}", name, i * step % 11) for i in range(12) for name, step in (("coho", 7), ("chinook", 3))]
    pd.DataFrame(rows, columns=["reach_id", "species", "estimate"]).to_csv(folder / "past.csv", index=False)
    return {"reaches": str(folder / "past.csv"), "frame_size": 60}
