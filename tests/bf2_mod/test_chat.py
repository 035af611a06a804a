"""Messages are few, short and plain."""

from itertools import pairwise

import pytest

from tests.bf2_mod.mock_service import sensor
from tests.bf2_mod.play import detections, join, said, through, walk


def test_a_burst_is_paced_and_summed_up_while_the_log_keeps_all(start, mock):
    mock.deploy(*(sensor(f"mic-{n}", 0, 0, 20) for n in range(50)))
    game = start("messages_per_second = 2")
    ada = join(game, at=(0, 0))
    game.run(15)
    messages = game.take_messages()
    assert min(later.time - earlier.time for earlier, later in pairwise(messages)) >= 0.5
    assert [message.text for message in messages[20:]] == ["Sensors: 30 more in the server's log"]
    assert len(detections(game)) == 50
    assert walk(game, ada, (100, 0))[0].startswith("Ada left sensor")


def test_one_players_burst_does_not_hold_up_another(game, mock):
    mock.deploy(sensor("mic", 0, 0, 20), *(sensor(f"heap-{n}", 500, 0, 20) for n in range(50)))
    join(game, "Bo", at=(500, 0))
    join(game, at=(0, 0))
    assert "Ada entered sensor mic (AUDIO)" in said(game, 0)


@pytest.mark.parametrize(("setting", "internet"), [("", False), ("messages_to_everyone = yes", True)])
def test_a_lan_server_tells_everyone_and_so_does_one_that_is_set_to(start, setting, internet):
    game = start(setting, internet=internet)
    game.send(join(game), [(100, 0)], 100)
    game.run(3)
    assert [(each.to, each.text) for each in game.take_messages()] == [
        (None, text) for text in through("mic")
    ]


def test_the_longest_names_fit_in_a_message(game, mock):
    mock.deploy(sensor("i" * 200, 0, 0, 20, [f"{n}" + "C" * 190 for n in range(32)]))
    join(game, "N" * 300, at=(0, 0))
    [text] = said(game)
    assert text == f"{'N' * 37}... entered sensor {'i' * 77}... (0{'C' * 86}...)"
    assert len(text) <= 239


def test_ids_and_names_stay_text(game, mock):
    mock.deploy(sensor('§1 <b> %s "ç"\nquit', 0, 0, 20))
    join(game, '§3A%d"\r\nquit\\', at=(0, 0))
    assert said(game) == ['?3A%d"??quit\\ entered sensor ?1 <b> %s "?"?quit (AUDIO)']
    [line] = detections(game)
    assert r'sensor="§1 <b> %s \"ç\"\x0aquit"' in line
    assert r'player="\xa73A%d\"\x0d\x0aquit\\"' in line
