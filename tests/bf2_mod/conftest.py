from contextlib import ExitStack

import pytest

from scripts.game_server import find_python2, make_mod_folder, running_game
from sensordeploy.cli import mod_installer
from tests.bf2_mod.mock_service import running_mock, sensor


@pytest.fixture(scope="session")
def python2(require):
    require(find_python2(), "Python 2.7 (looked for in SENSORDEPLOY_PYTHON2, in pyenv and on PATH)")


@pytest.fixture
def mock():
    """Starts with one sensor, which a walk along the x axis crosses."""
    with running_mock() as service:
        service.deploy(sensor("mic", 0, 0, 20))
        yield service


@pytest.fixture
def mod(python2, tmp_path, mock):
    folder = make_mod_folder(tmp_path)
    mod_installer.install(folder, mock.url)
    return folder


@pytest.fixture
def start(mod):
    """Starts the game with these lines added to its settings. Any harm to the server fails the test."""
    games = []

    def start_game(*settings, map_size=2048, **options):
        with (mod / "python/game/sensordeploy.ini").open("a", encoding="utf-8") as file:
            file.writelines(line + "\n" for line in settings)
        games.append(stack.enter_context(running_game(mod, **options)))
        if map_size:
            games[-1].load_map(map_size)
        return games[-1]

    with ExitStack() as stack:
        yield start_game
        assert [trouble for game in games for trouble in game.troubles()] == []


@pytest.fixture
def game(start):
    return start()
