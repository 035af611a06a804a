"""Generated hills and towns, and the footprint that a standing sensor has on them."""

import numpy as np
import shapely

from sensordeploy import Elevation, Obstacle, Scenario, Zone
from sensordeploy.deployment.solve import deploy


def square(side, needs="VIDEO", x=0, y=0, **more):
    return Zone(needs, x_min=x, y_min=y, x_max=x + side, y_max=y + side, **more)


def box(*corners):
    return shapely.box(*corners).wkt


def raster(heights, side, **edges):
    rows, columns = np.shape(heights)
    edges = {"x_min": 0, "y_min": 0, "x_max": side, "y_max": side, **edges}
    return Elevation(**edges, rows=rows, columns=columns, heights=heights)


def hills(rows, columns, relief, seed=0):
    waves = np.hypot(np.fft.fftfreq(rows)[:, None], np.fft.rfftfreq(columns)).clip(0.06)
    noise = np.fft.rfft2(np.random.default_rng(seed).normal(size=(rows, columns)))
    heights = np.fft.irfft2(noise / waves**2, (rows, columns))
    return 500 + relief * heights / heights.std()


def town(side, count, heights=(None,), seed=0):
    """Buildings at any angle, some of which overlap."""
    random, obstacles = np.random.default_rng(seed), []
    for each in range(count):
        corner, size = random.uniform(0, side, 2), random.uniform(side / 50, side / 10, 2)
        shape = shapely.affinity.rotate(shapely.box(*corner, *corner + size), random.uniform(0, 90))
        obstacles.append(Obstacle(shape.wkt, height=heights[each % len(heights)]))
    return obstacles


def footprint(zone, sensor, **ground):
    """None for the whole disc."""
    plan = deploy(Scenario([zone], [sensor], layout="siting", **ground))
    return shapely.from_wkt(plan.sensors[0].footprint)
