"""With `placing_team`, players are led to the sensors' places, and a sensor is dead until it is put there."""

import pytest
import zeep

from scripts.rehearsal_placing import follow_directions
from sensordeploy import Client, Edit, NoGoArea, Scenario, Sensor, Team, Zone
from sensordeploy.cli import mod_installer
from tests.bf2_mod.play import errors, join, logged, said, through, walk

FIELD = Scenario(
    [Zone("A", x_min=-200, y_min=-200, x_max=200, y_max=200)],
    [
        Sensor("A", 20, id="north", x=0, y=100, pinned=True),
        Sensor("A", 20, id="east", x=100, y=100, pinned=True),
        Sensor("A", 20, id="old", x=0, y=-100),
    ],
    time_limit=1,
)
TEAMS = [Team(x=0, y=0)]


@pytest.fixture
def client(service):
    client = Client(service.url)
    client.compute_deployment(FIELD)
    return client


@pytest.fixture
def game(start, mod, service, client):
    mod_installer.install(mod, service.url)
    with (mod / "python" / "game" / "sensordeploy.ini").open("a") as settings:
        settings.write("placing_team = 1\nplacing_seconds = 4\n")
    game = start()
    yield game
    assert errors(game) == []


def passing(game, player, y):
    """Return what is said as a player crosses the map from west to east and back."""
    game.spawn(player, (-50, y))
    game.run(0.3)
    return [text for text in walk(game, player, (50, y), seconds=2) if "sensor" in text]


def test_a_sensor_is_dead_until_a_player_of_that_side_has_stayed_by_it(game, client, service):
    bob = join(game, "Bob", team=2)
    assert (passing(game, bob, 100), passing(game, bob, -100)) == ([], through("old", "Bob"))
    game.spawn(bob, (0, 100))
    assert said(game, 6) == []

    ada = join(game, at=(3, 100))
    assert said(game, 2) == ["Ada: stay here for 4 s to place north"]
    assert walk(game, ada, (6, 100), seconds=3) == []
    heard = walk(game, ada, (0, 104), seconds=6)
    heard.remove("Bob entered sensor north (AUDIO)")
    assert heard[1:] == ["Ada placed sensor north (AUDIO)", "Ada entered sensor north (AUDIO)"]
    assert passing(game, bob, 100) == through("north", "Bob")

    events = [(each.event, each.subject) for each in client.list_detections() if each.sensor == "north"]
    assert events[0] == ("placed", "Ada")
    stub = zeep.Client(f"{service.url}?wsdl").service
    assert [each.event for each in stub.listDetections(limit=3)] == ["entered", "left", "entered"]
    assert [each.event for each in stub.listDetections(limit=3, revision=3)] == ["entered", "left", "placed"]


def test_a_player_who_follows_the_directions_places_all_and_after_an_edit_only_the_change(
    game, client, capsys
):
    client.plan_routes(teams=TEAMS, no_go=[NoGoArea("LINESTRING (-30 50, 200 50)")])
    placer = game.connect("placer-1")
    follow_directions(game, [placer], (0, 0))
    told = [line.split(" s  ")[1] for line in capsys.readouterr().out.splitlines()]
    assert told[0].startswith("placer-1: 58 m on bearing 329 to the next turn, on the way to ")
    assert told[-1] == "placer-1: your route is done"
    assert [stop.placed is not None for stop in client.get_routes().routes[0].stops] == [True, True]

    client.edit_deployment(edits=[Edit(sensor="east", x=-100, y=0)])
    game.run(4)
    assert logged(game, "deployment 2: ") == ["deployment 2: sensors for team 1 to place: 1"]
    bob = join(game, "Bob", team=2)
    assert passing(game, bob, 100) == through("north", "Bob")
    game.spawn(bob, (-100, 0))
    assert said(game) == []


def test_what_the_routes_do_not_visit_was_placed_before_the_server_started(game, client):
    client.edit_deployment(edits=[Edit(sensor="east", x=-100, y=0)])
    client.plan_routes(teams=TEAMS)
    bob = join(game, "Bob", team=2)
    assert passing(game, bob, 100) == through("north", "Bob")
