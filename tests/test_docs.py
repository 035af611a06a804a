"""The manual's commands run, its links lead somewhere, and every page can be found."""

import os
import re
import shlex
import subprocess
import sys
import urllib.request
from pathlib import Path

import click
import pytest

from scripts.game_server import find_python2
from scripts.harness import COMMAND, environment, running_service
from sensordeploy.cli import main

ROOT = Path(__file__).resolve().parent.parent
README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").rglob("*.md"))]
LINK = re.compile(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)")
SERVE = re.compile(r"^python3 scripts/run.py serve +#.*\n\Z", re.MULTILINE)
BLOCK = re.compile(r'^ *```(\w+)(?: title="(.*?)")?\n(.*?)^ *```$', re.MULTILINE | re.DOTALL)


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def pages_with(pattern, pages=PAGES):
    chosen = [page for page in pages if re.search(pattern, page.read_text(), re.MULTILINE)]
    return pytest.mark.parametrize("page", chosen, ids=name_of)


def as_run_here(text):
    """Use this test's interpreter. CI runs run.py and check.py themselves."""
    text = text.replace("python3 scripts/run.py -m", f"{shlex.quote(sys.executable)} -m")
    text = text.replace("python3 scripts/run.py", "sensordeploy")
    return text.replace("python3 scripts/check.py", ":")


def run_block(language, text, folder, store):
    """Run a block of `sh` or `python` with nothing on standard input, and require that it succeeds."""
    script = as_run_here(text)
    if language == "sh":
        command = ["sh", "-ec", f'sensordeploy() {{ {shlex.join(COMMAND)} "$@"; }}\n{script}']
    else:
        command = [sys.executable, "-c", script]
    env = environment({"SENSORDEPLOY_STORE": str(store), "PYTHONPATH": str(ROOT), "no_proxy": "127.0.0.1"})
    env |= {name: value for name, value in os.environ.items() if name == "SENSORDEPLOY_PYTHON2"}
    run = subprocess.run(command, cwd=folder, env=env, input="", capture_output=True, text=True, check=False)
    assert (run.returncode, "Error:" in run.stderr) == (0, False), text + run.stderr


def test_every_command_in_the_readme_runs_in_order(store, tmp_path):
    blocks = BLOCK.findall(README.read_text())
    assert {language for language, _, _ in blocks} == {"sh"}

    # The last command serves until Ctrl-C, so it is started apart, on a free port.
    script, serving = SERVE.subn("", "".join(text for _, _, text in blocks))
    assert serving == 1
    run_block("sh", script, tmp_path, store)
    assert all((tmp_path / name).stat().st_size for name in ("plan.png", "plan.kml", "ridge.png"))

    without_proxy = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with running_service(store) as service, without_proxy.open(service.root) as page:
        assert "Deployment 4" in page.read().decode()


@pages_with("^```(sh|python)$", [page for page in PAGES if page != README])
def test_the_commands_run(page, store, tmp_path, require, request):
    manual = page.read_text()
    if "scripts.rehearse" in manual:
        require(find_python2(), "Python 2.7")
    for language, title, text in BLOCK.findall(manual):
        if title:
            (tmp_path / title).write_text(text)
        elif language in ("sh", "python"):
            run_block(language, with_own_service(text, request), tmp_path, store)


def with_own_service(text, request):
    """Point a block that calls port 8080 at this test's service, which is started only if one does."""
    if "--url local" not in text and "http://127.0.0.1:8080/" not in text:
        return text
    service = request.getfixturevalue("service")
    return text.replace("http://127.0.0.1:8080/", service.root).replace("--url local", f"--url {service.url}")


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
    for path, heading in LINK.findall(page.read_text()):
        target = page.parent / path if path else page
        assert target.exists()
        if heading:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


def test_every_page_is_listed_in_an_index():
    indexes = [README, ROOT / "docs/benchmarks.md", ROOT / "docs/internals/architecture.md"]
    listed = {
        (index.parent / path).resolve() for index in indexes for path, _ in LINK.findall(index.read_text())
    }
    assert [name_of(page) for page in PAGES if page not in {README, *listed}] == []


def test_every_command_is_in_the_reference():
    reference = (ROOT / "docs/reference/commands.md").read_text()
    commands = main.list_commands(click.Context(main))
    assert commands
    assert [name for name in commands if f"`{name}" not in reference] == []


def test_the_source_files_that_the_internals_name_exist():
    folders = ("src", "scripts", "tests", "docs", "bf2_mod", "wsdl")
    files = [f"/{name_of(path)}" for folder in folders for path in (ROOT / folder).rglob("*.*")]
    text = "".join(page.read_text() for page in PAGES if page.parent.name == "internals")
    named = re.findall(r"`([\w/]+(?:\.py|/))`", text)
    assert len(named) > 20
    assert [name for name in named if not any(f"/{name}" in file for file in files)] == []
