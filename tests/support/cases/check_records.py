import pandas as pd


def arguments(folder):
    tables = {
        "frame": {"reach_id": [1, 2, 3], "easting": [500_500, 501_500, 502_500], "northing": 4_500_000},
        "surveys": {"reach_id": [1, 1, 2], "date": ["2020-12-01", "2021-01-20", "2020-12-01"]},
        "redds": {
            "redd_id": ["a", "a", "b", "c"],
            "reach_id": [1, 1, 2, 3],
            "date": ["2020-12-01", "2020-12-01", "someday", "2020-12-01"],
            "age": 1,
            "species": "COHO SALMON",
            "easting": [500_400, 500_400, 501_400, 502_400],
            "northing": 4_500_000,
        },
    }
    for name, table in tables.items():
        pd.DataFrame(table).to_csv(folder / f"{name}.csv", index=False)
    return {**{name: str(folder / f"{name}.csv") for name in tables}, "crs": "EPSG:26910"}
