"""Replans and edits on level ground, where a link holds up to a distance that anyone can check."""

from dataclasses import replace

import pytest

from sensordeploy import (
    Base,
    Edit,
    Elevation,
    InputError,
    Mission,
    Radio,
    Relay,
    Scenario,
    Sensor,
    Site,
    Tasking,
    Zone,
    assign,
    compare,
)
from sensordeploy.deployment.editing.solve import edit
from sensordeploy.deployment.replanning.solve import replan
from sensordeploy.deployment.solve import deploy
from sensordeploy.ground.bill import bill_of_materials
from sensordeploy.model.changes import changes
from sensordeploy.model.edit import EditRequest
from sensordeploy.model.replan import Replan

# Free space loses 100 dB over 1 km at 2,400 MHz, and the antennas are high enough to clear the ground.
RADIO = Radio(frequency=2400, link_budget=115)


def chain(relays=1, **more):
    """Return a scenario with a zone near the base, and a larger one that needs a relay at x = 800."""
    zones = [
        Zone("V", id="near", x_min=-50, y_min=250, x_max=50, y_max=350),
        Zone("V", id="far", x_min=1550, y_min=-100, x_max=1650, y_max=100),
    ]
    given = {
        "sensors": [Sensor("V", 150, id="camera", count=2, height=20, cost=10)],
        "sites": [Site(x=0, y=300), Site(x=800, y=0), Site(x=1600, y=0)],
        "relays": [Relay(id="mast", count=relays, height=20, cost=3)],
    }
    base = Base(id="hut", x=0, y=0, height=20)
    return Scenario(zones, radio=RADIO, bases=[base], time_limit=5, **given | more)


def planned(scenario):
    return scenario, deploy(scenario)


def edited(state, *edits):
    return edit(EditRequest(edits=edits), *state)


def share(plan):
    return plan.covered_area / plan.zone_area


def far_camera(plan):
    return next(sensor for sensor in plan.sensors if sensor.x == 1600)


@pytest.fixture(scope="module")
def whole():
    return planned(chain())


def test_a_note_names_the_relay_that_matters_most(whole):
    assert (
        "The relay that matters most is mast: its loss would cut off 1 sensor, "
        "and coverage would fall from 100% to about 33%."
    ) in whole[1].notes


def test_a_relay_with_a_stand_in_costs_no_ground_unless_the_way_round_has_too_many_hops():
    places = {"mast": (800, 0), "west": (400, -700), "east": (1200, -700)}
    relays = [Relay(id=name, x=x, y=y, height=20) for name, (x, y) in places.items()]
    scenario = replace(chain(), relays=relays)
    assert "The loss of any one relay would cost no ground." in deploy(scenario).notes
    limited = deploy(replace(scenario, radio=replace(RADIO, hops=2)))
    assert any(note.startswith("The relay that matters most is mast") for note in limited.notes)


def test_a_spare_relay_restores_the_link():
    scenario, before = planned(chain(relays=2, mount_cost=2))
    used, spare = sorted(before.relays, key=lambda relay: not relay.assigned)
    left, after = replan(Replan(lost=[used.id]), scenario, before)
    camera = far_camera(before).id
    assert after.notes[-5:] == (
        f"Without {used.id}, coverage falls from 100% to 33.3%.",
        f"That cuts off 1 sensor: {camera}.",
        f"Put {spare.id} at (800, 0).",
        f"That restores the link of 1 sensor: {camera}.",
        "That wins back 66.7 points, for 100%.",
    )
    assert after.cost == before.cost == 29
    assert [(item.name, item.total) for item in bill_of_materials(after, left)] == [
        ("camera", 20),
        ("mast", 3),
        ("mount", 6),
    ]


def test_a_sensor_that_is_cut_off_stays_in_the_field_and_serves_no_mission(whole):
    state = replan(Replan(lost=["mast"]), *whole)
    after = state[1]
    assert not far_camera(after).assigned
    assert (share(after), after.cost) == (pytest.approx(1 / 3), 20)
    assert [station.id for station in changes(whole[1], after).lost] == ["mast"]
    assert not changes(whole[1], after).switched
    tasking = Tasking([Mission(x=1600, y=10, demand=1000)])
    assert len(assign(tasking, whole[1]).assignments) == 1
    assert not assign(tasking, after).assignments
    assert far_camera(edited(state)[1]) == far_camera(after)


def test_a_move_takes_an_idle_relay_to_the_gap():
    sites = [Site(x=x, y=0) for x in (-1600, -800, 800, 1600)]
    zones = [Zone("V", x_min=x - 50, y_min=-50, x_max=x + 50, y_max=50) for x in (-1600, 1600)]
    scenario, before = planned(replace(chain(relays=2, sites=sites), zones=zones))
    west, east = sorted(before.relays, key=lambda relay: relay.x)
    lost = [east.id, next(sensor.id for sensor in before.sensors if sensor.x < 0)]
    state = replan(Replan(lost=lost), scenario, before)
    assert share(state[1]) == 0
    assert not assign(Tasking([Mission(x=1600, y=10, demand=1000)]), state[1]).assignments
    _, after = replan(Replan(moves=1), *state)
    assert share(after) == pytest.approx(0.5)
    assert len(changes(state[1], after).moved) == 1
    assert [relay.id for relay in after.relays if relay.assigned] == [west.id]


def test_an_edit_says_what_a_move_cuts_off_and_the_sensor_comes_back_with_its_link(whole):
    camera = far_camera(whole[1])
    moved = edited(whole, Edit(sensor="mast", x=300, y=0))
    assert moved[1].notes[:3] == (
        "Move mast 500 m, from (800, 0) to (300, 0).",
        f"That cuts off 1 sensor: {camera.id}.",
        "Coverage goes from 100% to 33.3%.",
    )
    assert any(f"{camera.id} is 2.3 dB short of mast" in note for note in moved[1].notes)
    assert moved[1].cost == whole[1].cost
    _, back = edited(moved, Edit(sensor="mast", x=800, y=0))
    assert far_camera(back) == camera
    assert set(back.links) == set(whole[1].links)


def test_a_removed_relay_is_a_spare_that_a_replan_puts_back(whole):
    removed = edited(whole, Edit(sensor="mast", remove=True))
    assert removed[1].notes[0] == "Take in mast from (800, 0)."
    assert (share(removed[1]), removed[1].cost) == (pytest.approx(1 / 3), 20)
    assert share(replan(Replan(), *removed)[1]) == pytest.approx(1)


def test_a_sensor_that_is_moved_out_of_reach_is_cut_off_and_its_relay_is_idle(whole):
    _, after = edited(whole, Edit(sensor=far_camera(whole[1]).id, x=1800, y=100))
    assert share(after) == pytest.approx(1 / 3)
    assert [(relay.x, relay.assigned) for relay in after.relays] == [(800, False)]
    assert "No report passes through mast." in after.notes


def test_a_standing_sensor_that_only_repeats_comes_back_with_those_behind_it():
    sensors = [
        Sensor("V", 150, id="far", x=1600, y=0, height=20, field_of_view=90, heading=0),
        Sensor("V", 10, id="between", x=800, y=0, height=20, repeats=True),
    ]
    whole = planned(replace(chain(sensors=sensors), relays=[]))
    away = edited(whole, Edit(sensor="far", x=3000, y=0))
    assert not away[1].links
    _, back = edited(away, Edit(sensor="far", x=1600, y=0))
    assert set(back.links) == set(whole[1].links)
    assert back.sensors[1].standing


def test_an_edit_does_not_aim_a_standing_camera_that_stays_unused():
    idle = Sensor("V", 10, id="idle", x=500, y=0, height=20, field_of_view=90)
    before = planned(chain(sensors=[*chain().sensors, idle]))
    assert edited(before)[1].sensors == before[1].sensors


def test_a_comparison_counts_the_relays(whole):
    comparison = compare(whole[1], edited(whole, Edit(sensor="mast", remove=True))[1])
    assert (comparison.first.relay_count, comparison.second.relay_count) == (1, 0)
    assert comparison.lost_area == pytest.approx(20_000)


def test_a_note_names_a_relay_that_is_moved_off_the_elevation():
    level = Elevation(x_min=-200, y_min=-500, x_max=1800, y_max=500, columns=2, rows=1, heights="5 5")
    _, after = edited(planned(chain(elevation=level)), Edit(sensor="mast", x=800, y=9000))
    assert any(note.startswith("Off the elevation") and note.endswith(": mast.") for note in after.notes)


def test_relays_cannot_be_turned_and_unknown_names_get_a_hint(whole):
    with pytest.raises(InputError, match="is a relay, which cannot be turned"):
        edited(whole, Edit(sensor="mast", heading=3))
    with pytest.raises(InputError, match='unknown sensor or relay "mats"; did you mean "mast"'):
        replan(Replan(lost=["mats"]), *whole)
