import pandas as pd


def arguments(folder):
    columns = ["season", "quantity", "method", "estimate", "se", "lower", "upper", "confidence"]
    tables = {
        "totals": [("2021", "fish", "cjs", 1200, 90, 1040, 1400, 0.95)],
        "totals_2": [("2021", "redds", "protocol", 510, 60, 385, 635, 0.95)],
    }
    for name, rows in tables.items():
        pd.DataFrame(rows, columns=columns).to_csv(folder / f"{name}.csv", index=False)
    return {name: str(folder / f"{name}.csv") for name in tables}
