"""Spreading points and measuring areas, against shapely."""

import numpy as np
import pytest
import shapely

from sensordeploy.geometry.footprints import Footprints
from sensordeploy.geometry.scanlines import overlay, spread

RING = shapely.Point(0, 0).buffer(50) - shapely.Point(10, 0).buffer(20)
ROAD = shapely.LineString([(0, 0), (30_000, 0), (30_000, 10_000)]).buffer(0.5)
SPECKS = shapely.multipoints([(0, 0), (1e6, 1e6)]).buffer(0.01)


def test_each_shape_gets_its_count_of_points_however_thin():
    shapes, counts = np.array([RING, ROAD, SPECKS]), np.array([1000, 400, 3])
    points, owner = spread(shapes, counts)
    assert np.bincount(owner).tolist() == counts.tolist()
    assert shapely.dwithin(shapes[owner], shapely.points(points), 1e-6).all()


@pytest.mark.parametrize(("shape", "part"), [(RING, (0, -9, 60, 60)), (ROAD, (-1, -1, 20_000, 1))])
def test_points_fall_in_a_part_by_its_area(shape, part):
    points, _ = spread(np.array([shape]), np.array([2000]))
    share = (shape & shapely.box(*part)).area / shape.area
    assert shapely.contains_xy(shapely.box(*part), points).mean() == pytest.approx(share, abs=0.01)


def test_covered_areas_are_those_of_shapely_even_in_a_tiny_zone():
    zones = np.array([RING, shapely.box(-40, -40, 900, 20), shapely.box(-5.001, 29.999, -4.997, 30.001)])
    wedge = shapely.Polygon([(-5, 0), (-5, 80), (-70, 10)])
    footprints = Footprints(np.array([[30.0, 0], [0, 0]]), np.array([25.0, 90]), np.array([None, wedge]))
    pieces = overlay(zones, footprints, 200_000)
    covered = pieces.zone_totals(pieces.areas * (pieces.depths(np.array([0, 0, 0, 1, 1])) > 0))
    exact = shapely.area(shapely.intersection(zones, wedge | shapely.Point(30, 0).buffer(25, quad_segs=500)))
    assert covered[:2] == pytest.approx(exact[:2], rel=1e-4)
    assert covered[2] == pytest.approx(exact[2], rel=0.01)
