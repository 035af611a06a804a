import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from sensordeploy.geometry.discs import touching
from sensordeploy.geometry.discs.areas import AreaEvaluator
from sensordeploy.geometry.discs.contacts import Discs
from sensordeploy.geometry.discs.regions import Regions
from sensordeploy.geometry.discs.requirements import Requirements

SHAPES = shapely.from_wkt(
    [
        "POLYGON ((0 0, 0 8, 8 8, 8 0, 0 0), (2 2, 4 2, 4 4, 2 4, 2 2))",
        "MULTIPOLYGON (((4 4, 12 4, 8 7, 4 4)), ((9 0, 10 0, 10 0, 10 1, 9 1, 9 0)))",
        "POLYGON ((8 0, 11 3, 8 6, 9 3, 8 0))",
        "POLYGON ((-3 -3, 13 -3, 13 13, -3 13, -3 -3))",
    ]
)
NEEDS = np.array([1, 1, 3, 3])
WEIGHTS = np.array([1.0, 2.0, 5.0, 0.5])
RULES = [((1, 1, 1, 1), False), ((2, 3, 1, 2), False), ((1, 1, 1, 1), True), ((1, 2, 2, 2), True)]


def regions(redundancy=(1, 1, 1, 1), combine=False):
    return Regions(SHAPES, Requirements(NEEDS, np.array(redundancy), combine=combine))


def covered_so_often(discs, times):
    if times == 1:
        return shapely.union_all(discs)
    levels = [shapely.Polygon()] * times
    for disc in discs:
        rising = [disc, *shapely.intersection(levels[:-1], disc, grid_size=1e-7)]
        levels = shapely.union(levels, shapely.buffer(rising, 0), grid_size=1e-7)
    return levels[-1]


def by_shapely(centres, radii, enabled, redundancy=(1, 1, 1, 1), combine=False):
    discs = shapely.buffer(shapely.points(centres), radii, quad_segs=128)
    areas = []
    for shape, needs, times in zip(SHAPES, NEEDS, redundancy, strict=True):
        sets = [bit for bit in (1, 2) if bit & needs] if combine else [needs]
        sensed = [covered_so_often(discs[enabled & each == each], times) for each in sets]
        areas.append(shapely.intersection_all([shape, *sensed]).area)
    return areas


# Whole numbers make every awkward case common: twins, tangents, and rims through corners.
@given(
    st.lists(st.tuples(*[st.integers(-1, 12)] * 2, st.integers(1, 5), st.integers(1, 3)), max_size=8),
    st.sampled_from(RULES),
)
def test_areas_are_shapelys(discs, rule):
    table = np.array(discs + discs[:1], dtype=int).reshape(-1, 4)
    centres, radii, enabled = table[:, :2].astype(float), table[:, 2].astype(float), table[:, 3]
    areas = AreaEvaluator(regions(*rule), Discs.single(radii, enabled)).coverage(centres).areas
    assert areas == pytest.approx(by_shapely(centres, radii, enabled, *rule), abs=8e-3)


@pytest.mark.parametrize("rule", RULES)
def test_a_stack_covers_what_its_sensors_would(rule):
    random = np.random.default_rng(0)
    centres, radii, sizes = random.uniform(0, 11, (9, 2)), random.uniform(1, 4, 9), random.integers(1, 4, 9)
    enabled = random.integers(1, 4, sizes.sum())
    areas = AreaEvaluator(regions(*rule), Discs(radii, enabled, sizes)).coverage(centres).areas
    expected = by_shapely(centres.repeat(sizes, axis=0), radii.repeat(sizes), enabled, *rule)
    assert areas == pytest.approx(expected, abs=8e-3)


@pytest.mark.parametrize("on_a_line", [False, True])
def test_a_crowd_of_discs_is_measured_as_exactly(on_a_line):
    random = np.random.default_rng(0)
    centres, radii = random.uniform(4, 7, (900, 2)).round(1), random.uniform(2, 2.5, 900).round(1)
    centres[:, 1] = 5 if on_a_line else centres[:, 1]
    enabled = np.full(900, 3)
    areas = AreaEvaluator(regions(), Discs.single(radii, enabled)).coverage(centres).areas
    assert areas == pytest.approx(by_shapely(centres, radii, enabled), abs=2e-3)


@pytest.mark.parametrize("rule", RULES)
def test_discs_looked_up_by_the_cell_cover_the_same(rule, monkeypatch):
    random = np.random.default_rng(0)
    discs = Discs.single(random.uniform(0.1, 0.4, 3000), random.integers(1, 4, 3000))
    centres = random.uniform(-4, 14, (3000, 2))
    plain = AreaEvaluator(regions(*rule), discs).coverage(centres)
    monkeypatch.setattr(touching, "_MANY_PAIRS", 0)
    pooled = AreaEvaluator(regions(*rule), discs).coverage(centres)
    assert pooled.areas == pytest.approx(plain.areas)
    assert pooled.gradient(WEIGHTS) == pytest.approx(plain.gradient(WEIGHTS))


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(2))
def test_the_gradient_is_the_slope_and_remembered_neighbours_change_nothing(seed, rule):
    random = np.random.default_rng(seed)
    discs = Discs.single(random.uniform(1, 4, 12), random.integers(1, 4, 12))
    evaluator, centres = AreaEvaluator(regions(*rule), discs, slack=0.4), random.uniform(0, 11, (12, 2))
    for _ in range(10):
        centres, way = centres + random.normal(0, 0.2, (12, 2)), random.normal(0, 1e-6, (12, 2))
        coverage = evaluator.coverage(centres)
        assert coverage.areas == pytest.approx(AreaEvaluator(regions(*rule), discs).coverage(centres).areas)
        rise = WEIGHTS @ (evaluator.coverage(centres + way).areas - evaluator.coverage(centres - way).areas)
        assert rise == pytest.approx(2 * (coverage.gradient(WEIGHTS) * way).sum(), rel=1e-3)
