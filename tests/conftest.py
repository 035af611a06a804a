import json
import os
import signal
import socket
from pathlib import Path

import hypothesis
import pytest
from click.testing import CliRunner

from scripts.harness import running_service
from sensordeploy.cli import main

# Started in the background, we inherit an ignored SIGINT, and would hand that on to the commands under test.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)

# Seeded, so that a failure repeats, and never timed. HYPOTHESIS_PROFILE=thorough searches on.
hypothesis.settings.register_profile(
    "quick",
    max_examples=100,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(hypothesis.HealthCheck),
)
hypothesis.settings.register_profile(
    "thorough", hypothesis.settings.get_profile("quick"), max_examples=3000, derandomize=False
)
hypothesis.settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(autouse=True)
def store(tmp_path, monkeypatch):
    """Every test has a store of its own, and none sees the user's service or passwords."""
    for name in ("URL", "PASSWORD", "READ_PASSWORD", "REPORT_PASSWORD"):
        monkeypatch.delenv(f"SENSORDEPLOY_{name}", raising=False)
    monkeypatch.setenv("SENSORDEPLOY_STORE", str(tmp_path / "store.sqlite"))
    return tmp_path / "store.sqlite"


@pytest.fixture
def service(tmp_path):
    with running_service(tmp_path / "service.sqlite") as running:
        yield running


@pytest.fixture
def sensordeploy(tmp_path, monkeypatch):
    """Runs the command in a scratch folder. An exception that it lets out fails the test."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, input=None):
        return CliRunner().invoke(main, list(map(str, arguments)), input=input, catch_exceptions=False)

    return run


@pytest.fixture
def piped(sensordeploy):
    """Pipes lines into a console that finds no service and works in process."""

    def piped(*lines):
        with socket.socket() as held:
            held.bind(("127.0.0.1", 0))
            opening = [f"127.0.0.1:{held.getsockname()[1]}", "y"]
            result = sensordeploy("commander", input="\n".join([*opening, *lines, ""]))
        assert result.exit_code == 0
        return result.output

    return piped


@pytest.fixture
def write(tmp_path):
    """Writes bytes, text or JSON to a file in the scratch folder."""

    def write(name, content):
        text = content if isinstance(content, str | bytes) else json.dumps(content)
        (tmp_path / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return tmp_path / name

    return write


@pytest.fixture(scope="session")
def outside_data():
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the outside data is not in ../shared/data")
    return folder


@pytest.fixture(scope="session")
def require():
    """Skips a test whose tool is missing, except in CI, which installs them all."""

    def require(found, what):
        if not found:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed")
        return found

    return require
