"""Both ways of finding the ground that too few shapes cover, against counting at random points."""

import numpy as np
import pytest
import shapely

from sensordeploy.geometry import overlap

AREAS = np.array(
    [
        shapely.box(0, 0, 100, 100).difference(shapely.box(40, 40, 60, 60)),
        shapely.box(70, 70, 130, 110),
        shapely.box(1e5, 0, 1e5 + 30, 30),
    ]
)


def ragged(dice, count):
    """Stars with a hole, and an island beside each."""
    angles = np.linspace(0, 2 * np.pi, 140, endpoint=False)
    for x, y in dice.uniform(0, 120, (count, 2)):
        reach = 24 + 6 * np.sin(5 * angles + x) + dice.uniform(0, 1, len(angles))
        star = shapely.Polygon(np.column_stack([x + reach * np.cos(angles), y + reach * np.sin(angles)]))
        yield star - shapely.Point(x + 5, y).buffer(4) | shapely.box(x + 33, y, x + 38, y + 5)


@pytest.mark.parametrize(("depth", "layer_count"), [(1, 1), (3, 1), (2, 2)])
@pytest.mark.parametrize(("most_exact", "most_wrong"), [(1e9, 0), (0, 0.015)], ids=["exact", "grid"])
def test_it_agrees_with_counting(monkeypatch, depth, layer_count, most_exact, most_wrong):
    monkeypatch.setattr(overlap, "_MOST_EXACT_VERTICES", most_exact)
    dice = np.random.default_rng(depth)
    layers = [np.array([*ragged(dice, 8 * depth), shapely.Polygon()]) for _ in range(layer_count)]

    found = overlap.lacking(AREAS, layers, depth)

    assert shapely.is_valid(found).all()
    points = dice.uniform(-10, 140, (4000, 2))
    counts = [sum(shapely.contains_xy(shape, points) for shape in layer) for layer in layers]
    for area, lacking in zip(AREAS[:2], found, strict=False):
        expected = shapely.contains_xy(area, points) & (np.min(counts, axis=0) < depth)
        assert np.mean(shapely.contains_xy(lacking, points) != expected) <= most_wrong
    assert 0.05 < found[0].area / AREAS[0].area < 0.95
    assert found[2].area == pytest.approx(900)


@pytest.mark.parametrize("most_exact", [1e9, 0], ids=["exact", "grid"])
def test_all_or_nothing(monkeypatch, most_exact):
    monkeypatch.setattr(overlap, "_MOST_EXACT_VERTICES", most_exact)
    whole, beside = shapely.box(-5, -5, 105, 105), shapely.box(105, 0, 110, 100)

    def lacking(shapes, depth):
        return overlap.lacking(AREAS[:1], [np.array(shapes, dtype=object)], depth)[0].area

    assert lacking([whole, whole], 2) == 0
    assert lacking([whole, beside], 2) == pytest.approx(AREAS[0].area)
    assert lacking([shapely.Polygon()], 1) == pytest.approx(AREAS[0].area)
