def arguments(folder):
    (folder / "trials.csv").write_text("true_count,count\n10,9\n20,21\n30,26\n40,38\n50,44\n")
    return {"trials": str(folder / "trials.csv")}
