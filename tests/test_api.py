import subprocess
import sys

import pytest

import sensordeploy
from sensordeploy import Client, Planner


@pytest.mark.parametrize("name", sensordeploy.__all__)
def test_every_public_name_resolves(name):
    assert getattr(sensordeploy, name).__name__ == name


def test_other_names_do_not():
    assert not hasattr(sensordeploy, "Store")


def test_the_client_and_the_planner_offer_the_same_methods():
    assert {name for name in vars(Client) if name[0] != "_"} == {
        name for name in vars(Planner) if name[0] != "_"
    }


@pytest.mark.parametrize("arguments", [["--help"], ["current", "--json"], ["history"]])
def test_quick_commands_import_no_heavy_library(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "sensordeploy", *arguments]
    report = subprocess.run(command, capture_output=True, text=True, check=False).stderr
    imported = {line.rpartition("|")[2].strip() for line in report.splitlines()}
    assert "click" in imported
    assert not imported & {"ortools", "scipy", "matplotlib", "spyne", "zeep", "numpy"}
