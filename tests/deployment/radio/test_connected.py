"""Connected plans whose answer anyone can see, and what a commander is told of the links that are lacking."""

import math
from dataclasses import replace

import pytest

from sensordeploy import (
    Base,
    InputError,
    KeepOut,
    Obstacle,
    Radio,
    Relay,
    Scenario,
    Sensor,
    Site,
    Status,
    Zone,
    deploy,
)
from sensordeploy.deployment.checker import check
from sensordeploy.ground.zone_map import zone_map_of
from sensordeploy.schema.errors import SensorDeployError
from tests.landscapes import box, raster

HUT = Base(id="hut", x=0, y=0, height=10)
STRIP = Zone("AUDIO", id="strip", x_min=0, y_min=-10, x_max=400, y_max=10)


def radio(metres, hops=None):
    """Return a radio that reaches so far between masts of 10 m on level ground, as in free space."""
    return Radio(frequency=2400, link_budget=92.4 + 20 * math.log10(2.4 * metres / 1000), margin=0, hops=hops)


def microphone(radius=30, **more):
    return Sensor("AUDIO", radius, height=10, **more)


def routes(plan):
    return {link.sender: link.receiver for link in plan.links}


def standing_line(hops=None):
    sensors = [
        microphone(id="near", x=90, y=0, repeats=True),
        microphone(id="far", x=270, y=0),
        microphone(id="lost", x=380, y=0),
    ]
    relays = [Relay(id="mast", x=180, y=0, height=10), Relay(id="spare", x=0, y=50, height=10)]
    return Scenario([STRIP], sensors, radio=radio(100, hops), bases=[HUT], relays=relays)


def test_a_standing_network_is_measured():
    plan = deploy(standing_line())
    assert routes(plan) == {"near": "hut", "mast": "near", "far": "mast"}
    assert [sensor.assigned for sensor in plan.sensors] == [True, True, False]
    assert plan.sensors[0].repeats
    assert (plan.status, plan.cost) == (Status.OPTIMAL, 0)
    assert plan.covered_area == pytest.approx(2 * 1177.4, rel=1e-3)
    assert plan.notes[:2] == (
        "Not assigned, since they reach no base: lost is 6.1 dB short of mast.",
        "Left unused, since no report needs to pass through them: spare.",
    )


def test_the_limit_on_hops_cuts_a_chain_and_is_named():
    plan = deploy(standing_line(hops=2))
    assert routes(plan) == {"near": "hut"}
    assert "far is 5.2 dB short of near, and needs more hops than 2 by another way" in plan.notes[0]


def test_a_relay_goes_on_the_ridge_between_base_and_sensor():
    ridge = raster([[0] * 10 + [60] + [0] * 10] * 21, 2100)
    zone = Zone("AUDIO", x_min=0, y_min=0, x_max=2100, y_max=2100)
    scenario = Scenario(
        [zone],
        [microphone(x=2000, y=1000)],
        elevation=ridge,
        radio=radio(3000),
        bases=[replace(HUT, x=100, y=1000)],
        relays=[Relay(count=3, height=10, cost=5)],
    )
    plan = deploy(scenario)
    (relay,) = (relay for relay in plan.relays if relay.assigned)
    assert abs(relay.x - 1050) < 60
    assert plan.cost == 5
    assert not deploy(replace(scenario, relays=[])).sensors[0].assigned


def test_a_mesh_stretches_along_a_strip_that_a_star_cannot_cover():
    sites = [Site(x=x, y=0) for x in range(0, 401, 50)]
    star = Scenario([STRIP], [microphone(52, count=8)], sites=sites, radio=radio(110), bases=[HUT], target=1)
    plan = deploy(star)
    assert plan.target_met is False
    assert "The radio held it back" in plan.notes[-1]
    plan = deploy(replace(star, sensors=[microphone(52, count=8, repeats=True)]))
    assert (plan.status, plan.cost) == (Status.OPTIMAL, 4)


def test_a_mesh_on_open_ground_covers_it_all():
    plan = deploy(Scenario([STRIP], [microphone(52, count=8, repeats=True)], radio=radio(110), bases=[HUT]))
    assert (plan.status, plan.covered_area) == (Status.OPTIMAL, plan.zone_area)


def test_relays_keep_the_budget_and_the_rules_on_places():
    scenario = Scenario(
        [STRIP],
        [microphone(id="far", x=280, y=0)],
        radio=radio(100),
        bases=[HUT],
        relays=[Relay(count=5, height=10, cost=2)],
        keep_out=[KeepOut(box(70, -20, 110, 20))],
        mount_cost=1,
    )
    plan = deploy(scenario)
    assert plan.cost == 9
    assert not any(70 < relay.x < 110 for relay in plan.relays if relay.assigned)
    poor = deploy(replace(scenario, budget=8))
    assert (poor.cost, poor.covered_area) == (0, 0)


@pytest.mark.parametrize(("beside", "cost"), [(0, 17), (0.5, 8)])
def test_a_pinned_relay_pays_for_a_site_only_when_it_is_on_it(beside, cost):
    relays = [Relay(x=90, y=beside, height=10, cost=7, pinned=True)]
    sites = [Site(x=90, y=0, mount_cost=9), Site(x=180, y=0)]
    network = {"radio": radio(100), "bases": [HUT], "relays": relays}
    plan = deploy(Scenario([STRIP], [microphone()], sites=sites, budget=cost, **network))
    assert (plan.cost, plan.covered_area > 0) == (cost, True)


def test_a_pinned_relay_is_paid_for():
    relays = [Relay(x=90, y=0, height=10, cost=7, pinned=True)]
    sites = [Site(x=180, y=0), Site(x=250, y=0)]
    plan = deploy(
        Scenario([STRIP], [microphone(count=2)], sites=sites, radio=radio(100), bases=[HUT], relays=relays)
    )
    assert (plan.cost, plan.status) == (8, Status.OPTIMAL)
    assert [sensor.x for sensor in plan.sensors if sensor.assigned] == [180]


@pytest.mark.parametrize("relays", [[], [Relay(height=10)]])
def test_a_base_that_nothing_reaches_is_a_result_with_the_shortfall(relays):
    plan = deploy(
        Scenario([STRIP], [microphone()], radio=radio(100), bases=[replace(HUT, x=-200)], relays=relays)
    )
    assert (plan.status, plan.covered_area, plan.links) == (Status.FEASIBLE, 0, ())
    assert (
        "Nothing reaches the base hut: from the best place that was tried, the link is 6.1 dB short"
        in plan.notes[-1]
    )


def test_a_pinned_sensor_that_is_cut_off_is_named_once_and_needs_no_mount():
    sensors = [microphone(id="pin", x=380, y=0, pinned=True), microphone(id="old", x=300, y=0), microphone()]
    options = {"sites": [Site(x=50, y=0)], "mount_cost": 5, "target": 0.1}
    plan = deploy(Scenario([STRIP], sensors, radio=radio(100), bases=[HUT], **options))
    assert (plan.status, plan.cost, plan.cost_bound) == (Status.OPTIMAL, 7, 7)
    assert sum("old" in note for note in plan.notes) == 1


def test_a_wall_without_a_height_cuts_the_link():
    wall = Obstacle("LINESTRING (-5 -900, -5 900)")
    plan = deploy(
        Scenario([STRIP], [microphone()], obstacles=[wall], radio=radio(900), bases=[replace(HUT, x=-20)])
    )
    assert "an obstacle without a height cuts every link" in plan.notes[-1]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bases": []}, "a radio is given, but no bases"),
        ({"radio": None}, "bases are given, but no radio"),
        ({"radio": None, "bases": []}, "relays are given, but no radio"),
        ({"radio": {"frequency": 2.4, "linkBudget": 120}}, "2400 for 2.4 GHz"),
        ({"bases": [replace(HUT, id="mast")]}, 'id "mast" is used twice'),
        ({"relays": [Relay(id="near")]}, 'id "near" is used twice'),
        ({"layout": "cover"}, "expected siting or auto"),
        (
            {"elevation": raster([[0] * 9] * 9, 400, y_min=-10), "bases": [replace(HUT, x=-500)]},
            "hut.* lies off the elevation",
        ),
    ],
)
def test_bad_input_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        deploy(replace(standing_line(), **changes))


def test_the_checker_refuses_false_networks():
    scenario = standing_line()
    plan = deploy(scenario)
    near, far, mast = plan.links

    def fault(asked, *links):
        with pytest.raises(SensorDeployError) as raised:
            check(asked, zone_map_of(asked), replace(plan, links=links))
        return str(raised.value)

    assert "far reaches no base" in fault(scenario, near, mast)
    assert "reaches no base" in fault(scenario, replace(near, receiver="mast"), far, mast)
    assert "passes nothing on" in fault(scenario, near, far, replace(mast, receiver="far"))
    assert "from far to hut loses 88.6 dB" in fault(scenario, near, replace(far, receiver="hut"), mast)
    assert "3 hops" in fault(standing_line(hops=2), *plan.links)
    assert "more than the budget allows" in fault(replace(scenario, radio=radio(80)), *plan.links)
    walled = replace(scenario, obstacles=[Obstacle("LINESTRING (40 -5, 40 5)", height=12)])
    assert "from near to hut" in fault(walled, *plan.links)
