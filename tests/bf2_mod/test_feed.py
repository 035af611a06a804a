"""When the mod asks the service, and what it does with a good answer."""

import base64
from itertools import pairwise

import pytest

from sensordeploy.cli import mod_installer
from tests.bf2_mod.mock_service import element, http, sensor
from tests.bf2_mod.play import errors, evaluate, join, logged, said, through, walk


def test_nothing_is_asked_until_the_first_player_joins(game, mock):
    game.run(10)
    assert mock.unless_ids == []
    join(game)
    assert mock.unless_ids == [None]


def test_later_questions_come_every_few_seconds_and_carry_the_id(game, mock):
    join(game)
    join(game, "Bo")
    game.run(8)
    assert mock.unless_ids == [None, 1, 1, 1]
    assert logged(game, "deployment") == ["deployment 1 is live: 1 of 1 sensors"]


def test_a_player_who_joins_before_the_round_is_live_is_sensed(start, mock):
    game = start(map_size=None)
    ada = game.connect("Ada")
    game.run(1)
    assert mock.unless_ids == [None]
    game.load_map()
    game.spawn(ada, (-100, 0))
    assert walk(game, ada, (100, 0)) == through("mic")


@pytest.mark.parametrize("number", [9, 2], ids=["newer", "restored"])
def test_another_deployment_takes_effect_in_mid_round(game, mock, number):
    mock.deploy(sensor("mic", 0, 0, 20), number=5)
    ada = join(game)
    mock.deploy(sensor("camera", 50, 0, 10), number=number)
    game.run(4)
    assert walk(game, ada, (100, 0)) == through("camera")


def test_old_sensors_work_during_a_reload_and_a_newcomer_gets_the_new_ones(start, mock):
    game = start("poll_seconds = 0.1")
    ada = join(game, at=(-25, 0))
    mock.deploy(*(sensor(f"far-{n}", n % 900, 500, 1) for n in range(5000)), sensor("camera", 0, 100, 10))
    game.run(0.3)
    bo = game.connect("Bo")
    game.spawn(bo, (-50, 100))
    assert walk(game, ada, (0, 0), seconds=0.3) == ["Ada entered sensor mic (AUDIO)"]
    assert evaluate(game, "result = len(network.open_sockets)") == 1, "the reply should still be arriving"
    game.run(5)
    assert walk(game, bo, (50, 100)) == through("camera", "Bo")


@pytest.mark.parametrize("announced", [True, False])
def test_the_mod_goes_quiet_when_the_last_player_leaves(game, mock, announced):
    ada, bo = join(game), join(game, "Bo")
    game.disconnect(ada, announced=announced)
    game.run(3)
    assert len(mock.unless_ids) == 2
    game.disconnect(bo, announced=announced)
    game.run(20)
    assert len(mock.unless_ids) == 2
    assert evaluate(game, "result = len(state.timers), len(network.open_sockets)") == [0, 0]


def test_the_sensors_are_dropped_when_the_last_player_leaves(game, mock):
    game.disconnect(join(game))
    mock.answer = http(b"", 503)
    assert walk(game, join(game), (100, 0)) == []


def test_leaving_in_mid_reply_closes_the_socket(game, mock):
    mock.answer, mock.hold = b"HTTP/1.0 200 OK\r\n", True
    ada = game.connect("Ada")
    game.run(1, patience=0.001)
    assert evaluate(game, "result = len(network.open_sockets)") == 1
    game.disconnect(ada)
    game.run(1, patience=0)  # the destroyed timer fires once more
    assert evaluate(game, "result = len(network.open_sockets)") == 0


def test_a_join_in_the_frame_of_the_last_leave_starts_one_new_fetch(game, mock):
    game.disconnect(join(game))
    ada = join(game)
    assert mock.unless_ids == [None, None]
    assert walk(game, ada, (100, 0)) == through("mic")


def test_retries_back_off_to_half_a_minute_and_recover(game, mock):
    mock.answer = http(b"", 503)
    ada = join(game)
    game.run(110)
    asked = evaluate(game, "result = network.opened")
    assert [round(later - earlier) for earlier, later in pairwise(asked)] == [3, 6, 12, 24, 30, 30]
    mock.answer = None
    game.run(35)
    assert round(evaluate(game, "result = network.opened[-1] - network.opened[-2]")) == 3
    assert logged(game, "the service") == ["the service answers again"]
    assert walk(game, ada, (100, 0)) == through("mic")


def test_a_service_that_returns_with_another_store_is_believed(game, mock):
    ada = join(game)
    mock.answer = b""
    game.run(3)
    mock.answer = None
    mock.deploy(element("createdAt", "2030-01-01T00:00:00Z"), sensor("camera", 0, 0, 10), number=1)
    game.run(4)
    assert walk(game, ada, (100, 0)) == through("camera")


def test_an_empty_store_is_logged_once_and_is_no_error(game, mock):
    mock.number = 0
    join(game, at=(0, 0))
    assert said(game, 10) == []
    assert logged(game, "the service") == ["the service holds no deployment; there are no sensors"]
    assert errors(game) == []


@pytest.mark.parametrize("password", [None, 'pä:ss #w"\r\nHost: x'])
def test_the_read_password_is_sent_when_one_is_set(start, mod, mock, password):
    mod_installer.install(mod, mock.url, password)
    join(start())
    expected = password and "Basic " + base64.b64encode(f"game:{password}".encode()).decode()
    assert mock.headers[0]["Authorization"] == expected


def test_the_error_numbers_of_windows_are_understood(start):
    game = start(windows=True)
    assert walk(game, join(game), (100, 0)) == through("mic")
    assert errors(game) == []


def test_the_first_service_is_asked_without_a_revision_until_it_is_updated(game, mock):
    mock.is_released = True
    ada = join(game)
    game.run(20)
    assert (mock.refusals, len(mock.unless_ids)) == (1, 7)
    assert walk(game, ada, (100, 0)) == through("mic")
    mock.deploy(sensor("second", 0, 0, 20))
    game.run(4)
    assert walk(game, ada, (-100, 0)) == through("second")
    mock.is_released = False
    mock.deploy(sensor("camera", 0, 0, 20, footprint="POLYGON ((0 5, 9 15, -9 15, 0 5))"))
    game.run(4)
    assert walk(game, ada, (100, 0)) == []
    assert (len(logged(game, "deployment")), errors(game)) == (3, [])
