def arguments(folder):
    (folder / "totals.csv").write_text(
        "season,species,quantity,estimate,se,lower,upper,cv,confidence,method\n"
        "2022-2023,coho,redds,87.2,11.8,59.2,115.1,0.136,0.95,protocol\n"
        "2022-2023,steelhead,redds,90.8,10.8,65.2,116.3,0.119,0.95,protocol\n"
    )
    return {"totals": str(folder / "totals.csv"), "title": "Alder Creek"}
