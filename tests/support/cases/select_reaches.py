from pathlib import Path
from shutil import copy


def arguments(folder):
    sample = copy(Path(__file__).parents[1] / "draw_format_1.csv", folder / "draw.csv")
    return {"sample": str(sample), "year": 2026, "replacements": 2, "crs": "EPSG:26910"}
