import numpy as np
import pyproj
import pytest
import shapely

from sensordeploy.geometry.elevation import Elevation
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.views.relief import Relief
from tests.scenarios import box


def cone(left, bottom, size, **more):
    """100 m high, a quarter of the way in from the raster's north-west corner."""
    rows, columns = np.mgrid[:40, :40] + 0.5
    heights = np.maximum(0, 100 - 11 * np.hypot(rows - 10, columns - 10))
    edges = {"x_min": left, "y_min": bottom, "x_max": left + size, "y_max": bottom + size}
    return Elevation(**edges, rows=40, columns=40, heights=heights, **more)


def test_a_hill_is_shaded_on_its_south_east_and_the_picture_ends_with_the_raster():
    relief = Relief(cone(0, 0, 400), ZoneMap([box("V", width=400)], None), (-200, 0, 600, 400))
    shade = relief.shadow()[..., 3]
    assert relief.box == pytest.approx((0, 0, 400, 400), abs=1)
    assert shade[200, 200] > shade[500, 500] > shade[100, 100]


@pytest.mark.parametrize(("longitude", "crs"), [(9, "EPSG:32632"), (179.99, "EPSG:32660")])
def test_a_raster_in_degrees_lies_where_it_belongs(longitude, crs):
    to_plan = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform
    x, y = to_plan(longitude + 0.02, 45.06)
    zone_map = ZoneMap([box("V", x - 1000, y - 3000, width=4000)], crs)
    interval, lines = Relief(
        cone(longitude, 45, 0.08, crs="EPSG:4326"), zone_map, (-4e3, -4e3, 4e3, 4e3)
    ).contours
    summit = shapely.get_coordinates(lines[-1].envelope.centroid)
    assert interval == 10
    assert zone_map.from_metres(summit)[0] == pytest.approx((x, y), abs=15)
