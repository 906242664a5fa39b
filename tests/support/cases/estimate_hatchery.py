def arguments(folder):
    (folder / "fish.csv").write_text(
        "clipped,tag_code,count\nno,,170\nyes,061001,15\nyes,061002,9\nyes,shed,1\nyes,,5\n"
    )
    (folder / "releases.csv").write_text("tag_code,released,tagged\n061001,400000,100000\n061002,50000,50000\n")
    paths = {name: str(folder / f"{name}.csv") for name in ("fish", "releases")}
    return {**paths, "escapement": 2000, "escapement_se": 200}
