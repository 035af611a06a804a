"""Over few point sites, a connected plan equals the best of all, as trying each one shows."""

import itertools
import math
from random import Random

import numpy as np
import pytest
import shapely

from sensordeploy import Base, Obstacle, Radio, Relay, Scenario, Sensor, Site, Status, Zone, deploy

REACH = 130
"""On level ground, with masts of 10 m, this radio's links are those of free space up to so many metres."""
BUDGET = 92.4 + 20 * math.log10(2.4 * REACH / 1000)
CLOSE = 2e-3


def chain_scenario(seed, hops):
    """Return two fields in a row, with sites from the base to the far end and a wall that cuts some links."""
    random = Random(seed)
    zones = [
        Zone("AUDIO", x_min=x, y_min=0, x_max=x + 150, y_max=90, priority=random.choice([1, 3]))
        for x in (60, 230)
    ]
    sites = [
        Site(x=x + random.uniform(-25, 25), y=random.uniform(0, 90)) for x in np.linspace(0, 340, 6).tolist()
    ]
    sensors = [
        Sensor("AUDIO", 70, id="a", count=2, height=10, cost=2, repeats=random.random() < 0.4),
        Sensor("AUDIO", 45, id="b", height=10, cost=1, repeats=random.random() < 0.4),
    ]
    if random.random() < 0.3:
        sensors.append(Sensor("AUDIO", 40, id="old", height=10, x=250, y=50, repeats=random.random() < 0.5))
    relays = [Relay(id="r", count=random.randint(1, 2), height=10, cost=random.choice([0.5, 1.5]))]
    bases = [Base(x=-70, y=40, height=10), Base(x=200, y=190, height=10)]
    return Scenario(
        zones,
        sensors,
        sites=sites,
        obstacles=[Obstacle("LINESTRING (220 -20, 220 45)")][: random.randint(0, 1)],
        radio=Radio(frequency=2400, link_budget=BUDGET, margin=0, hops=hops),
        bases=bases[: random.choice([1, 1, 2])],
        relays=relays[: random.choice([0, 1, 1, 1])],
        goal=["area", "cheapest", "fairest"][seed % 3],
        target=random.choice([0.2, 0.45]) if seed % 3 == 1 or random.random() < 0.2 else None,
        budget=random.choice([None, None, 5]),
        spacing=random.choice([0, 0, 10]),
        mount_cost=random.choice([0, 0, 0.25]),
        time_limit=120,
    )


def every_plan(scenario):
    """Yield the cost and each zone's covered square metres, for each plan in which all reach a base."""
    places = [(site.x, site.y) for site in scenario.sites]
    bases = [(base.x, base.y) for base in scenario.bases]
    walls = [shapely.from_wkt(obstacle.outline) for obstacle in scenario.obstacles]
    stations = [*places, *bases, (250, 50)]
    links = {
        (one, other)
        for one, other in itertools.product(stations, repeat=2)
        if math.dist(one, other) <= REACH
        and not shapely.intersects(walls, shapely.LineString([one, other])).any()
    }
    fields = [shapely.box(zone.x_min, zone.y_min, zone.x_max, zone.y_max) for zone in scenario.zones]
    entries = [*scenario.sensors, *scenario.relays]
    options = [
        [
            [(entry, place) for place in chosen]
            for count in range(entry.count + 1)
            for chosen in itertools.combinations(places if entry.x is None else [(entry.x, entry.y)], count)
        ]
        for entry in entries
    ]
    areas = {}
    for parts in itertools.product(*options):
        plan = list(itertools.chain(*parts))
        new = [place for entry, place in plan if entry.x is None]
        standing = [(entry.x, entry.y) for entry in entries if entry.x is not None]
        if any(math.dist(*pair) < scenario.spacing for pair in itertools.combinations(new + standing, 2)):
            continue
        cost = sum(entry.cost for entry, _ in plan if entry.x is None) + scenario.mount_cost * len(set(new))
        if cost > (scenario.budget or math.inf) or not all_reach(plan, bases, links, scenario.radio.hops):
            continue
        discs = frozenset((place, entry.radius) for entry, place in plan if isinstance(entry, Sensor))
        if discs not in areas:
            sensed = shapely.union_all([shapely.Point(place).buffer(radius, 64) for place, radius in discs])
            areas[discs] = shapely.area(shapely.intersection(fields, sensed))
        yield cost, areas[discs]


def all_reach(plan, receivers, links, hops):
    for _ in range(hops or len(plan)):
        linked = [any((place, receiver) in links for receiver in receivers) for _, place in plan]
        receivers = [
            place for entry, place in itertools.compress(plan, linked) if getattr(entry, "repeats", True)
        ]
        plan = [station for station, is_linked in zip(plan, linked, strict=True) if not is_linked]
    return not plan


def check_against_brute_force(seed, hops):
    scenario = chain_scenario(seed, hops)
    plan = deploy(scenario)
    plans = list(every_plan(scenario))
    wanted = (scenario.target or 0) * plan.zone_area
    meeting = [(cost, areas) for cost, areas in plans if areas.sum() >= wanted]
    assert plan.stopped_by == "proof"
    assert (plan.status is Status.OPTIMAL) == bool(meeting)
    if not meeting:
        assert plan.covered_area == pytest.approx(max(areas.sum() for _, areas in plans), rel=CLOSE)
    elif scenario.goal == "cheapest":
        assert plan.cost == plan.cost_bound == min(cost for cost, _ in meeting)
    elif scenario.goal == "fairest":
        worst = min(zone.covered_area for zone in plan.zones)
        assert worst == pytest.approx(max(areas.min() for _, areas in meeting), rel=CLOSE, abs=3)
    else:
        priorities = [zone.priority for zone in scenario.zones]
        most = max(areas @ priorities for _, areas in meeting)
        assert plan.objective == pytest.approx(most, rel=CLOSE)
        assert plan.cost <= min(cost for cost, areas in meeting if areas @ priorities >= most * (1 - 1e-9))


@pytest.mark.parametrize("hops", [None, 2])
@pytest.mark.parametrize("seed", [0, 1, 2, 7])
def test_a_plan_over_few_sites_equals_brute_force(seed, hops):
    check_against_brute_force(seed, hops)
