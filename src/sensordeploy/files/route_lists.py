"""The teams, paths, no-go areas and hazards of a request for routes, from any files that hold lists."""

from collections.abc import Mapping, Sequence
from typing import Any

from sensordeploy.files.inputs import FilePaths, Inputs
from sensordeploy.files.lists.list_kinds import LINES, POINTS, POLYGONS, ListKind
from sensordeploy.files.lists.plan_system import PlanSystem
from sensordeploy.files.warning import warn
from sensordeploy.model.plan import Deployment
from sensordeploy.model.route_request import RouteRequest, parsed_outline
from sensordeploy.schema.records import Record

TEAMS = ListKind(RouteRequest, "teams", "team", ((POINTS,),))
PATHS = ListKind(RouteRequest, "paths", "path", ((LINES,), (POLYGONS,)))
NO_GO = ListKind(RouteRequest, "no_go", "no-go area", ((POLYGONS, LINES),))
HAZARDS = ListKind(RouteRequest, "hazards", "hazard", ((POLYGONS, POINTS),))
OF_ROUTES = (TEAMS, PATHS, NO_GO, HAZARDS)

_FAR_METRES = 50_000
"""Whatever is farther than this from the zones is beyond a day's walk, and most likely misplaced."""


def read_route_lists(files: Mapping[str, FilePaths], plan: Deployment, **flags: Any) -> Record:
    """Return fields of a RouteRequest: each list in the plan's system, and any options that JSON files set.

    `files` holds the paths under each list's name. The flags are `column` and `encoding`.
    """
    inputs = Inputs(OF_ROUTES, flags)
    for list_kind in OF_ROUTES:
        inputs.add_lists(files.get(list_kind.name), list_kind)
    inputs.settings.check_columns()
    options = {name: value for file in inputs.records for name, value in file.options.items()}
    return options | {kind.name: inputs.entries(kind, PlanSystem(plan.crs)) for kind in OF_ROUTES}


def warn_of_far_lists(request: RouteRequest, plan: Deployment) -> None:
    """Warn of a start or a whole list that is far from the plan. A misplaced no-go area bars nothing."""
    import shapely

    from sensordeploy.ground.zone_map import ZoneMap

    zone_map = ZoneMap(plan.zones, plan.crs)
    zones = shapely.box(*shapely.total_bounds(zone_map.outlines))
    for list_kind in OF_ROUTES:
        if not (entries := getattr(request, list_kind.name)):
            continue
        distances = shapely.distance(zones, zone_map.projected(_shapes(entries)))
        metres = distances.max() if list_kind is TEAMS else distances.min()
        if metres > _FAR_METRES:
            what = "a start" if list_kind is TEAMS else f"the nearest {list_kind.noun}"
            warn(
                list_kind.field.key,
                f"{what} is {metres / 1000:,.0f} km from the zones; check that x is east and y north, "
                f"in {plan.crs or 'metres'}",
            )


def _shapes(entries: Sequence[Any]) -> Any:
    import numpy as np
    import shapely

    shapes = [
        parsed_outline(entry).shape if getattr(entry, "outline", None) else shapely.Point(entry.x, entry.y)
        for entry in entries
    ]
    return np.array(shapes, dtype=object)
