"""The manual's commands run, and its links lead somewhere."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import click
import pytest

from scripts.game_server import find_python2
from scripts.harness import COMMAND, environment
from sensordeploy.cli import main

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^ *```(\w+)(?: title="(.*?)")?\n(.*?)^ *```$', re.MULTILINE | re.DOTALL)


def pages_with(pattern):
    chosen = [page for page in PAGES if re.search(pattern, page.read_text(), re.MULTILINE)]
    return pytest.mark.parametrize("page", chosen, ids=lambda page: page.name)


def as_run_here(text, service):
    """With this test's interpreter and service. CI runs run.py, check.py and pip themselves."""
    for shown, meant in {
        "python3 scripts/run.py -m": f"{shlex.quote(sys.executable)} -m",
        "python3 scripts/run.py": "sensordeploy",
        "python3 scripts/check.py": ":",
        "--url local": f"--url {service.url}",
        "http://127.0.0.1:8080/": service.root,
    }.items():
        text = text.replace(shown, meant)
    return text


@pages_with("^```(sh|python)$")
def test_the_commands_run(page, service, store, tmp_path, require):
    if "scripts.rehearse" in page.read_text():
        require(find_python2(), "Python 2.7")
    env = environment({"SENSORDEPLOY_STORE": str(store), "PYTHONPATH": str(ROOT), "no_proxy": "127.0.0.1"})
    env |= {name: value for name, value in os.environ.items() if name == "SENSORDEPLOY_PYTHON2"}
    programs = {
        "sh": lambda text: ["sh", "-ec", f'sensordeploy() {{ {shlex.join(COMMAND)} "$@"; }}\n{text}'],
        "python": lambda text: [sys.executable, "-c", text],
    }
    for language, title, text in BLOCK.findall(page.read_text()):
        if title:
            (tmp_path / title).write_text(text)
        elif language in programs:
            command = programs[language](as_run_here(text, service))
            run = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True, check=False)
            assert (run.returncode, "Error:" in run.stderr) == (0, False), text + run.stderr


def test_the_commands_that_cannot_be_run_are_at_least_understood():
    shown = "".join(
        text for page in PAGES for kind, _, text in BLOCK.findall(page.read_text()) if kind == "text"
    )
    lines = re.findall(r"(?:^ *|\.\.\. )sensordeploy (.*)", shown, re.MULTILINE)
    assert len(lines) > 5
    for line in lines:
        name, *arguments = shlex.split(line, comments=True)
        command = main.get_command(None, name)
        assert command.make_parser(click.Context(command)).parse_args(arguments)[1] == []
    for script in re.findall(r"-m scripts\.([\w.]+)", shown):
        assert (ROOT / "scripts" / f"{script.replace('.', '/')}.py").exists()


@pages_with(r"\]\(")
def test_links_lead_somewhere(page):
    for path, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists()
        if heading:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
