"""The ground that placed sensors sense, drawn afresh and owing nothing to the sample points."""

import math

import numpy as np
import shapely

from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.siting.placements import Placements
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.geometry.footprints import Footprints
from sensordeploy.geometry.visibility.obstacles import CLEARANCE
from sensordeploy.geometry.visibility.outlines import Detail, Sector, seen_outline
from sensordeploy.ground.landscape import true_bearings
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.compiled import on_every_core

_SHAPE_RAYS = 360
"""To the turn. Enough for an outline that only arcs and walls bound."""
_WALLS_PER_SECOND = 300_000
"""The work is done in full while the sensors have no more walls in reach, for each second allowed."""


def affordable_detail(task: SitingProblem, sensors: int) -> float:
    """The share of the usual detail that the time limit allows. It is 1 except among very many walls."""
    walls = sensors * task.landscape.obstacles.walls_within(task.stock.radius.max(initial=0))
    return min(1.0, _WALLS_PER_SECOND * max(task.scenario.time_limit, 1) / max(walls, 1))


def rays_for(task: SitingProblem, sensors: int) -> int:
    """The rays to the turn with which each footprint of a plan is drawn.

    The larger the plan, the fewer each gets, so that it can still be stored and sent. Among very many walls
    there are also fewer, so that it can be drawn within the time limit.
    """
    most = PARAMETERS.footprint_rays if task.landscape.terrain else _SHAPE_RAYS
    most = max(PARAMETERS.least_footprint_rays, int(most * affordable_detail(task, sensors)))
    return min(most, max(PARAMETERS.least_footprint_rays, PARAMETERS.plan_rays // max(sensors, 1)))


class FootprintCache:
    """Draws footprints, each only once."""

    def __init__(self, task: SitingProblem) -> None:
        self._task = task
        self._drawn: dict[tuple[float, ...], shapely.Geometry | None] = {}

    def footprints(self, plan: Placements, enabled: Ints) -> Footprints:
        """Of sensors with those capabilities enabled."""
        keys = plan.keys()
        new = np.array([at for at, key in enumerate(keys) if key not in self._drawn], dtype=np.int64)
        rays = rays_for(self._task, len(plan))
        self._drawn.update(
            zip([keys[at] for at in new], self._draw(plan[new], enabled[new], rays), strict=True)
        )
        outlines = np.array([self._drawn[key] for key in keys], dtype=object)
        return Footprints(plan.place, self._task.stock.radius[plan.mode], outlines)

    def _draw(self, plan: Placements, enabled: Ints, rays: int) -> list[shapely.Geometry | None]:
        stock, landscape = self._task.stock, self._task.landscape
        bearings = np.radians(plan.heading - true_bearings(self._task.zone_map, plan.place))
        radii, angles = stock.radius[plan.mode], np.radians(stock.field_of_view[plan.mode])
        eyes = landscape.eyes(plan.place, stock.height[plan.mode])
        is_by_wall = self._task.places.thin_walls.touch(shapely.points(plan.place), 2 * CLEARANCE)
        is_shifted = is_by_wall & stock.stands[plan.mode] & (enabled & stock.sighted != 0)
        centres, extents = self._zones_in_reach(plan)

        def draw(each: int) -> shapely.Geometry | None:
            sector, outline = Sector(plan.place[each], radii[each], bearings[each], angles[each]), None
            if enabled[each] & stock.sighted and not landscape.is_open:
                detail = Detail(rays, centres[each], extents[each])
                outline = seen_outline(landscape, sector, eyes.points[each], eyes.enclosing[each], detail)
            is_whole_sector = outline is None and (sector.angle < math.tau or is_shifted[each])
            return sector.polygon(min(rays, _SHAPE_RAYS)) if is_whole_sector else outline

        return on_every_core(draw, range(len(plan)))

    def _zones_in_reach(self, plan: Placements) -> tuple[Floats, Floats]:
        """For each sensor, the centre and radius of a circle round them."""
        sensor, zone = self._task.in_reach(plan)
        bounds, starts = (
            shapely.bounds(self._task.zone_map.shapes)[zone],
            np.searchsorted(sensor, range(len(plan))),
        )
        low, high = np.minimum.reduceat(bounds[:, :2], starts), np.maximum.reduceat(bounds[:, 2:], starts)
        return (low + high) / 2, np.hypot(*(high - low).T) / 2
