"""What the planning page's scripts ask the service to draw, as records for JSON."""

from dataclasses import replace

import numpy as np
import shapely

from sensordeploy.geometry.crs import METRES_PER_DEGREE, metres_per_unit
from sensordeploy.geometry.overlap import polygonal
from sensordeploy.ground.comparison import gained_and_lost
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.changes import changes
from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema.records import Record, to_record
from sensordeploy.schema.wording import percent, square_metres
from sensordeploy.views import answers, palette
from sensordeploy.views.page.legend import comparison_legend, legend
from sensordeploy.views.page.map_svg import MapSvg, group, relief_shapes
from sensordeploy.views.page.planning.sheet import Sheet, SheetFrame, is_in_degrees
from sensordeploy.views.relief import Relief
from sensordeploy.views.scene import Scene
from sensordeploy.views.sensor_facts import aim

_RELIEF_MARGIN = 0.25
"""The share of the zones' size by which the relief reaches beyond them."""
_SENSOR_FIELDS = ("id", "assigned", "x", "y", "radius", "tilt", "standing", "pinned")
_CHANGE_INKS = {
    "covered by both": "#dfe8ee",
    "by neither": "#f8efd4",
    "gained": palette.ACCENT,
    "lost": palette.BLIND,
}


def backdrop(scenario: Scenario) -> Record:
    """Choose the sheet for a scenario, and draw its relief on it. Neither changes during the work."""
    zone_map = ZoneMap(scenario.zones, scenario.crs)
    low, high = shapely.total_bounds(zone_map.outlines).reshape(2, 2)
    sheet = Sheet.around(zone_map, low, high)
    relief = ""
    if scenario.elevation:
        margin = _RELIEF_MARGIN * (high - low).max()
        left, bottom, right, top = np.append(low - margin, high + margin).tolist()
        hills = Relief(scenario.elevation, zone_map, (left, bottom, right, top))
        relief = "".join(relief_shapes(hills, SheetFrame(zone_map, sheet)))
    unit = (metres_per_unit(scenario.crs) or METRES_PER_DEGREE) if scenario.crs else 1
    return {"sheet": sheet, "inDegrees": is_in_degrees(scenario.crs), "metresPerUnit": unit, "relief": relief}


def plan_picture(deployment: Deployment, scenario: Scenario, sheet: Sheet) -> Record:
    """Draw a plan on a sheet, and give its figures. Only `areas`, `symbols` and `legend` are markup."""
    scene = _without_relief(deployment, scenario)
    frame = SheetFrame(scene.ground.zone_map, sheet)
    svg = MapSvg(scene, frame)
    numbers = {scene.sensors[number].id: number for number in svg.drawn}
    sensors = [
        {name: getattr(sensor, name) for name in _SENSOR_FIELDS}
        | {"heading": aim(sensor), "number": numbers.get(sensor.id)}
        for sensor in deployment.sensors
    ]
    relays = [to_record(relay) | {"isRelay": True} for relay in deployment.relays]
    return {
        "areas": svg.plan_areas(),
        "symbols": group("names", svg.labels()) + svg.plan_symbols(),
        "legend": legend(scene, list(svg.gaps), None),
        "spacing": svg.spacing(),
        "answer": answers.answer(deployment),
        "notes": deployment.notes,
        "sensors": sensors + relays,
        **_figures(deployment),
    }


def comparison_picture(plans: tuple[Deployment, Deployment], scenarios: tuple[Scenario, Scenario]) -> Record:
    """Draw what the second plan gains and loses, on a backdrop of its own, and give both plans' figures."""
    change = gained_and_lost(*plans, scenarios)
    moves = changes(*plans)
    scene = _without_relief(plans[1], scenarios[1])
    zone_map = scene.ground.zone_map
    paper = backdrop(scenarios[1])
    frame = SheetFrame(zone_map, paper["sheet"])
    svg = MapSvg(scene, frame)
    grounds = (
        zone_map.shapes,
        svg.gaps.get("too few sensors", svg.gaps.get("blind")),
        change.gained,
        change.lost,
    )
    areas = [
        svg.area(np.array([polygonal(shape) for shape in shapes]), ink)
        for shapes, ink in zip(grounds, _CHANGE_INKS.values(), strict=True)
        if shapes is not None
    ]
    areas.append(group("buildings", [svg.area(scene.obstacles, palette.OBSTACLE)]))
    areas.append(f'<path class="outline" d="{"".join(frame.paths(zone_map.outlines))}"/>')
    shown = shapely.total_bounds(np.append(zone_map.outlines, change.lost)).reshape(2, 2)
    return {
        "backdrop": paper,
        "extent": frame.points(shown).tolist(),
        "areas": "".join(areas),
        "symbols": group("moves", svg.moves(moves)) + group("names", svg.labels()) + svg.plan_symbols(),
        "legend": comparison_legend(_CHANGE_INKS, moves),
        "spacing": svg.spacing(),
        "gained": square_metres(change.gained_area),
        "lost": square_metres(change.lost_area),
        "plans": [_figures(plan) for plan in plans],
    }


def _without_relief(deployment: Deployment, scenario: Scenario) -> Scene:
    """Make a scene without the relief, which is slow to draw and is in the backdrop. A surface needs it."""
    if scenario.elevation and not scenario.surface:
        scenario = replace(scenario, elevation=None, max_slope=None)
    return Scene(deployment, scenario)


def _figures(deployment: Deployment) -> Record:
    """Give a plan's cost, its sensors in use, and the share that it covers of all ground and of each zone."""
    return {
        "share": (deployment.covered_area or 0) / (deployment.zone_area or 1),
        "covered": percent(deployment.covered_area or 0, deployment.zone_area or 0),
        "cost": deployment.cost,
        "used": sum(sensor.assigned for sensor in deployment.sensors),
        "zones": [[zone.id, percent(zone.covered_area, zone.area)] for zone in deployment.zones],
    }
