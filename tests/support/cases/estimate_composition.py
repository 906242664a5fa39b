def arguments(folder):
    (folder / "fish.csv").write_text(
        "date,sex,fork_length_mm,age,spawned,clipped,count\n"
        "2023-10-17,F,780,3,yes,no,20\n"
        "2023-10-17,M,560,2,,yes,8\n"
        "2023-10-18,F,820,4,no,unknown,4\n"
        "2023-10-25,M,850,3,,no,18\n"
    )
    (folder / "escapement.csv").write_text("estimate,se\n1200,150.5\n")
    return {"fish": str(folder / "fish.csv"), "totals": str(folder / "escapement.csv")}
