"""Real GIS files are read, conversions keep their area, GDAL reads our outputs, and loading scales."""

import argparse
import gc
import re
import resource
import subprocess
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyproj
import shapely
from pyogrio import raw

from scripts.benchmarks.report import Report, peak_megabytes
from sensordeploy import Scenario, Sensor, Zone, deploy
from sensordeploy.files.plans import write_plan
from sensordeploy.files.scenarios import read_scenario, read_sensors
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.schema.errors import InputWarning

EARTH = pyproj.Geod(ellps="WGS84")
DEGREES = "EPSG:4326"
STREETS = {
    "helsinki_buildings.geojson": "obstacles",
    "helsinki_cameras.geojson": "sensors",
    "helsinki_roads.geojson": "zones",
    "helsinki_street_lamps.geojson": "sites",
    "lorient_buildings.shp": "obstacles",
    "lorient_roads.shp": "zones",
    "prague_bubenec.gpkg#buildings": "obstacles",
    "prague_bubenec.gpkg#plots": "keep_out",
    "prague_bubenec.gpkg#streets": "sites",
    "prague_bubenec.gpkg#tessellation": "zones",
}
SYSTEMS = ("EPSG:32615", "EPSG:3452", "EPSG:3857")
"""UTM, Louisiana's state plane in feet, and Web Mercator."""
SIZES = (20_000, 200_000)


def streets(report: Report, data: Path, _: Path) -> None:
    """Each vector file as the list that it suits."""
    report.table("File", "Read as", "Features", "Entries")
    lost = 0
    for name, listing in STREETS.items():
        path, _mark, layer = str(data / "streets" / name).partition("#")
        shapes = shapely.from_wkb(raw.read(path, layer=layer or None, columns=[])[2], on_invalid="fix")
        sound = shapely.make_valid(shapes, method="structure", keep_collapsed=False)
        given = {"zones": data / "streets" / "helsinki_roads.geojson", listing: data / "streets" / name}
        entries = getattr(read_scenario(**given, needs="V", width=10, capabilities="V", radius=30), listing)
        lost += abs(np.count_nonzero(shapely.get_num_coordinates(sound)) - len(entries))
        report.row(name, listing, f"{len(shapes):,}", f"{len(entries):,}")
    report.target("Features lost, other than empty ones", str(lost), "0", lost == 0)


def conversions(report: Report, data: Path, folder: Path) -> None:
    """New Orleans through ogr2ogr, against its geodesic area."""
    city = data / "new-orleans.geojson"
    shapes = shapely.orient_polygons(shapely.from_wkb(raw.read(city, columns=[])[2]))
    truth = sum(EARTH.geometry_area_perimeter(shape)[0] for shape in shapes)
    report.table("Format", "Systems", "Worst difference in area")
    worst = 0.0
    for suffix in ".shp", ".shp.zip", ".gpkg", ".geojson", ".csv", ".kml", ".kmz":
        systems = (DEGREES,) if suffix in (".kml", ".kmz") else (DEGREES, *SYSTEMS)
        off = max(abs(area / truth - 1) for crs in systems for area in _areas(city, folder, suffix, crs))
        report.row(suffix, len(systems), f"{off:.5%}")
        worst = max(worst, off)
    report.target("Area after any conversion", f"{worst:.5%}", "0.01%", worst <= 1e-4)


def _areas(city: Path, folder: Path, suffix: str, crs: str) -> Iterator[float]:
    """In the file's own system, and converted to another. A table must be told its system."""
    path = folder / f"city{crs[5:]}{suffix}"
    options = ["-lco", "GEOMETRY=AS_WKT"] if suffix == ".csv" else []
    subprocess.run(["ogr2ogr", "-t_srs", crs, *options, path, city], check=True, capture_output=True)
    for wanted in {".csv": [crs], ".geojson": [None]}.get(suffix, [None, "EPSG:32616"]):
        scenario = read_scenario(zones=path, needs="V", crs=wanted)
        yield ZoneMap(scenario.zones, scenario.crs).areas.sum()


def outputs(report: Report, _: Path, folder: Path) -> None:
    """Where ogrinfo finds the sensors of a plan that was made in feet."""
    zone = Zone("V", x_min=3_680_000, y_min=530_000, x_max=3_682_000, y_max=531_500)
    plan = deploy(Scenario([zone], [Sensor("V", 60, count=12)], crs="EPSG:3452", time_limit=1))
    to_degrees = pyproj.Transformer.from_crs(plan.crs, DEGREES, always_xy=True).transform
    placed = np.array([(sensor.x, sensor.y) for sensor in plan.sensors if sensor.assigned])
    report.table("Output", "Sensors found", "Worst offset")
    worst = 0.0
    for suffix in ".geojson", ".kml", ".gpx", ".csv":
        write_plan(path := folder / f"plan{suffix}", plan)
        found = _points_in(path)
        found = np.column_stack(to_degrees(*found.T)) if suffix == ".csv" else found
        off = max(EARTH.inv(*to_degrees(*placed.T), *found.T)[2]) if len(found) == len(placed) else np.inf
        report.row(suffix, f"{len(found)} of {len(placed)}", f"{off * 1000:.2f} mm")
        worst = max(worst, off)
    report.target("Positions that ogrinfo reads", f"{worst * 1000:.2f} mm", "1 mm", worst <= 0.001)


def _points_in(path: Path) -> np.ndarray:
    columns = ["-oo", "X_POSSIBLE_NAMES=x", "-oo", "Y_POSSIBLE_NAMES=y"] if path.suffix == ".csv" else []
    shown = subprocess.run(
        ["ogrinfo", "-ro", "-al", *columns, path], check=True, capture_output=True, text=True
    )
    points = re.findall(r"^  POINT(?: Z)? \((\S+) ([^ )]+)", shown.stdout, re.MULTILINE)
    return np.array(points, dtype=float).reshape(-1, 2)


def sizes(report: Report, _: Path, folder: Path) -> None:
    """Named points with two more fields, converted to degrees. Each size is read in a new process."""
    report.table("Format", *(f"{size:,} points" for size in SIZES), "Peak memory")
    for suffix in ".shp", ".gpkg":
        paths = [_write_points(folder / f"{size}{suffix}", size) for size in (10, *SIZES)]
        with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
            (small, _memory), (large, memory) = (
                pool.submit(_load, paths[0], each).result() for each in paths[1:]
            )
        report.row(suffix, f"{small:.2f} s", f"{large:.2f} s", f"{memory:.0f} MB")
        report.target(f"Ten times the points, {suffix}", f"{large / small:.1f}×", "12×", large <= 12 * small)
        report.target(f"Memory, {suffix}", f"{memory:.0f} MB", "1,000 MB", memory < 1000)


def _write_points(path: Path, count: int) -> Path:
    random = np.random.default_rng(0)
    points = shapely.points(random.uniform((560_000, 5_750_000), (580_000, 5_770_000), (count, 2)))
    names = np.array([f"camera {number}" for number in range(count)], dtype=object)
    columns = [names, random.uniform(20, 90, count), random.integers(3, 12, count)]
    fields = ["name", "radius", "height"]
    raw.write(str(path), shapely.to_wkb(points), columns, fields, crs="EPSG:25832", geometry_type="Point")
    return path


def _load(tiny: Path, path: Path) -> tuple[float, float]:
    """The lesser of two times, and the peak memory. The tiny file pays for the imports."""
    gc.set_threshold(100_000)  # as the command does
    times = []
    for each in tiny, path, path:
        began = time.perf_counter()
        read_sensors(each, DEGREES, capabilities="V")
        times.append(time.perf_counter() - began)
    return min(times[1:]), peak_megabytes(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)


PARTS = {part.__name__: part for part in (streets, conversions, outputs, sizes)}


def main() -> None:
    """Needs ogr2ogr and ogrinfo, from Debian's gdal-bin."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="the outside data; without it, its parts are skipped")
    parser.add_argument("--only", choices=PARTS)
    options = parser.parse_args()
    warnings.simplefilter("ignore", InputWarning)
    warnings.filterwarnings("ignore", module="pyogrio")
    report = Report()
    for name, part in PARTS.items():
        if options.only in (None, name) and (options.data or part in (outputs, sizes)):
            with TemporaryDirectory() as folder:
                part(report, options.data, Path(folder))
    report.finish()


if __name__ == "__main__":
    main()
