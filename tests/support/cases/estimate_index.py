import pandas as pd

SIZES = ["pot_length_cm", "pot_width_cm", "tailspill_length_cm", "tailspill_width1_cm", "tailspill_width2_cm"]
SMALL, MIDDLE, LARGE = (100, 80, 100, 60, 40), (150, 120, 200, 110, 90), (200, 200, 300, 120, 80)  # 1.13, 3.41, 6.14 m2


def tables():
    """Two strata: 10 km of river with 3 of 5 reaches surveyed, and 4 km of creek with 2 of 4."""
    frame = pd.DataFrame(
        {
            "reach_id": ["R1", "R2", "R3", "R4", "R5", "C1", "C2", "C3", "C4"],
            "stratum": ["river"] * 5 + ["creek"] * 4,
            "length_m": [1000, 2000, 2000, 2500, 2500, 1000, 500, 1500, 1000],
        }
    )
    days = ["2023-12-04", "2023-12-14", "2023-12-24", "2024-01-03"]
    surveys = pd.DataFrame(
        [(reach, day) for reach in ("R1", "R2", "R3", "C1", "C2") for day in days], columns=["reach_id", "date"]
    )
    found = {"R1": [SMALL, LARGE], "R2": [LARGE] * 6 + [MIDDLE] * 2, "C1": [MIDDLE], "C2": [SMALL, LARGE]}
    redds = pd.DataFrame(
        [(f"{reach}-{n}", reach, days[0], "coho", 1, *size) for reach in found for n, size in enumerate(found[reach])],
        columns=["redd_id", "reach_id", "date", "species", "age", *SIZES],
    )
    return {"frame": frame, "surveys": surveys, "redds": redds}


def arguments(folder):
    paths = {}
    for name, table in tables().items():
        paths[name] = str(folder / f"{name}.csv")
        table.to_csv(paths[name], index=False)
    return paths
