"""Sixty redds of two runs, half of them identified."""

from .estimate_redds import tables


def arguments(folder):
    tables()[2].to_file(folder / "redds.gpkg")
    return {"redds": str(folder / "redds.gpkg")}
