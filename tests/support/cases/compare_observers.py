def arguments(folder):
    rows = "A,1,9\nA,1,11\nA,2,20\nA,2,20\nB,1,12\nB,1,12\nB,2,18\nB,2,22\n"
    (folder / "viewings.csv").write_text("observer,recording,count\n" + rows)
    return {"viewings": str(folder / "viewings.csv")}
