"""Elevation files of a known slope, and scenarios to read them for."""

import io
import zipfile

import numpy as np
import pyproj
import rasterio
from scipy.ndimage import map_coordinates

from sensordeploy import Scenario, Sensor, Zone
from sensordeploy.geometry.elevation import heights_of

UTM = "EPSG:32632"
WEST, NORTH = 600_000, 5_200_000
ZONE = (WEST + 1000, NORTH - 2000, WEST + 2000, NORTH - 1000)
CELLS = rasterio.Affine(30, 0, WEST, 0, -30, NORTH)
SCRIPT = """rem --- a level ---
heightmapcluster.addHeightmap Heightmap -1 0
heightmap.setSize 2 2
heightmapcluster.addHeightmap Heightmap 0 0
heightmap.setSize 3 3
heightmap.setScale 4/0.5/4
heightmap.setBitResolution 16
heightmap.loadHeightData Levels/test/HeightmapPrimary.raw
heightmapcluster.addHeightmap Heightmap 1 0
heightmap.setScale 8/1/8
"""


def slope(x, y):
    """The true ground, at points of UTM. It is a plane, so interpolating it loses nothing."""
    return 500 + 0.03 * (x - WEST) + 0.07 * (y - NORTH)


def converted(x, y, source, target):
    return pyproj.Transformer.from_crs(source, target, always_xy=True).transform(x, y)


def write_raster(path, cells=CELLS, size=(100, 100), crs=UTM, values=None, driver="GTiff", **profile):
    """Of the slope, unless it is given values."""
    if values is None:
        centres = cells @ np.meshgrid(np.arange(size[0]) + 0.5, np.arange(size[1]) + 0.5)
        values = slope(*converted(*centres, crs or UTM, UTM))
    height, width = values.shape
    with rasterio.open(path, "w", driver, width, height, 1, crs, cells, values.dtype, **profile) as file:
        file.write(values, 1)
    return path


def level_bytes(script=SCRIPT, heights=None, method=zipfile.ZIP_DEFLATED):
    heights = np.arange(9, dtype="<u2").tobytes() if heights is None else heights
    with zipfile.ZipFile(out := io.BytesIO(), "w", method) as archive:
        archive.writestr("Heightdata.con", script)
        archive.writestr("heightmapprimary.RAW", heights)
    return out.getvalue()


def scenario(zone=ZONE, crs=UTM, radius=100, sensors=(), **fields):
    corners = dict(zip(("x_min", "y_min", "x_max", "y_max"), zone, strict=True))
    return Scenario([Zone("V", id="park", **corners)], [Sensor("V", radius), *sensors], crs=crs, **fields)


def worst_error(elevation, zone=ZONE):
    """Between the elevation and the slope, all over a zone of UTM."""
    x, y = np.meshgrid(np.linspace(zone[0], zone[2], 23), np.linspace(zone[1], zone[3], 23))
    east, north = converted(x, y, UTM, elevation.crs or UTM)
    columns = (east - elevation.x_min) / (elevation.x_max - elevation.x_min) * elevation.columns - 0.5
    rows = (elevation.y_max - north) / (elevation.y_max - elevation.y_min) * elevation.rows - 0.5
    found = map_coordinates(heights_of(elevation), [rows, columns], order=1, cval=np.nan)
    return np.abs(found - slope(x, y)).max()
