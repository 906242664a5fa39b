import pandas as pd


def arguments(folder):
    counts = {"occasion": [1, 2, 3], "examined": [100, 85, 105], "recaptured": [0, 15, 25], "marked": [100, 70, 0]}
    pd.DataFrame(counts).to_csv(folder / "occasions.csv", index=False)
    return {"occasions": str(folder / "occasions.csv"), "method": "schnabel", "seed": 1}
