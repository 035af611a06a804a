import base64
import os
import socket
import stat

import pytest
from click.testing import CliRunner

from scripts.game_server import make_mod_folder
from sensordeploy.cli import mod_installer
from sensordeploy.cli.install_mod import command
from sensordeploy.cli.mod_installer import install, uninstall
from sensordeploy.schema.errors import InputError, SensorDeployError

URL = "http://planner.test:8080/axis/services/DeploySensorsService"
ADDRESSES = {"planner.test": "127.0.0.7", "other.test": "127.0.0.8", "xn--bcher-kva.test": "127.0.0.9"}
STOCK = b"# caf\xe9\r\ndef init():\r\n\tpass"


@pytest.fixture(autouse=True)
def names(monkeypatch):
    def look_up(name):
        if address := ADDRESSES.get(name.encode("idna").decode()):
            return address
        raise socket.gaierror

    monkeypatch.setattr(socket, "gethostbyname", look_up)


@pytest.fixture
def mod(tmp_path):
    folder = make_mod_folder(tmp_path)
    (folder / "python/game/scoringCommon.py").write_bytes(STOCK)
    return folder


@pytest.fixture
def game(mod):
    return mod / "python/game"


def contents(folder):
    return {path: (path.is_file() and path.read_bytes(), path.stat().st_mode) for path in folder.rglob("*")}


def values(settings):
    lines = settings.read_text().splitlines()
    return dict(line.split(" = ") for line in lines if line and not line.startswith("#"))


def test_the_stock_file_is_kept_and_the_host_is_resolved(mod, game):
    settings = values(install(mod, URL))
    assert (game / "scoringCommon_stock.py").read_bytes() == STOCK
    assert (game / "sensormod/hooks.py").is_file()
    assert [settings[name] for name in ("address", "port", "host", "path")] == [
        "127.0.0.7",
        "8080",
        "planner.test:8080",
        "/axis/services/DeploySensorsService",
    ]
    assert "credentials" not in settings


def test_a_url_is_written_in_ascii(mod):
    settings = values(install(mod, "http://bücher.test/a b/é"))
    assert (settings["host"], settings["path"]) == ("xn--bcher-kva.test:80", "/a%20b/%C3%A9")


def test_a_second_run_changes_nothing(mod):
    install(mod, URL, "secret")
    before = contents(mod)
    install(mod, URL, "secret")
    assert contents(mod) == before


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_update_keeps_the_operators_settings_and_drops_old_modules(mod, game, encoding):
    settings = install(mod, URL)
    settings.write_text(settings.read_text().replace("bots = no", "bots = yes\n# für uns"), encoding)
    (game / "sensormod/old.pyc").touch()
    install(mod, "http://other.test:9/")
    assert (values(settings)["bots"], values(settings)["address"]) == ("yes", "127.0.0.8")
    assert "# für uns" in settings.read_text("utf-8")
    assert "planner" not in settings.read_text("utf-8")
    assert not (game / "sensormod/old.pyc").exists()


@pytest.mark.skipif(os.name == "nt", reason="Windows has no file modes")
def test_only_its_owner_can_read_a_stored_password(mod):
    install(mod, URL)
    assert stat.S_IMODE(install(mod, URL, "secret").stat().st_mode) == 0o600


@pytest.mark.parametrize(
    ("url", "password", "kept"), [(URL, None, True), (URL, "", False), ("http://other.test/", None, False)]
)
def test_a_stored_password_stays_only_for_the_same_host(mod, url, password, kept):
    settings = install(mod, URL, "secret")
    settings.write_text(settings.read_text().replace("planner.test:8080", '"planner.test:8080" # ours'))
    assert ("credentials" in values(install(mod, url, password))) == kept


@pytest.mark.parametrize("was_compiled", [False, True])
def test_uninstall_restores_the_folder_after_the_game_has_run(mod, game, was_compiled):
    (game / "scoringCommon.py").chmod(0o444)
    if was_compiled:
        (game / "scoringCommon.pyc").write_bytes(b"stock")
    before = contents(mod)
    for _ in range(2):
        install(mod, URL)
        assert not (game / "scoringCommon.pyc").exists()
        for compiled in ("scoringCommon.pyc", "sensormod/hooks.pyc"):
            (game / compiled).write_bytes(b"mod")
    assert (uninstall(mod), contents(mod)) == (True, before)
    assert (uninstall(mod), contents(mod)) == (False, before)


@pytest.mark.parametrize("step", ["_write", "_copy_package"])
def test_a_run_that_fails_half_way_can_be_undone(mod, monkeypatch, step):
    def fail(*arguments):
        raise OSError(28, "No space left on device")

    before = contents(mod)
    monkeypatch.setattr(mod_installer, step, fail)
    with pytest.raises(SensorDeployError, match="No space left on device"):
        install(mod, URL)
    assert (uninstall(mod), contents(mod)) == (True, before)


def assert_refused(root, complaint, action, *arguments):
    before = contents(root)
    with pytest.raises(InputError, match=complaint):
        action(*arguments)
    assert contents(root) == before


@pytest.mark.parametrize("folder", ["..", "python/game", "python/game/__init__.py", "missing"])
def test_a_folder_that_is_not_a_mod_is_refused(mod, tmp_path, folder):
    assert_refused(tmp_path, "is not a game mod", install, mod / folder, URL)
    assert_refused(tmp_path, "is not a game mod", uninstall, mod / folder)


@pytest.mark.parametrize(
    ("url", "complaint"),
    [
        ("https://planner.test/", "the game has no TLS"),
        ("http://unknown.test/", "has no IPv4 address"),
        ("http://a..test/", "has no IPv4 address"),
        ("http://[::1]:8080/", "expected a name or an IPv4 address"),
    ],
)
def test_a_url_that_the_game_cannot_use_is_refused(mod, url, complaint):
    assert_refused(mod, complaint, install, mod, url)


def test_a_file_of_the_operators_is_not_overwritten(mod, game):
    (game / "sensormod").mkdir()
    assert_refused(mod, "is in the way", install, mod, URL)


def test_after_a_game_update_the_operator_chooses_the_scoring_file(mod, game):
    install(mod, URL)
    (game / "scoringCommon.py").write_bytes(b"newer")
    assert_refused(mod, "two scoring files", install, mod, URL)
    assert_refused(mod, "two scoring files", uninstall, mod)
    (game / "scoringCommon.py").replace(game / "scoringCommon_stock.py")
    install(mod, URL)
    uninstall(mod)
    assert (game / "scoringCommon.py").read_bytes() == b"newer"


def test_the_mod_is_never_mistaken_for_the_stock_file(mod, game):
    install(mod, URL)
    (game / "scoringCommon_stock.py").unlink()
    assert_refused(mod, "scoringCommon_stock.py is missing", install, mod, URL)


def test_the_command_installs_and_uninstalls(mod, game):
    before = contents(mod)
    runner = CliRunner(env={"SENSORDEPLOY_READ_PASSWORD": "secret"})
    assert "Installed" in runner.invoke(command, [str(mod), "--url", "planner.test:8080"]).stderr
    settings = values(game / "sensordeploy.ini")
    assert f"http://{settings['host']}{settings['path']}" == URL
    assert base64.b64decode(settings["credentials"]) == b"game:secret"
    assert "Uninstalled" in runner.invoke(command, [str(mod), "--uninstall"]).stderr
    assert contents(mod) == before


@pytest.mark.parametrize(
    ("report", "read", "stored"),
    [
        ("strong", "weak", b"game:strong"),
        ("", "weak", b"game:weak"),
        (None, None, b"game:old"),
        ("", None, b""),
    ],
)
def test_an_update_takes_the_stronger_password_and_keeps_the_settings(mod, game, report, read, stored):
    file = install(mod, URL, "old")
    file.write_text(file.read_text().replace("report = yes", "report = no"))
    runner = CliRunner(env={"SENSORDEPLOY_REPORT_PASSWORD": report, "SENSORDEPLOY_READ_PASSWORD": read})
    runner.invoke(command, [str(mod), "--url", URL])
    assert (base64.b64decode(values(file).get("credentials", "")), values(file)["report"]) == (stored, "no")


def test_the_command_needs_a_url(mod):
    outcome = CliRunner(env={"SENSORDEPLOY_URL": None}).invoke(command, [str(mod)])
    assert isinstance(outcome.exception, InputError)
    assert "--url is missing" in str(outcome.exception)
