"""Routes are planned for a stored plan and kept with it, in process and over SOAP."""

import pytest

from sensordeploy import (
    Client,
    Edit,
    Hazard,
    InputError,
    NoGoArea,
    Planner,
    Scenario,
    Sensor,
    Team,
    Trail,
    Zone,
)

TWO_MICS = Scenario([Zone("A", x_min=0, y_min=0, x_max=128, y_max=64)], [Sensor("A", 32, id="mic", count=2)])
TEAMS = [Team(id="red", x=0, y=0)]


@pytest.fixture(params=["in process", "over SOAP"])
def planner(request, store):
    return Planner(store) if request.param == "in process" else Client(request.getfixturevalue("service").url)


def visited(routes):
    return sorted(stop.sensor for route in routes.routes for stop in route.stops)


def test_routes_are_kept_and_follow_what_changed_in_the_field(planner):
    assert (planner.get_routes().time, planner.plan_routes(teams=TEAMS).deployment) == (None, None)
    planner.compute_deployment(TWO_MICS)
    assert visited(planner.plan_routes(teams=TEAMS, dry_run=True)) == ["mic-1", "mic-2"]
    assert planner.get_routes().notes == ("No routes are kept with deployment 1.",)
    routes = planner.plan_routes(
        teams=TEAMS,
        paths=[Trail("LINESTRING (0 0, 128 0)")],
        no_go=[NoGoArea("LINESTRING (64 10, 64 64)")],
        hazards=[Hazard(x=64, y=80, radius=10)],
    )
    assert planner.get_routes() == planner.get_routes(1) == routes

    # A draft was never in the field, so both edits are still to be carried out.
    draft = planner.edit_deployment(edits=[Edit(sensor="mic-1", x=30, y=30)], draft=True)
    planner.edit_deployment(draft.id, [Edit(sensor="mic-1", x=31, y=31)])
    (stop,) = planner.plan_routes(teams=TEAMS).routes[0].stops
    assert (stop.sensor, stop.fetch_vertex, stop.vertex) == ("mic-1", 1, 2)
    assert visited(planner.plan_routes(teams=TEAMS, afresh=True)) == ["mic-1", "mic-2"]

    planner.remove_deployments([1])
    with pytest.raises(InputError, match="was removed"):
        planner.get_routes(1)
