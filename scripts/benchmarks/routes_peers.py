"""The peers and the judge of the routes benchmark. They share no code with the planner."""

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyproj
import shapely
from ortools.constraint_solver import pywrapcp, routing_enums_pb2
from scipy.ndimage import map_coordinates

_PACE = 5.0


def heights_of(elevation: Any) -> np.ndarray:
    return np.array(elevation.heights.split(), dtype=float).reshape(elevation.rows, elevation.columns)


def judged_seconds(outline: str, scenario: Any) -> float:
    """Walk a line off the paths in steps of 5 m, over the scenario's elevation."""
    points = shapely.get_coordinates(shapely.segmentize(shapely.from_wkt(outline), _PACE))
    elevation = scenario.elevation
    x, y = points.T
    runs = np.hypot(np.diff(x), np.diff(y))
    if scenario.crs:
        degrees = pyproj.Transformer.from_crs(scenario.crs, "EPSG:4326", always_xy=True).transform(x, y)
        runs = np.array(pyproj.Geod(ellps="WGS84").line_lengths(*degrees))
        to_raster = pyproj.Transformer.from_crs(scenario.crs, elevation.crs or scenario.crs, always_xy=True)
        x, y = to_raster.transform(x, y)
    columns = (x - elevation.x_min) / (elevation.x_max - elevation.x_min) * elevation.columns - 0.5
    rows = (elevation.y_max - y) / (elevation.y_max - elevation.y_min) * elevation.rows - 0.5
    heights = map_coordinates(heights_of(elevation), [rows, columns], order=1, mode="nearest")
    gradients = np.diff(heights) / runs.clip(1e-9)
    kilometres_an_hour = 0.6 * 6 * np.exp(-3.5 * np.abs(gradients + 0.05))
    return float((3.6 * runs / kilometres_an_hour).sum())


def or_tools_longest(points: np.ndarray, teams: int, seconds: float) -> float:
    """Return the longest tour that OR-Tools finds with a cost on the span. Teams start at the first point."""
    distances = np.rint(100 * np.hypot(*(points[:, None] - points).transpose(2, 0, 1))).astype(int)
    manager = pywrapcp.RoutingIndexManager(len(points), teams, 0)
    routing = pywrapcp.RoutingModel(manager)
    transit = routing.RegisterTransitMatrix(distances.tolist())
    routing.SetArcCostEvaluatorOfAllVehicles(transit)
    routing.AddDimension(transit, 0, int(distances.sum()), True, "length")
    length = routing.GetDimensionOrDie("length")
    length.SetGlobalSpanCostCoefficient(100)
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    parameters.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.time_limit.FromMilliseconds(int(1000 * seconds))
    solution = routing.SolveWithParameters(parameters)
    return max(solution.Value(length.CumulVar(routing.End(team))) for team in range(teams)) / 100


def grass_walk_seconds(elevation: Any, starts: np.ndarray) -> float:
    """Return the seconds that `r.walk -k` takes for all the starts, one after another, without the import."""
    with TemporaryDirectory() as folder:
        raster, script, clock = (Path(folder, name) for name in ("ground.bin", "script.sh", "clock"))
        heights_of(elevation).astype(np.float32).tofile(raster)
        walks = "".join(
            "r.walk -k --overwrite elevation=ground friction=none output=time memory=2000 "
            f"start_coordinates={x},{y}\n"
            for x, y in starts.tolist()
        )
        script.write_text(
            f'r.in.bin -f bytes=4 input="$1" output=ground rows={elevation.rows} cols={elevation.columns} '
            f"north={elevation.y_max} south={elevation.y_min} east={elevation.x_max} west={elevation.x_min}\n"
            'g.region raster=ground\nr.mapcalc "none = 0"\n'
            f'date +%s.%N > "$2"\n{walks}date +%s.%N >> "$2"\n'
        )
        command = ["grass", "--tmp-location", "XY", "--exec", "sh", "-e", script, raster, clock]
        subprocess.run(command, check=True, capture_output=True)
        began, ended = map(float, clock.read_text().split())
    return ended - began
