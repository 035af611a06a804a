"""The scenarios of the sight benchmark, from the folder of outside data."""

import re
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio.raw
import pyproj
import shapely

from sensordeploy import Elevation, Obstacle, Scenario, Sensor, Site, Zone
from sensordeploy.files.elevation.reading import read_elevation, read_surface

PLOT = 40


def white_mountains(data: Path) -> Scenario:
    """60 towers on 900 km² of SRTM."""
    zone = Zone("VIDEO", x_min=297_000, y_min=4_887_000, x_max=327_000, y_max=4_917_000)
    scenario = Scenario([zone], [Sensor("VIDEO", 3000, count=60, height=10)], crs="EPSG:32619")
    return on_raster(scenario, data / "hills" / "N44W072.hgt")


def helsinki(data: Path, count: int = 50, field_of_view: float = 360) -> Scenario:
    """Cameras between the buildings of the centre."""
    zone = Zone("VIDEO", x_min=385_700, y_min=6_671_700, x_max=386_300, y_max=6_672_300)
    cameras = Sensor("VIDEO", 80, count=count, field_of_view=field_of_view)
    obstacles = _buildings(data / "streets" / "helsinki_buildings.geojson", "EPSG:3067")
    return Scenario([zone], [cameras], crs="EPSG:3067", obstacles=obstacles)


def lamp_posts(data: Path) -> Scenario:
    """25 cameras on Helsinki's lamp posts."""
    zone = Zone("VIDEO", x_min=24.9425, y_min=60.1705, x_max=24.95, y_max=60.176)
    lamps, _ = _features(data / "streets" / "helsinki_street_lamps.geojson", "EPSG:4326")
    return Scenario(
        [zone],
        [Sensor("VIDEO", 80, count=25)],
        crs="EPSG:4326",
        obstacles=_buildings(data / "streets" / "helsinki_buildings.geojson", "EPSG:4326"),
        sites=[Site(x=x, y=y) for x, y in shapely.get_coordinates(lamps).tolist()],
    )


def lorient(data: Path) -> Scenario:
    """1,000 cameras among buildings of known height, on hills."""
    obstacles = _buildings(data / "streets" / "lorient_buildings.shp", "EPSG:2154")
    town = shapely.convex_hull(
        shapely.geometrycollections(shapely.from_wkt([each.outline for each in obstacles]))
    )
    cameras = Sensor("VIDEO", 80, count=1000, height=4, field_of_view=90)
    scenario = Scenario([Zone("VIDEO", outline=town.wkt)], [cameras], crs="EPSG:2154", obstacles=obstacles)
    return on_raster(scenario, data / "streets" / "lorient_dem.tif")


def generated_hills(side: int, towers: int) -> Scenario:
    """Fractal ground of side × side cells of 30 m, and towers that reach 50 cells."""
    waves = np.hypot(np.fft.fftfreq(side)[:, None], np.fft.rfftfreq(side)).clip(1 / 200)
    heights = np.fft.irfft2(
        np.fft.rfft2(np.random.default_rng(0).normal(size=(side, side))) / waves**2.2, (side, side)
    )
    edges: dict[str, Any] = {"x_min": 0, "y_min": 0, "x_max": 30 * side, "y_max": 30 * side}
    elevation = Elevation(
        **edges, columns=side, rows=side, heights=(800 + 120 * heights / heights.std()).round(1)
    )
    return Scenario(
        [Zone("VIDEO", **edges)], [Sensor("VIDEO", 1500, count=towers, height=10)], elevation=elevation
    )


def goteborg(data: Path) -> Scenario:
    """Return 8 cameras among the roofs of a surface model."""
    zone = Zone("VIDEO", x_min=147_740, y_min=6_398_620, x_max=147_930, y_max=6_398_750)
    cameras = Sensor("VIDEO", 80, count=8, height=4, field_of_view=90)
    bare = on_raster(Scenario([zone], [cameras], crs="EPSG:3007"), data / "surface" / "goteborg_ground.tif")
    with warnings.catch_warnings(action="ignore"):
        return replace(bare, surface=read_surface(data / "surface" / "goteborg_surface.tif", bare))


def generated_town(side: int, cameras: int) -> Scenario:
    """Return rolling ground of side × side cells of 1 m, with a house and a tree to each plot of 40 m."""
    random = np.random.default_rng(0)
    north, east = np.indices((side, side))
    ground = 100 + 8 * np.sin(east / 170) * np.cos(north / 230) + random.normal(0, 0.03, (side, side))
    rises = np.zeros_like(ground)
    down, across = np.indices((PLOT, PLOT)) - PLOT / 2
    for top, left in PLOT * np.indices((side // PLOT, side // PLOT)).reshape(2, -1).T:
        turn, length, width, height = random.uniform([0, 7, 5, 5], [np.pi, 14, 9, 20])
        along = across * np.cos(turn) + down * np.sin(turn)
        aside = down * np.cos(turn) - across * np.sin(turn)
        house = height * ((abs(along) < length) & (abs(aside) < width))
        x, y = random.uniform(-15, 15, 2)
        tree = 3 * np.sqrt(np.maximum(16 - (across - x) ** 2 - (down - y) ** 2, 0))
        rises[top : top + PLOT, left : left + PLOT] = np.maximum(house, tree)
    edges: dict[str, Any] = {"x_min": 0, "y_min": 0, "x_max": side, "y_max": side}
    elevation, surface = (
        Elevation(**edges, columns=side, rows=side, heights=heights.round(2))
        for heights in (ground, ground + rises)
    )
    stock = [Sensor("VIDEO", 80, count=cameras, height=4, field_of_view=90)]
    return Scenario([Zone("VIDEO", **edges)], stock, elevation=elevation, surface=surface)


def on_raster(scenario: Scenario, path: Path) -> Scenario:
    """With that file as its elevation."""
    with warnings.catch_warnings(action="ignore"):
        return replace(scenario, elevation=read_elevation([path], scenario))


def _buildings(path: Path, crs: str) -> list[Obstacle]:
    shapes, columns = _features(path, crs)
    heights = (re.match(r"[\d.]+", str(each)) for each in columns["height"])
    return [
        Obstacle(shape.wkt, height=float(height[0]) if height else None)
        for shape, height in zip(shapes, heights, strict=True)
        if shapely.make_valid(shape).area > 0
    ]


def _features(path: Path, crs: str) -> tuple[Any, dict[str, Any]]:
    about, _, shapes, columns = pyogrio.raw.read(path, force_2d=True)
    transformer = pyproj.Transformer.from_crs(about["crs"], crs, always_xy=True)
    shapes = shapely.transform(shapely.from_wkb(shapes), transformer.transform, interleaved=False)
    return shapes, {name.lower(): column for name, column in zip(about["fields"], columns, strict=True)}
