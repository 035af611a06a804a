import subprocess
import sys

import numpy as np
import pytest
import shapely

from sensordeploy.examples.catalogue import EXAMPLES
from sensordeploy.geometry.elevation import heights_of


def test_listing_the_examples_needs_no_numpy():
    program = "import sys, sensordeploy.examples.catalogue; print('numpy' in sys.modules)"
    assert (
        subprocess.run([sys.executable, "-c", program], capture_output=True, check=True).stdout.strip()
        == b"False"
    )


def test_the_ridge_fills_a_game_level_and_hides_its_ravine():
    ground = EXAMPLES["ridge"]().elevation
    assert (ground.x_min, ground.y_max, ground.columns, ground.rows) == (-1028, 1028, 257, 257)
    northwards = heights_of(ground)[::-1, (1024 - 400) // 8]
    plain, crest, ravine = np.interp([-800, -160, 337], np.arange(-1024, 1025, 8), northwards)
    assert crest > 100 + max(plain, ravine)


def test_the_towns_lamps_stand_in_its_streets():
    town = EXAMPLES["town"]()
    houses = shapely.from_wkt([each.outline for each in town.obstacles])
    lamps = shapely.points([(each.x, each.y) for each in town.sites])
    assert shapely.is_valid(houses).all()
    assert shapely.distance(shapely.union_all(houses), lamps).min() > 1
    assert shapely.contains(shapely.from_wkt(town.zones[0].outline), lamps).all()


def test_the_depot_asks_for_faces_at_the_gate_among_trees_and_priced_mounts():
    depot = EXAMPLES["depot"]()
    assert {zone.id: zone.detail for zone in depot.zones}["gate"] == 125
    assert all(camera.pixels and camera.vertical_view for camera in depot.sensors)
    assert (heights_of(depot.surface) - heights_of(depot.elevation)).max() == pytest.approx(12, abs=0.02)
    assert 0 < depot.sites[0].mount_cost < depot.mount_cost
