import pandas as pd


def arguments(folder):
    totals = pd.DataFrame(
        {
            "season": [f"{year}-{year + 1}" for year in range(2017, 2023)],
            "species": "coho",
            "estimate": [120, 95, 160, 150, 210, 190],
            "se": [25, 22, 30, 28, 45, 35],
        }
    )
    totals.to_csv(folder / "totals.csv", index=False)
    return {"totals": str(folder / "totals.csv"), "population": "Alder Creek"}
