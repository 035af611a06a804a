"""Who is sensed, and when."""

import re

import pytest

from tests.bf2_mod.mock_service import element, sensor
from tests.bf2_mod.play import detections, errors, evaluate, join, logged, said, through, walk

ENTERED, LEFT = through("mic")


def test_each_crossing_gives_one_message_to_that_player(game, mock):
    mock.deploy(sensor("mast", 0, 0, 20, ["AUDIO", "VIDEO"]))
    ada, _ = join(game), join(game, "Bo")
    game.send(ada, [(0, 0), (5, 5), (100, 0)], 10)
    game.run(30)
    assert [(message.to, message.text) for message in game.take_messages()] == [
        ("Ada", "Ada entered sensor mast (AUDIO, VIDEO)"),
        ("Ada", "Ada left sensor mast (AUDIO, VIDEO)"),
    ]


def test_the_log_has_time_player_team_and_position(game, mock):
    mock.deploy(sensor("mic", 100, -300, 20))
    ada = join(game, at=(100, -400), team=2)
    game.board(ada, (100, -400), height=55)
    walk(game, ada, (100, -300))
    time, line = game.log()[-1].split(" ", 1)
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ", time)
    assert line == 'entered sensor="mic" enabled="AUDIO" player="Ada" team=2 x=100.0 y=-320.0 height=55.0'


def test_a_sensor_is_a_disc_and_its_tangent_is_outside(game):
    ada = join(game, at=(-100, 20))
    assert walk(game, ada, (18, 20), (18, 18), (100, 18)) == []


def test_touching_discs_are_left_before_the_next_is_entered(game, mock):
    mock.deploy(sensor("east", 16, 0, 16), sensor("west", -16, 0, 16))
    assert walk(game, join(game), (100, 0)) == through("west") + through("east")


def test_a_jet_is_detected_between_two_looks(game, mock):
    mock.deploy(sensor("mic", 3, 0, 1))
    ada = join(game, at=(-500, 0))
    game.board(ada, (-500, 0), height=400)
    assert walk(game, ada, (500, 0), speed=700) == through("mic")


def test_changing_vehicles_inside_a_disc_is_no_crossing(game):
    ada = join(game)
    assert walk(game, ada, (0, 0)) == [ENTERED]
    game.board(ada, (3, 0))
    assert said(game) == []
    assert walk(game, ada, (100, 0)) == [LEFT]


def test_a_player_without_a_vehicle_is_passed_over(game):
    ada = join(game)
    evaluate(game, "state.players[0].body = None")
    game.run(1)
    game.board(ada, (100, 0))
    assert (said(game), errors(game)) == ([], [])


def test_the_free_camera_before_spawning_is_not_sensed(game):
    ada = game.connect("Ada")
    assert (walk(game, ada, (100, 0)), detections(game)) == ([], [])


def test_dying_inside_a_disc_is_not_leaving_it(game):
    ada = join(game, at=(0, 0))
    assert said(game) == [ENTERED]
    game.kill(ada)
    assert walk(game, ada, (100, 0)) == []
    game.spawn(ada, (0, 0))
    assert said(game) == [ENTERED]


@pytest.mark.parametrize("seconds_dead", [0, 5])
def test_a_respawn_across_the_map_is_no_crossing(game, seconds_dead):
    ada = join(game)
    game.kill(ada)
    game.run(seconds_dead)
    game.spawn(ada, (100, 0))
    assert said(game) == []
    assert walk(game, ada, (-100, 0)) == through("mic")


def test_a_spawn_with_no_death_before_it_is_no_crossing(game):
    game.spawn(join(game), (100, 0))
    assert said(game) == []


def test_a_leap_that_no_vehicle_could_make_is_no_crossing(game):
    game.board(join(game, at=(-900, 0)), (900, 0))
    assert said(game) == []


def test_bots_are_ignored_and_do_not_wake_the_mod(game, mock):
    bot = join(game, "Bot", bot=True)
    assert mock.unless_ids == []
    ada = join(game)
    assert (walk(game, bot, (100, 0)), detections(game)) == ([], [])
    game.disconnect(ada)
    assert logged(game, "the last player") == ["the last player has gone; the sensors are dropped"]


def test_bots_are_logged_when_the_setting_asks(start):
    game = start("bots = yes")
    assert walk(game, join(game, "Bot", bot=True), (100, 0)) == []
    assert [line.split()[0] for line in detections(game)] == ["entered", "left"]


@pytest.mark.parametrize("announced", [True, False])
def test_a_reused_index_starts_afresh(game, mock, announced):
    mock.deploy(*(sensor(f"mic-{n}", 0, 0, 20) for n in range(15)))
    join(game, "Cy", at=(500, 500))
    ada = join(game, at=(0, 0))
    assert 0 < len(game.take_messages()) < 15, "some of Ada's messages should still be waiting"
    game.disconnect(ada, announced=announced)
    assert join(game, "Bo", at=(100, 0)) == ada
    assert (said(game, 5), logged(game, "left"), errors(game)) == ([], [], [])


def test_a_map_change_is_no_crossing_and_keeps_the_sensors(game):
    ada = join(game)
    game.load_map()
    game.spawn(ada, (100, 0))
    assert said(game) == []
    assert walk(game, ada, (-100, 0)) == through("mic")


def test_nobody_is_sensed_after_the_round_has_ended(game):
    ada = join(game)
    game.call("set_status", 2)
    assert walk(game, ada, (100, 0)) == []
    game.call("set_status", 1)
    assert said(game) == []


def test_a_pause_does_not_repeat_a_message(game):
    join(game, at=(0, 0))
    game.call("set_status", 4)
    game.run(1)
    game.call("set_status", 1)
    assert said(game) == [ENTERED]


def test_sensors_outside_the_map_are_logged_and_wait_for_a_larger_one(start, mock):
    mock.deploy(sensor("mic", 0, 0, 20), sensor("far", 300, 0, 60))
    game = start(map_size=512)
    ada = join(game, at=(200, 0))
    assert walk(game, ada, (255, 0)) == []
    assert logged(game, "deployment") == [
        "deployment 2 is live: 1 of 2 sensors",
        'deployment 2: not placed, outside the map of 512 x 512 m: "far"',
    ]
    game.load_map(1024)
    game.spawn(ada, (200, 0))
    assert walk(game, ada, (400, 0)) == through("far")


def test_a_deployment_with_a_crs_is_logged_and_not_placed(game, mock):
    ada = join(game)
    mock.deploy(element("crs", "EPSG:4326"), sensor("real", 3, 0, 20))
    game.run(10)
    assert walk(game, ada, (100, 0)) == []
    [line] = logged(game, "deployment 2")
    assert 'is not placed: it has the crs "EPSG:4326"' in line


def test_a_replaced_deployment_reports_only_sensors_that_are_new_overhead(game, mock):
    mock.deploy(sensor("kept", 0, 0, 20), sensor("gone", 0, 0, 30))
    ada = join(game, at=(0, 0))
    assert len(said(game)) == 2
    mock.deploy(sensor("new", 0, 0, 40), sensor("kept", 0, 0, 20))
    assert said(game, 4) == ["Ada entered sensor new (AUDIO)"]
    assert walk(game, ada, (100, 0)) == ["Ada left sensor kept (AUDIO)", "Ada left sensor new (AUDIO)"]


def test_a_heap_of_discs_is_spread_over_calls_and_none_is_lost(game, mock):
    mock.deploy(*(sensor(f"mic-{n}", 0, 0, 20) for n in range(3000)))
    ada = join(game)
    game.run(3)
    game.board(ada, (0, 0))
    game.run(0.12)
    assert 0 < len(detections(game)) < 3000
    game.run(2)
    assert len(set(detections(game))) == len(detections(game)) == 3000


def test_a_lone_player_is_sensed_before_the_round_is_live(game):
    assert walk(game, join(game), (100, 0)) == through("mic")
    assert evaluate(game, "result = state.is_live") is False


def test_a_player_who_is_down_is_not_sensed_until_revived(game):
    ada = join(game)
    game.wound(ada)
    assert walk(game, ada, (0, 0)) == []
    game.revive(ada)
    assert said(game) == [ENTERED]


def test_python_may_start_in_mid_round(start):
    game = start(started=False)
    ada, _ = join(game), join(game, "Bot", bot=True)
    game.start_python()
    game.run(1)
    assert (walk(game, ada, (100, 0)), errors(game)) == (through("mic"), [])


def test_python_may_start_on_an_empty_server_whose_map_is_loaded(start):
    game = start(started=False)
    game.start_python()
    assert walk(game, join(game), (100, 0)) == through("mic")
