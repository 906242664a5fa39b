import pandas as pd

from support.small_basin import frame


def arguments(folder):
    frame().to_file(folder / "frame.gpkg")
    sample = pd.DataFrame({"reach_id": list("CABE"), "status": ["base", "base", "replacement", "replacement"]})
    sample.to_csv(folder / "sample.csv", index=False)
    return {"reaches": str(folder / "sample.csv"), "frame": str(folder / "frame.gpkg")}
