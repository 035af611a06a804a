"""The cover layout from end to end: match, search on rough ground, finish on the exact outlines."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from sensordeploy.deployment.cover.anchors import reanchor, step_inside
from sensordeploy.deployment.cover.ascent import HARD, ascend
from sensordeploy.deployment.cover.bound import upper_bound
from sensordeploy.deployment.cover.dust import Dust
from sensordeploy.deployment.cover.ground import Ground, always_covered
from sensordeploy.deployment.cover.measure import formation_of, measure
from sensordeploy.deployment.cover.pruning import prune
from sensordeploy.deployment.cover.search import TOLERANCE, Search
from sensordeploy.deployment.cover.starts import anchors_only
from sensordeploy.deployment.cover.task import UNUSED, Formation, Task
from sensordeploy.deployment.goal import Goal, goal_of
from sensordeploy.deployment.layout import suits_grid
from sensordeploy.deployment.matching import Candidate, Matching, Vacancy, classes, match
from sensordeploy.deployment.scenario import Scenario, sensor_ids, stock
from sensordeploy.deployment.shortage import explain
from sensordeploy.deployment.solution import Post, Solution
from sensordeploy.deployment.zone_map import ZoneMap
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import Status
from sensordeploy.schema.wording import counted, listed


def solve(scenario: Scenario, zone_map: ZoneMap, goal: Goal, deadline: Deadline) -> Solution:
    task = Task(scenario, zone_map)
    matching = _match(scenario, task)
    reach = (" and can be there",) * 2 if task.stands.any() else ("", "")
    notes = [*explain(scenario, matching.shortages, reach), *_stranded(scenario, task)]
    if matching.shortages and not scenario.partial:
        return Solution(Status.INFEASIBLE, notes)

    bound = upper_bound(task, np.ones(len(task.areas), dtype=bool))
    formations = _formations(
        scenario, zone_map, task, anchors_only(task, matching.sensor_of), bound, deadline
    )
    measured = [(formation, measure(task, formation)) for formation in formations]
    formation, covered = max(measured, key=lambda each: (each[1] * task.priority).sum())
    objective = math.fsum(covered * task.priority)
    status = Status.OPTIMAL if objective >= bound * (1 - TOLERANCE) else Status.FEASIBLE
    for sensor, zones in task.stands_in.items():
        if zones and formation.zone[sensor] == UNUSED:
            formation.zone[sensor] = zones[0]
    covered = measure(task, formation)
    objective = math.fsum(covered * task.priority)
    posts = dict(_posts(scenario, task, formation))
    return Solution(status, notes, posts, covered.tolist(), objective, max(objective, bound))


def _match(scenario: Scenario, task: Task) -> Matching:
    standing = defaultdict(list)
    for sensor, zones in task.stands_in.items():
        for zone in zones:
            standing[zone].append(sensor)
    disc = np.pi * task.radii.max(initial=0) ** 2
    worth = (task.priority * np.minimum(task.areas, disc) * scenario.partial).tolist()
    vacancies = [
        Vacancy(zone.needs, standing=tuple(standing[place]), worth=worth[place])
        for place, zone in enumerate(scenario.zones)
    ]
    # Any radius fits, so sensors are told apart only by size class, which keeps the network small.
    candidates = [
        Candidate(sensor.capabilities, math.frexp(sensor.radius)[1], place if task.stands[place] else None)
        for place, sensor in enumerate(stock(scenario))
    ]
    return match(vacancies, candidates)


def _formations(
    scenario: Scenario, zone_map: ZoneMap, task: Task, anchors: Formation, bound: float, deadline: Deadline
) -> Iterator[Formation]:
    """Finished formations, of which the best is taken."""
    open_zones = ~always_covered(task, anchors.zone[anchors.used[~task.stands[anchors.used]]])
    open_zones[[zone for zones in task.stands_in.values() for zone in zones]] = True
    if not len(anchors.used) or not open_zones.any():
        yield anchors
        return
    rough, exact = Ground.rough(task, open_zones), Ground.exact(task, open_zones)
    # Rough ground is a little larger, so covering all of it is worth more than the bound.
    is_short = bound < (task.priority * task.areas).sum() * (1 - TOLERANCE)
    goal = upper_bound(task, open_zones) if is_short else rough.regions.worth
    posts = _grid_posts(scenario, zone_map, deadline)
    if len({post.zone for post in posts.values()}) < len(anchors.used):
        posts = {}  # a sensor too large for a zone's grid can still serve it here
    search = Search(Dust(rough), anchors, goal, scenario.seed, _early(task, deadline))
    if posts:
        yield _finished(exact, formation_of(task, posts), Deadline(0))
    search.run([formation_of(task, posts)] if posts else [])
    yield _finished(exact, search.best.formation, deadline)


def _grid_posts(scenario: Scenario, zone_map: ZoneMap, deadline: Deadline) -> dict[int, Post]:
    """The grid layout's plan, where that applies, so as never to do worse."""
    if not suits_grid(scenario):
        return {}
    from sensordeploy.deployment.grid.solve import solve as solve_grid

    return solve_grid(scenario, zone_map, goal_of(scenario, "grid"), Deadline(deadline.remaining / 3)).posts


def _early(task: Task, deadline: Deadline) -> Deadline:
    """Leaves time to finish and check the plan."""
    vertices = shapely.get_num_coordinates(task.shapes).sum()
    return Deadline(
        max(0.7 * deadline.remaining, deadline.remaining - 0.1 - 1e-4 * len(task.radii) - 3e-5 * vertices)
    )


def _finished(exact: Ground, formation: Formation, deadline: Deadline) -> Formation:
    reanchor(exact, formation, formation.used)
    polishing = Deadline(deadline.remaining * 0.7)
    ascend(exact, formation, formation.used, polishing, steps=40, enough=0, pull=HARD)
    reanchor(exact, formation, formation.used)
    step_inside(exact.task, formation)
    prune(exact, formation, Deadline(deadline.remaining + 0.7))
    return formation


def _posts(scenario: Scenario, task: Task, formation: Formation) -> Iterator[tuple[int, Post]]:
    """Among alike sensors, those of higher value take the posts, and the more urgent ones first."""
    sensors = stock(scenario)
    kinds = zip(task.capabilities.tolist(), ((each.radius, each.x, each.y) for each in sensors), strict=True)
    for members in classes(kinds).values():
        posted = [each for each in members if formation.zone[each] != UNUSED]
        posted.sort(key=lambda each: (-task.priority[formation.zone[each]], formation.zone[each]))
        for sensor, held in zip(sorted(members, key=lambda each: -sensors[each].value), posted, strict=False):
            yield sensor, Post(int(formation.zone[held]), *formation.centres[held].tolist())


def _stranded(scenario: Scenario, task: Task) -> Iterator[str]:
    ids = sensor_ids(scenario)
    names = [ids[sensor] for sensor, zones in task.stands_in.items() if not zones]
    if names:
        sensors = counted(len(names), "standing sensor")
        yield f"{sensors} left unused, reaching no zone of suitable needs: {listed(names)}."
