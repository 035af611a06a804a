"""Every goal and option over point sites, through `deploy`, against trying every plan.

The judge measures on a fine grid of its own, so areas are compared to within `BLUR`.
"""

import itertools
import math

import numpy as np
import pytest
import shapely

from sensordeploy import Obstacle, Scenario, Sensor, Site, Status, Zone, deploy

BLUR = 0.006
"""The share of a zone by which the judge's grid may err."""
WALL = shapely.box(48, 10, 52, 30)
BOXES = (0, 0, 46, 40), (54, 0, 100, 40)


def random_scenario(seed):
    """Two zones with a wall between them, four sites, two kinds and at times a standing sensor."""
    random = np.random.default_rng(seed)

    def pick(*options):
        return options[random.integers(len(options))]

    goal = ("area", "cheapest", "fairest")[seed % 3]
    zones = [
        Zone(
            pick("V", "V", "A", "A/V"),
            **dict(zip(("x_min", "y_min", "x_max", "y_max"), box, strict=True)),
            priority=pick(1, 3),
            redundancy=pick(None, None, None, 2),
            target=pick(None, 0.3) if goal == "cheapest" else None,
        )
        for box in BOXES
    ]
    places = [(pick(0, 55) + random.uniform(0, 45), random.uniform(0, 40)) for _ in range(5)]
    sensors = [
        Sensor(pick("V", "A/V"), pick(25, 45), count=2, cost=pick(1, 2.5)),
        Sensor(pick("A", "A/V"), pick(20, 30), count=pick(1, 2), cost=pick(1, 2)),
        *[Sensor("A/V", 22, x=places[4][0], y=places[4][1])] * pick(0, 0, 1),
    ]
    return Scenario(
        zones,
        sensors,
        sites=[Site(x=x, y=y) for x, y in places[:4]],
        obstacles=[Obstacle(WALL.wkt)],
        line_of_sight="A/V",
        goal=goal,
        target=pick(0.25, 0.5, 0.7) if goal == "cheapest" else None,
        budget=pick(None, None, 3),
        spacing=pick(0, 0, 20),
        combine=pick(False, False, True),
        every_zone=pick(False, False, True),
        partial=pick(False, True),
        time_limit=600,
    )


class Judge:
    """A plan is a list of (sensor, place)."""

    def __init__(self, scenario):
        self.scenario = scenario
        self.sites = [(site.x, site.y) for site in scenario.sites]
        self.standing = [(each, (each.x, each.y)) for each in scenario.sensors if each.x is not None]
        steps = (np.arange(90) + 0.5) / 90
        self.points = np.array(
            [
                list(itertools.product(x0 + steps * (x1 - x0), y0 + steps * (y1 - y0)))
                for x0, y0, x1, y1 in BOXES
            ]
        )
        self.areas = np.array([shapely.box(*box).area for box in BOXES])
        self.views = {place: self._view(place) for place in [*self.sites, *(at for _, at in self.standing)]}

    def _view(self, place):
        """The distance to each point, which is infinite behind the wall."""
        lines = shapely.linestrings(np.stack(np.broadcast_arrays(self.points, place), axis=-2))
        return np.where(shapely.intersects(lines, WALL), np.inf, np.hypot(*(self.points - place).T).T)

    def plans(self):
        by_kind = [
            [
                [(sensor, place) for place in places]
                for size in range(sensor.count + 1)
                for places in itertools.combinations_with_replacement(self.sites, size)
            ]
            for sensor in self.scenario.sensors[:2]
        ]
        for first, second in itertools.product(*by_kind):
            put = first + second
            pairs = itertools.combinations([place for _, place in put + self.standing], 2)
            is_spaced = all(math.dist(*pair) >= self.scenario.spacing for pair in pairs)
            if is_spaced and self.cost(put) <= (self.scenario.budget or math.inf):
                yield put + self.standing

    def cost(self, plan):
        return sum(sensor.cost for sensor, _ in plan if sensor.x is None)

    def shares(self, plan):
        return np.array([self._share(plan, z, zone) for z, zone in enumerate(self.scenario.zones)])

    def _share(self, plan, z, zone):
        counts = np.ones(self.points.shape[1], bool)
        for needs in self._wants(zone):
            depth = sum(
                self.views[at][z] <= each.radius for each, at in plan if needs <= set(each.capabilities)
            )
            counts &= depth >= (zone.redundancy or 1)
        return counts.mean()

    def _wants(self, zone):
        return [{need} for need in zone.needs] if self.scenario.combine else [set(zone.needs)]

    def served(self, plan):
        """How many zones can have a sensor of their own, which suits them and senses some of their ground."""
        if not self.scenario.every_zone:
            return 2
        able = [
            {
                place
                for place, (each, at) in enumerate(plan)
                if any(needs <= set(each.capabilities) for needs in self._wants(zone))
                and (self.views[at][z] <= each.radius).any()
            }
            for z, zone in enumerate(self.scenario.zones)
        ]
        return min(sum(map(bool, able)), len(able[0] | able[1]))

    def shortfall(self, shares):
        wanted = np.array([zone.target or 0 for zone in self.scenario.zones])
        return np.maximum(wanted - shares, 0).sum() + 2 * max(self.scenario.target - shares.mean(), 0)


@pytest.mark.parametrize("seed", range(36))
def test_a_plan_over_point_sites_equals_brute_force(seed):
    scenario = random_scenario(seed)
    judge, plan = Judge(scenario), deploy(scenario)
    plans = list(judge.plans())
    served = max(map(judge.served, plans))
    if served < 2 and not scenario.partial:
        assert plan.status is Status.INFEASIBLE
        return
    rivals = [(judge.shares(each), judge.cost(each)) for each in plans if judge.served(each) == served]
    ours = np.array([zone.covered_area for zone in plan.zones]) / judge.areas
    weights = judge.areas * [zone.priority for zone in scenario.zones]
    most, blur = max(shares @ weights for shares, _ in rivals), BLUR * weights.sum()
    assert plan.bound >= most - blur
    assert any(np.allclose(shares, ours, atol=BLUR) and cost == plan.cost for shares, cost in rivals)
    assert (plan.status is Status.OPTIMAL) == (plan.target_met is not False)
    if scenario.goal == "area":
        assert plan.objective == pytest.approx(most, abs=blur)
    elif scenario.goal == "fairest":
        fairest = max(sorted(shares) for shares, _ in rivals)
        assert min(ours) == pytest.approx(fairest[0], abs=BLUR)
        assert max(ours) == pytest.approx(fairest[1], abs=BLUR)
    else:
        check_cheapest(judge, plan, ours, rivals)


def check_cheapest(judge, plan, ours, rivals):
    surely = min((cost for shares, cost in rivals if not judge.shortfall(shares - BLUR)), default=math.inf)
    perhaps = min((cost for shares, cost in rivals if not judge.shortfall(shares + BLUR)), default=math.inf)
    if plan.target_met:
        assert perhaps <= plan.cost == plan.cost_bound <= surely
    else:
        assert surely == math.inf
        assert judge.shortfall(ours) <= min(judge.shortfall(shares) for shares, _ in rivals) + 4 * BLUR
