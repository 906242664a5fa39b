from support.tagged_fish import study


def arguments(folder):
    tables = study(1, size=80)
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    return {name: str(folder / f"{name}.csv") for name in tables}
