from support.small_basin import frame, redds, surveys


def arguments(folder):
    frame().to_file(folder / "frame.gpkg")
    seen = redds((3, 400, "coho"), (-4, 450, "coho"), (5, 3600, "chinook"), (-600, 2010, "coho"), (2, 1500, None))
    seen.to_file(folder / "redds.gpkg")
    surveys("ABC").to_csv(folder / "surveys.csv", index=False)
    return {name.partition(".")[0]: str(folder / name) for name in ("frame.gpkg", "redds.gpkg", "surveys.csv")}
