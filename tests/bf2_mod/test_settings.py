import pytest

from tests.bf2_mod.play import detections, errors, evaluate, join, through, walk

READ = """
from game.sensormod import log, settings
result = vars(settings.Settings(%r, log.Log()))
"""


def test_the_shipped_file_states_the_defaults(game, mod, tmp_path):
    shipped = mod / "python/game/sensordeploy.ini"
    bare = tmp_path / "bare.ini"
    bare.write_text("\n".join(shipped.read_text().splitlines()[-4:]))
    assert evaluate(game, READ % str(bare)) == evaluate(game, READ % str(shipped))
    assert errors(game) == []


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line", ["bots=yes", '\tBots = "On"  # für Übungen'])
def test_the_file_is_read_as_editors_save_it(start, mod, encoding, line):
    file = mod / "python/game/sensordeploy.ini"
    file.write_text(file.read_text().replace("bots = no", line), encoding, newline="\r\n")
    game = start()
    join(game, at=(0, 0), bot=True)
    assert (len(detections(game)), errors(game)) == (1, [])


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("poll_seconds = 0", 'poll_seconds is "0"; expected a number from 0.1 to 3600'),
        ("look_seconds = nan", 'look_seconds is "nan"; expected a number from 0.03 to 2'),
        ("bots = maybe", 'bots is "maybe"; expected yes or no'),
        ("bot = yes", 'unknown setting "bot"'),
        ("bots", "expected name = value"),
        ("address = localhost", 'address is "localhost"; expected an IPv4 address in numbers'),
        ("credentials = my secret", "credentials is unreadable; expected user:password in Base64"),
    ],
)
def test_a_wrong_line_is_logged_and_passed_over(start, mod, line, complaint):
    game = start(line)
    number = len((mod / "python/game/sensordeploy.ini").read_text().splitlines())
    assert errors(game) == [f"error: sensordeploy.ini, line {number}: {complaint}"]
    assert walk(game, join(game), (100, 0)) == through("mic")


def test_a_no_break_space_is_a_space(start):
    game = start("bots\N{NO-BREAK SPACE}= yes")
    join(game, at=(0, 0), bot=True)
    assert (len(detections(game)), errors(game)) == (1, [])


def test_without_an_address_the_sensors_are_off(start, mod):
    (mod / "python/game/sensordeploy.ini").write_text("bots = no\n")
    [line] = errors(start())
    assert line.endswith("sensordeploy.ini gives no address; run sensordeploy install-mod again")


def test_the_log_can_go_elsewhere(start, tmp_path):
    game = start("log_file = sensors seen.log")
    join(game, at=(0, 0))
    assert 'entered sensor="mic"' in (tmp_path / "sensors seen.log").read_text()
    assert game.log() == []
