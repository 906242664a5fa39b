"""Small invented files in the forms that national stream networks come in."""

import zipfile
from importlib.util import find_spec

import geopandas as gpd
import pandas as pd
import shapely

X, Y, FIRST_ID = 500_000, 4_500_000, 10_000_200_000_001
# A stem of 4 km from the mouth at X, Y, and a branch of 1.5 km from its middle. All are drawn downstream.
_LINES = [[(2000, 0), (0, 0)], [(4000, 0), (2000, 0)], [(2000, 1500), (2000, 0)]]


def fork(**columns):
    """Give the three lines, with some columns."""
    shapes = [shapely.LineString([(X + x, Y + y) for x, y in line]) for line in _LINES]
    return gpd.GeoDataFrame(columns, geometry=shapes, crs=26910)


def attributes(positions=(2, 0, 1), areas=(3.0, 30.0, 20.0)):
    """Give NHDPlus HR's table for some of the lines. Only the branch drains under 10 km²."""
    return pd.DataFrame({"NHDPlusID": [float(FIRST_ID + own) for own in positions], "TotDASqKm": areas, "VPUID": "x"})


def nhdplus(path, table=None):
    """Write the lines as NHDPlus HR has them, with a dam and a border, as a .gdb or a .gpkg."""
    driver = "OpenFileGDB" if path.suffix == ".gdb" else "GPKG"
    codes = [f"1801010700000{own}" for own in range(3)]
    lines = fork(NHDPlusID=[float(FIRST_ID + own) for own in range(3)], GNIS_Name="Elk", ReachCode=codes, VPUID="1801")
    for name, layer in (("NHDLine", lines[2:]), ("NHDFlowline", lines), ("WBDLine", fork(HUDigit=[8] * 3))):
        layer.to_file(path, layer=name, driver=driver)
    table = attributes() if table is None else table
    if find_spec("pyogrio"):
        import pyogrio

        pyogrio.write_dataframe(table, path, layer="NHDPlusFlowlineVAA", driver=driver)
    else:
        import fiona

        schema = {"geometry": "None", "properties": {"NHDPlusID": "float", "TotDASqKm": "float", "VPUID": "str"}}
        with fiona.open(path, "w", driver=driver, layer="NHDPlusFlowlineVAA", schema=schema) as sink:
            sink.writerecords({"geometry": None, "properties": row} for row in table.to_dict("records"))
    return path


def zipped(path, files, folder=""):
    """Pack some files, within a folder."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.write(file, folder + file.name)
    return path


def shapefile(path, names, language=0):
    """Write the lines with names of exactly these bytes, with this language byte and no .cpg."""
    marks = [letter * 30 for letter in "@#$"]
    fork(name=marks).to_file(path)
    path.with_suffix(".cpg").unlink(missing_ok=True)
    stored = bytearray(path.with_suffix(".dbf").read_bytes())
    for mark, name in zip(marks, names):
        stored = stored.replace(mark.encode(), name.ljust(30))
    stored[29] = language
    path.with_suffix(".dbf").write_bytes(stored)
    return path
