import geopandas as gpd
from shapely import LineString, Point


def arguments(folder):
    """A river with two tributaries, one short of it by 4 m and one with a barrier to Chinook, then to all."""
    east, north = 420_000, 4_450_000
    courses = {
        "Elk River": [(0, 0), (3000, 100), (6000, 0), (9000, 200)],
        "Alder Creek": [(5200, 2400), (3000, 104)],
        "Bear Creek": [(6000, 0), (7500, -1500), (9000, -2600)],
    }
    lines = [LineString([(east + x, north + y) for x, y in course]) for course in courses.values()]
    gpd.GeoDataFrame({"stream_name": list(courses)}, geometry=lines, crs=26910).to_file(folder / "streams.gpkg")
    falls = [Point(east + 7000, north - 1000), Point(east + 8700, north - 2380)]
    gpd.GeoDataFrame({"blocks": ["chinook", "yes"]}, geometry=falls, crs=26910).to_file(folder / "barriers.gpkg")
    return {"streams": str(folder / "streams.gpkg"), "barriers": str(folder / "barriers.gpkg")}
