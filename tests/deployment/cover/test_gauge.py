import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from sensordeploy.deployment.cover.gauge import Gauge
from sensordeploy.deployment.cover.regions import Regions

SHAPES = shapely.from_wkt(
    [
        "POLYGON ((0 0, 0 8, 8 8, 8 0, 0 0), (2 2, 4 2, 4 4, 2 4, 2 2))",
        "MULTIPOLYGON (((4 4, 12 4, 8 7, 4 4)), ((9 0, 10 0, 10 0, 10 1, 9 1, 9 0)))",
        "POLYGON ((8 0, 11 3, 8 6, 9 3, 8 0))",
    ]
)
NEEDS = np.array([1, 1, 3])
REGIONS = Regions(SHAPES, NEEDS, np.array([1.0, 2.0, 5.0]))


def by_shapely(centres, radii, enabled):
    discs = shapely.buffer(shapely.points(centres), radii, quad_segs=256)
    return [
        shape.intersection(shapely.union_all(discs[enabled & needs == needs])).area
        for shape, needs in zip(SHAPES, NEEDS, strict=True)
    ]


# Whole numbers make every awkward case common: twins, tangents, and rims through corners.
@given(st.lists(st.tuples(*[st.integers(-1, 12)] * 2, st.integers(1, 5), st.integers(1, 3)), max_size=8))
def test_areas_are_shapelys(discs):
    table = np.array(discs, dtype=int).reshape(-1, 4)
    centres, radii, enabled = table[:, :2].astype(float), table[:, 2].astype(float), table[:, 3]
    areas = Gauge(REGIONS, radii, enabled).read(centres).areas
    assert areas == pytest.approx(by_shapely(centres, radii, enabled), abs=2e-3)


@pytest.mark.parametrize("on_a_line", [False, True])
def test_a_crowd_of_discs_is_measured_as_exactly(on_a_line):
    random = np.random.default_rng(0)
    centres, radii = random.uniform(4, 7, (900, 2)).round(1), random.uniform(2, 2.5, 900).round(1)
    centres[:, 1] = 5 if on_a_line else centres[:, 1]
    enabled = np.full(900, 3)
    areas = Gauge(REGIONS, radii, enabled).read(centres).areas
    assert areas == pytest.approx(by_shapely(centres, radii, enabled), abs=2e-3)


@pytest.mark.parametrize("seed", range(5))
def test_the_gradient_is_the_slope_and_remembered_neighbours_change_nothing(seed):
    random = np.random.default_rng(seed)
    radii, enabled = random.uniform(1, 3, 9), random.integers(1, 4, 9)
    gauge, centres = Gauge(REGIONS, radii, enabled, slack=0.4), random.uniform(0, 11, (9, 2))
    for _ in range(10):
        centres, way = centres + random.normal(0, 0.2, (9, 2)), random.normal(0, 1e-6, (9, 2))
        reading = gauge.read(centres)
        assert reading.value == pytest.approx(Gauge(REGIONS, radii, enabled).read(centres).value)
        rise = gauge.read(centres + way).value - gauge.read(centres - way).value
        assert rise == pytest.approx(2 * (reading.gradient * way).sum(), rel=1e-3)
