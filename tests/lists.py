"""Lists in files, for the tests of reading them."""

import numpy as np
import pyproj
import shapely

from sensordeploy import Mission, Sensor, Zone
from sensordeploy.files.scenarios import read_scenario, read_sensors
from sensordeploy.files.taskings import read_tasking
from sensordeploy.ground.zone_map import ZoneMap

# A park in the west and the south, so that a lost sign shows, and a tower in it.
PARK = shapely.box(-58.43, -34.58, -58.41, -34.565)
PARK_AREA = abs(pyproj.Geod(ellps="WGS84").geometry_area_perimeter(PARK)[0])
TOWER = (-58.4225, -34.5725)
UTM = "EPSG:32721"


def read_table(path, kind, crs=None, **flags):
    if kind is Sensor:
        return read_sensors(path, crs, **flags)
    if kind is Mission:
        return list(read_tasking(missions=path, crs=crs, **flags).missions)
    assert kind is Zone
    return list(read_scenario(zones=path, crs=crs, **flags).zones)


def moved(shape, crs, source="EPSG:4326"):
    transformer = pyproj.Transformer.from_crs(source, crs, always_xy=True)
    return shapely.transform(
        shape, lambda points: np.array([transformer.transform(*each) for each in points])
    )


def place(point, crs):
    return moved(shapely.Point(point), crs).coords[0]


def area_of(scenario):
    return ZoneMap(scenario.zones, scenario.crs).areas.sum()


def geojson(*features, crs=None):
    """Each feature is a shape, or None, and its properties."""
    member = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    listed = [
        {"type": "Feature", "properties": own, "geometry": getattr(shape, "__geo_interface__", None)}
        for shape, own in features
    ]
    return {"type": "FeatureCollection", "features": listed} | member


def write_layer(path, shapes, crs="EPSG:4326", columns=None, **options):
    """By GDAL, in the format that the ending names."""
    from pyogrio import raw

    columns = columns or {}
    values = [
        np.array(cells, dtype=object if isinstance(cells[0], str) else None) for cells in columns.values()
    ]
    geometry = shapely.to_wkb(np.array(shapes))
    raw.write(
        str(path), geometry, values, list(columns), crs=crs, geometry_type=shapes[0].geom_type, **options
    )
    return path
