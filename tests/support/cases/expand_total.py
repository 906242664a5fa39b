import pandas as pd


def arguments(folder):
    total = {"quantity": "females", "estimate": 1000, "se": 80, "lower": 860, "upper": 1175, "confidence": 0.95}
    pd.DataFrame([{**total, "method": "cjs"}]).to_csv(folder / "carcass_totals.csv", index=False)
    flights = pd.DataFrame({"redds_inside": [40, 100, 50], "redds_outside": [4, 20, 15]})
    flights.to_csv(folder / "flights.csv", index=False)
    files = {"totals": str(folder / "carcass_totals.csv"), "flights": str(folder / "flights.csv")}
    return {**files, "males": 60, "females": 75}
