from . import select_reaches


def arguments(folder):
    sample = select_reaches.arguments(folder)["sample"]
    return {"sample": sample, "refused": "R03", "out_of_target": "R07", "reason": "Locked gate", "crs": "EPSG:26910"}
