"""The footprints of placements, in as much detail as the time limit and the size of the plan allow."""

import numpy as np
import shapely

from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.siting.placements import Placements
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.geometry.footprints import Footprints
from sensordeploy.geometry.visibility.obstacles import CLEARANCE
from sensordeploy.ground.footprints import (
    SHAPE_RAYS,
    Viewpoints,
    draw_footprints,
    focus_on_zones,
    map_bearings,
)
from sensordeploy.numerics.arrays import Ints

_WALLS_PER_SECOND = 300_000
"""Full detail is affordable up to this many walls in the sensors' reach, for each second allowed."""


def affordable_detail(problem: SitingProblem, sensors: int, seconds: float | None = None) -> float:
    """Return the share of the usual detail that the time allows: 1, except among very many walls.

    The time is `seconds`, or else the time limit.
    """
    longest_radius = problem.stock.full_radius.max(initial=0)
    walls = sensors * problem.landscape.obstacles.walls_within(longest_radius)
    affordable_walls = _WALLS_PER_SECOND * max(problem.scenario.time_limit if seconds is None else seconds, 1)
    return min(1.0, affordable_walls / max(walls, 1))


def rays_for(problem: SitingProblem, sensors: int) -> int:
    """Return the number of rays in a full turn with which each footprint of a plan is drawn.

    The larger the plan, the fewer each gets, so that it can still be stored and sent. Among very many walls
    there are also fewer, so that it can be drawn within the time limit.
    """
    usual = PARAMETERS.footprint_rays if problem.landscape.terrain else SHAPE_RAYS
    within_time = int(usual * affordable_detail(problem, sensors))
    within_size = PARAMETERS.plan_rays // max(sensors, 1)
    return max(PARAMETERS.least_footprint_rays, min(within_time, within_size))


class FootprintCache:
    """The footprints that have been drawn, kept so that none is drawn twice."""

    def __init__(self, problem: SitingProblem) -> None:
        self._problem = problem
        self._outlines: dict[tuple[float, ...], shapely.Geometry | None] = {}

    def footprints(self, plan: Placements, enabled: Ints) -> Footprints:
        """Return the footprints of the plan's sensors, which have those capabilities enabled."""
        keys = plan.keys()
        new = np.flatnonzero([key not in self._outlines for key in keys])
        drawn = self._draw(plan[new], enabled[new], rays_for(self._problem, len(plan)))
        for index, outline in zip(new, drawn.outlines, strict=True):
            self._outlines[keys[index]] = outline
        outlines = np.array([self._outlines[key] for key in keys], dtype=object)
        stock = self._problem.stock
        radii = stock.full_radius[plan.configuration]
        return Footprints(plan.place, radii, outlines, stock.resolution[plan.configuration])

    def _draw(self, plan: Placements, enabled: Ints, rays: int) -> Footprints:
        problem = self._problem
        stock = problem.stock
        needs_sight = enabled & stock.sighted != 0
        is_by_wall = problem.places.thin_walls.touch(shapely.points(plan.place), 2 * CLEARANCE)
        sensors = Viewpoints(
            place=plan.place,
            radius=stock.full_radius[plan.configuration],
            height=stock.height[plan.configuration],
            bearing=map_bearings(problem.zone_map, plan.place, plan.heading),
            field_of_view=stock.field_of_view[plan.configuration],
            needs_sight=needs_sight,
            is_shifted=is_by_wall & stock.stands[plan.configuration] & needs_sight,
            vertical_view=stock.vertical_view[plan.configuration],
            tilt=plan.tilt,
        )
        focus = focus_on_zones(problem.zone_map, *problem.in_reach(plan))
        return draw_footprints(problem.landscape, sensors, focus, rays)
