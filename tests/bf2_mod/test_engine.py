"""The stand-in is as strict as the game. If it were lenient, the other tests would prove little."""

import pytest

from scripts.game_server import GameError, make_mod_folder, running_game
from tests.bf2_mod.play import evaluate


@pytest.fixture
def run_as_mod(python2, tmp_path):
    """Starts a game with no mod. The function runs lines as a game script would, with a list `seen`."""
    with running_game(make_mod_folder(tmp_path)) as game:

        def run(*lines):
            source = "\n".join(["import bf2, host", *lines])
            evaluate(game, f"state.seen = []; exec({source!r}, dict(__name__='game.x', seen=state.seen))")
            return game

        yield run


def seen(game):
    return evaluate(game, "result = state.seen")


@pytest.mark.parametrize("name", ["os", "select", "threading", "httplib", "base64", "xml.dom", "traceback"])
def test_most_modules_are_missing(run_as_mod, name):
    with pytest.raises(GameError, match="ImportError"):
        run_as_mod(f"import {name}")


@pytest.mark.parametrize("arguments", ["0, 12, 1, u'a', 0", "0L, 12, 1, 'a', 0"])
def test_the_host_refuses_unicode_and_long(run_as_mod, arguments):
    with pytest.raises(GameError, match="RuntimeError"):
        run_as_mod(f"host.sgl_sendTextMessage({arguments})")


@pytest.mark.parametrize(
    ("line", "trouble"),
    [
        ("host.sgl_sendTextMessage(0, 12, 1, 'a' * 240, 0)", "sent a message of 240 bytes"),
        ("host.sgl_sendTextMessage(3, 14, 1, 'a', 0)", "sent a message that nobody gets"),
        ("host.rcon_invoke('quit')", "ran the console command 'quit'"),
        ("import socket; socket.socket(2, 1).connect_ex(('localhost', 0))", "looked up a host name"),
    ],
)
def test_harm_to_the_server_is_recorded(run_as_mod, line, trouble):
    assert run_as_mod(line).troubles() == [trouble]


def test_an_exception_is_swallowed_and_removes_its_timer(run_as_mod):
    game = run_as_mod("bf2.Timer(lambda data: seen.append(1) or 1 / 0, 0.1, 1).setRecurring(0.1)")
    game.run(1)
    [trouble] = game.troubles()
    assert (seen(game), "ZeroDivisionError" in trouble) == ([1], True)


def test_a_destroyed_timer_fires_once_more(run_as_mod):
    game = run_as_mod("timer = bf2.Timer(seen.append, 0.1, 1, 7)", "timer.setRecurring(0.1); timer.destroy()")
    game.run(1)
    assert seen(game) == [7]


def test_handlers_wait_for_the_live_round(run_as_mod):
    game = run_as_mod("host.registerHandler('PlayerConnect', lambda player: seen.append(player.getName()))")
    game.connect("early")
    game.load_map()
    game.connect("bot", bot=True)
    game.connect("second")
    game.connect("late")
    assert seen(game) == ["second", "late"]


def test_timers_wait_for_the_second_human(run_as_mod):
    game = run_as_mod("bf2.Timer(seen.append, 0.9, 0, 7).setRecurring(0.9)")
    game.load_map()
    for name in ("Ada", "Bo"):
        assert seen(game) == []
        game.connect(name)
        game.run(0.99)
    assert seen(game) == [7]


def test_a_map_resets_twice_and_kills_everyone(run_as_mod):
    game = run_as_mod(
        "host.registerGameStatusHandler(seen.append)",
        "host.registerHandler('PlayerDeath', lambda player, soldier: seen.append('death'), 1)",
    )
    game.spawn(game.connect("Ada"), (0, 0))
    game.load_map()
    assert seen(game) == [3, "death", 1, 3, 1]
