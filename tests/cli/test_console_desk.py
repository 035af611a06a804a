"""The console in process, with lines fed to it one by one, so that another commander can act in between."""

import json
import socket
from contextlib import suppress
from pathlib import Path

import pytest

from sensordeploy import Planner, Replan
from sensordeploy.cli.connection import Connection
from sensordeploy.cli.console.completion import Vocabulary, completions
from sensordeploy.cli.console.session import Console
from sensordeploy.cli.warned import showing_warnings
from sensordeploy.examples.catalogue import EXAMPLES
from sensordeploy.schema.errors import EarlierReleaseError

ONE_ZONE = ("new", "128", "1", "5", "A", "1")


@pytest.fixture
def console(store, tmp_path, monkeypatch, capsys):
    """Types the lines, and returns what was printed. A function among them runs at the prompt."""
    monkeypatch.chdir(tmp_path)

    def console(*steps, url=None):
        waiting = list(steps)

        def typed(_prompt):
            while waiting and callable(waiting[0]):
                waiting.pop(0)()
            if not waiting:
                raise EOFError
            return waiting.pop(0)

        monkeypatch.setattr("builtins.input", typed)
        with showing_warnings(), suppress(EOFError):
            Console(Connection(url, store)).take_commands()
        return capsys.readouterr()

    return console


@pytest.fixture
def planner(store):
    return Planner(store)


@pytest.fixture
def bob_loses_a_sensor(planner):
    return lambda: planner.replan_deployment(Replan(lost=["1"], author="bob", name="thinner", time_limit=0.1))


def test_cover_plans_the_radius_that_was_typed(console, planner):
    shown = console(*ONE_ZONE, "60", "n", "A", "layout cover --time-limit 0.1")
    grid, cover = planner.get_deployment(1), planner.get_deployment(2)
    assert (grid.layout, grid.sensors[0].radius) == ("grid", 32)
    assert (cover.layout, cover.sensors[0].radius) == ("cover", 60)
    assert shown.out.count("type: layout cover") == 1


def test_a_question_beyond_the_grid_is_not_refused_for_a_layout_that_nobody_chose(console, planner):
    console(*ONE_ZONE, "60", "n", "A", "ask target 50% time-limit 0.1")
    assert planner.get_current_deployment().target_met


def test_the_offer_of_cover_does_not_repeat_the_limit_of_the_grid(console):
    shown = console("deploy easy").out
    assert (shown.count("the grid"), shown.count("type: layout cover")) == (1, 1)


def test_cover_is_not_offered_where_sensors_are_too_few(console):
    shown = console(*ONE_ZONE, "32", "V").out
    assert "INFEASIBLE" in shown
    assert "type: layout cover" not in shown


@pytest.mark.parametrize("line", ["--partial", "ask --partial", "--no-every-zone", "deploy --partial"])
def test_the_flags_that_a_note_advises_are_taken(console, planner, line):
    assert line.split()[-1] in console("deploy impossible", line).out
    assert planner.get_current_deployment().has_plan


def test_a_flag_typed_alone_goes_to_its_own_command(console, planner):
    assert "Error" not in console("deploy easy", "--output a.csv", "--moves 1 --time-limit 0.1").err
    assert Path("a.csv").exists()
    assert [each.based_on for each in planner.list_deployments()] == [1, None]


def test_load_and_assign_take_the_flags_of_the_shell(console, planner, write):
    zone = {"id": "Łąka", "needs": ["A"], "xMin": 0, "yMin": 0, "xMax": 64, "yMax": 64}
    scenario = {"zones": [zone], "sensors": [{"capabilities": ["A"], "radius": 32}]}
    write("my field.json", json.dumps(scenario, ensure_ascii=False).encode("cp1250"))
    write("missions.json", {"missions": [{"id": "rescue", "x": 30, "y": 30, "demand": 2}]})
    shown = console(
        "load my field.json --encoding cp1250 --output a.csv --output 'b c.json'",
        "assign missions.json --model capped --output shared.json",
    )
    assert "Error" not in shown.err
    assert planner.get_current_deployment().zones[0].id == "Łąka"
    assert Path("a.csv").exists()
    assert Path("b c.json").exists()
    assert json.loads(Path("shared.json").read_text())["model"] == "capped"


@pytest.mark.parametrize(
    ("line", "told"),
    [
        ("ask --encoding cp1250", "after load FILE"),
        ("ask --moves 2", "after replan"),
        ("replan 0 --combine", "after ask"),
        ("load a.json --store other.sqlite", "No such option"),
        ("history --limit many", "not a valid integer"),
        ("deploy --zones -", "no file here"),
        ("current --plot plan.txt", "wrong ending"),
        ("help aks", 'did you mean "ask"'),
    ],
)
def test_a_misplaced_flag_is_explained(console, line, told):
    assert told in console("deploy easy", line).err


def test_help_explains_a_command(console):
    shown = console("help ask", "load --help").out
    assert "The share of all ground to cover" in shown
    assert "--encoding NAME" in shown
    assert "--store" not in shown


def test_a_warning_stays_under_every_verdict_of_its_scenario(console, write):
    zone = {"id": "café", "needs": ["A"], "xMin": 0, "yMin": 0, "xMax": 64, "yMax": 64}
    scenario = {"zones": [zone], "sensors": [{"capabilities": ["A"], "radius": 32}]}
    write("old.json", json.dumps(scenario, ensure_ascii=False).encode("cp1252"))
    _, loaded, asked, other = console("load old.json", "ask seed 1", "deploy easy").out.split(": OPTIMAL")
    assert ["Windows-1252" in each for each in (loaded, asked, other)] == [True, True, False]


def test_ask_never_brings_back_a_sensor_that_another_has_lost(console, planner, bob_loses_a_sensor):
    ask = "ask seed 1 time-limit 0.1"
    shown = console("deploy easy", bob_loses_a_sensor, ask, ask, "deploy", "current", ask)
    assert shown.out.count('Someone else has changed the plan: Deployment 2 "thinner" by bob') == 1
    assert shown.err.count("Type current") == 3
    last = planner.get_current_deployment()
    assert (last.id, [sensor.id for sensor in last.sensors]) == (3, ["0", "2"])
    assert (last.name, last.author == "bob") == (None, False)


@pytest.mark.parametrize("line", ["replan 0", "restore 1", "deploy base"])
def test_nothing_is_stored_over_an_unseen_plan(console, planner, bob_loses_a_sensor, line):
    assert "nothing was stored" in console("deploy easy", bob_loses_a_sensor, line).err
    assert [(each.id, each.current) for each in planner.list_deployments()] == [(2, True), (1, False)]


def test_typed_work_outlives_a_conflict_and_a_look(console, planner):
    def another_deploys():
        planner.compute_deployment(EXAMPLES["easy"]())

    shown = console(*ONE_ZONE, "32", another_deploys, "A", "current", "deploy")
    assert "Your scenario is kept" in shown.err
    last = planner.get_current_deployment()
    assert (last.id, [zone.id for zone in last.zones]) == (2, ["5"])


def test_a_change_is_told_before_the_next_prompt(console, bob_loses_a_sensor):
    assert "by bob is now current" in console("deploy easy", bob_loses_a_sensor, "").out


def test_ones_own_plans_and_drafts_are_no_news(console, planner):
    shown = console("deploy easy", "ask draft name spare", "restore 2", "ask seed 1", "remove 1 2", "history")
    assert 'Deployment 2 "spare" (draft)' in shown.out
    assert "Someone else" not in shown.out
    assert "Error" not in shown.err
    assert [(each.id, each.current) for each in planner.list_deployments()] == [(3, True)]


def test_a_service_of_the_earlier_release_is_asked_without_if_current(console, planner, monkeypatch):
    compute = Planner.compute_deployment

    def as_released(self, scenario):
        if scenario.if_current is not None:
            raise EarlierReleaseError("it has no ifCurrent")
        return compute(self, scenario)

    monkeypatch.setattr(Planner, "compute_deployment", as_released)
    shown = console("deploy easy", lambda: planner.compute_deployment(EXAMPLES["easy"]()), "ask seed 1")
    assert "nothing was stored" in shown.err
    assert len(planner.list_deployments()) == 2


def test_replan_takes_new_sensors_from_a_file(console, planner, write):
    write("more.csv", "id,capabilities\nextra,A\n")
    console("deploy easy", "replan 0 time-limit 0.1 --sensors more.csv --radius 20")
    assert [sensor.id for sensor in planner.get_current_deployment().sensors] == ["1", "2", "extra"]


def test_a_conflict_is_told_over_soap_too(console, service, sensordeploy):
    def bob_deploys():
        sensordeploy("deploy", "--example", "easy", "--author", "bob", "--url", service.url)

    shown = console("deploy easy", bob_deploys, "ask seed 1", url=service.url)
    assert "Deployment 2 by bob is now current" in shown.out
    assert "nothing was stored" in shown.err


@pytest.fixture
def looked_up(monkeypatch):
    """The hosts that were looked up. None is found."""
    hosts = []

    def look_up(host, *_rest, **_more):
        hosts.append(host)
        raise socket.gaierror

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    monkeypatch.setenv("no_proxy", "*")
    return hosts


def test_a_stray_word_at_the_first_prompt_is_never_looked_up(sensordeploy, looked_up, write):
    write("yard.json", {})
    result = sensordeploy("commander", input="help\n?\nnew\n64\nyard.json\nexit\n")
    assert (looked_up, result.exit_code) == ([], 0)
    assert result.output.count("Commands come after connecting") == 5


@pytest.mark.parametrize(("answer", "hosts"), [("y", {"field-hq"}), ("n", set()), ("", set())])
def test_a_bare_host_name_is_looked_up_only_after_a_yes(sensordeploy, looked_up, answer, hosts):
    result = sensordeploy("commander", input=f"field-hq\n{answer}\n")
    assert "Connect to the host field-hq? [y/N]" in result.output
    assert (set(looked_up), result.exit_code) == (hosts, 0)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("de", ["deploy "]),
        ("deploy ea", ["easy ", "east gate.json "]),
        ("deploy east g", ["gate.json "]),
        ("deploy ma", ["maps/"]),
        ("deploy easy --pl", ["--plot "]),
        ("deploy easy --plot maps/", ["maps/yard.png "]),
        ("ask ta", ["target "]),
        ("deploy absent/", []),
        ("unknown ea", []),
    ],
)
def test_tab_completes(line, expected, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("maps").mkdir()
    Path("maps/yard.png").touch()
    Path("east gate.json").touch()
    vocabularies = {
        "deploy": lambda: Vocabulary(["easy", "base"], ["--plot"], takes_file=True),
        "ask": lambda: Vocabulary(["target"]),
    }
    assert completions(line, vocabularies) == expected
