"""Whatever goes wrong in the mod, the game and its scoring go on."""

import shutil

import pytest

from tests.bf2_mod.play import errors, evaluate, join, through, walk

BREAK = """
def broken(*arguments):
    raise %s
import bf2, host
from game.sensormod import reply, watch
owner, name = %s, %r
state.mend = lambda working=vars(owner)[name]: setattr(owner, name, working)
setattr(owner, name, broken)
"""


def score_after_a_death(game):
    game.connect("Bo")  # the stock scoring runs only in a live round
    game.kill(join(game))
    return evaluate(game, "from game.scoringCommon import _scores; result = _scores[1]")


def test_the_stock_scoring_runs_once(game):
    assert score_after_a_death(game) == -2


def test_the_stock_names_can_be_imported_and_rebound(game):
    code = "from game.scoringCommon import addScore, RPL; result = addScore.__name__, RPL.SKILL"
    assert evaluate(game, code) == ["addScore", 1]
    evaluate(game, "import game.scoringCommon; game.scoringCommon.SCORE_KILL = 7")
    assert score_after_a_death(game) == -7


@pytest.mark.parametrize("part", ["sensormod", "sensordeploy.ini"])
def test_the_scoring_survives_the_loss_of_the_mods_files(start, mod, tmp_path, part):
    shutil.move(mod / "python/game" / part, tmp_path)
    game = start()
    assert score_after_a_death(game) == -2
    [line] = errors(game)
    assert part in line


@pytest.mark.parametrize("stock", ["def init(:", "def init(): 1 / 0"])
def test_the_sensors_survive_a_broken_stock_file(start, mod, stock):
    (mod / "python/game/scoringCommon_stock.py").write_text(stock + "\n")
    game = start()
    assert walk(game, join(game), (100, 0)) == through("mic")
    [line] = errors(game)
    assert "the stock scoring did not" in line


def test_a_second_init_does_not_double_the_messages(game):
    evaluate(game, "import game.scoringCommon; game.scoringCommon.init()")
    assert walk(game, join(game), (100, 0)) == through("mic")


@pytest.mark.parametrize(
    ("owner", "name", "exception"),
    [
        ("bf2.Body", "getPosition", "RuntimeError('odd')"),
        ("host", "sgl_sendTextMessage", "RuntimeError(u'\\xe9')"),
        ("host", "timer_getWallTime", "SystemExit"),
        ("reply.Reply", "finish", "MemoryError"),
        ("watch.Watch", "lose_sight", "KeyError"),
    ],
)
def test_an_exception_is_logged_once_and_the_mod_goes_on(game, owner, name, exception):
    ada = join(game)
    evaluate(game, BREAK % (exception, owner, name))
    walk(game, ada, (100, 0), seconds=5)
    game.kill(ada)
    evaluate(game, "state.mend()")
    game.spawn(ada, (100, 0))
    walk(game, ada, (100, 1))
    assert walk(game, ada, (-100, 0)) == through("mic")
    [line] = errors(game)
    assert exception.split("(")[0] in line


def test_a_log_that_cannot_be_written_falls_back_to_the_default(start):
    game = start("log_file = no/such/folder.log")
    assert walk(game, join(game), (100, 0)) == through("mic")
    assert errors(game) == ['error: cannot write to "no/such/folder.log"; logging here']


def test_with_no_log_at_all_the_sensors_still_work(start, tmp_path):
    (tmp_path / "sensordeploy.log").mkdir()
    game = start()
    assert walk(game, join(game), (100, 0)) == through("mic")
