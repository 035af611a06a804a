import json
from contextlib import contextmanager
from pathlib import Path

import pexpect

from scripts.harness import COMMAND, environment, running_service
from sensordeploy import Planner

EASY = [
    ("Side of a zone", "64"),
    ("How many zones", "2"),
    ("Zone 1 of 2, cell", "27"),
    (r"x from -64 to 0, y from 0 to 64.*needs", "A"),
    ("Zone 2 of 2, cell", "28"),
    ("needs", "V"),
    ("How many sensors", "3"),
    ("Sensor 1 of 3, radius", "32"),
    ("capabilities", "A"),
    ("Sensor 2 of 3, radius", "16"),
    ("capabilities", "V"),
    ("Sensor 3 of 3, radius", "32"),
    ("capabilities", "A/V"),
]
ANSWER = [
    r"0 +AUDIO +32 +27 +-32 +32 +AUDIO",
    r"2 +AUDIO/VIDEO +32 +28 +32 +32 +VIDEO",
    "Unused: 1 x VIDEO 16 m",
]


@contextmanager
def terminal(*arguments):
    env = environment({"TERM": "dumb", "PYTHONIOENCODING": "utf-8"})
    command = [*COMMAND[1:], *arguments]
    with pexpect.spawn(COMMAND[0], command, env=env, encoding="utf-8", timeout=120) as child:
        yield child


def talk(child, *exchanges):
    for question, answer in exchanges:
        child.expect(question)
        child.sendline(answer)


def shows_the_thesis_answer(child):
    return [child.expect(row) for row in [*ANSWER, "Deployment 1: OPTIMAL"]] == [0] * 4


def test_the_easy_case_is_typed_in_and_outlives_the_service(store):
    with terminal("commander") as first, terminal("commander") as second:
        with running_service(store) as service:
            talk(first, ("Service URL", service.url), ("commander> ", "new"), *EASY)
            assert shows_the_thesis_answer(first)
            talk(second, ("Service URL", service.url), ("commander> ", "current"))
            assert shows_the_thesis_answer(second)
        talk(second, ("commander> ", "current"))
        second.expect("Error: no answer from the service")
        with running_service(store, port=service.port):
            talk(second, ("commander> ", "current"))
            assert shows_the_thesis_answer(second)


def test_ctrl_c_leaves_the_dialogue_and_not_the_console(service):
    with terminal("commander", "--url", service.url) as child:
        talk(child, ("commander> ", "new"), *EASY[:1])
        child.expect("How many zones: ")
        child.sendintr()
        talk(child, ("Cancelled.*commander> ", "exit"))
        child.expect(pexpect.EOF)
    assert child.exitstatus == 0


def test_a_password_is_asked_for_and_not_echoed(store):
    with (
        running_service(store, {"SENSORDEPLOY_PASSWORD": "sesame"}) as service,
        terminal("deploy", "--example", "easy", "--url", service.url) as child,
    ):
        talk(child, ("Password: ", "barley"), ("refused the password.*Password: ", "sesame"))
        shown = child.read()
    assert "OPTIMAL" in shown
    assert "sesame" not in shown


def test_with_no_service_it_says_so_and_works_in_process(piped, store):
    shown = piped("default3", "default2", "default1", "restore 1", "history")
    for text in ("no answer from the service", "Work in process instead?", "86,007", "3 zones need VIDEO"):
        assert text in shown
    assert [(each.id, each.current) for each in Planner(store).list_deployments()] == [(2, False), (1, True)]


def test_wrong_answers_are_asked_again_and_sizes_are_offered(piped, store):
    zones = ["wide", "100", "maybe", "y", "0", "2", "16", "5", "", "Q", "a v", "5", "6", "seismic"]
    sensors = ["6", "nan", "40", "n", "A/V x7", "A/V x5", "20", "y", "Seismic"]
    shown = piped("new", *zones, *sensors)
    assert "64 m will be used, the power of two below 100.\n  Use 128 m instead?" in shown
    plan = Planner(store).get_current_deployment()
    assert [(zone.id, zone.needs, zone.area) for zone in plan.zones] == [
        ("5", ("AUDIO", "VIDEO"), 128**2),
        ("6", ("SEISMIC",), 128**2),
    ]
    assert [(each.capabilities, each.radius) for each in plan.sensors] == [
        *[(("AUDIO", "VIDEO"), 32)] * 5,
        (("SEISMIC",), 32),
    ]


def test_save_load_layout_and_assign(piped, store, write):
    write("missions.json", {"missions": [{"id": "rescue", "x": -32, "y": 32, "demand": 2}]})
    shown = piped(
        "default1", "save my plan.json", 'load "my plan.json"', "assign missions.json", "layout cover"
    )
    assert len(json.loads(Path("my plan.json").read_text())["sensors"]) == 3
    assert "rescue" in shown
    first, loaded, covered = map(Planner(store).get_deployment, (1, 2, 3))
    assert loaded.sensors == first.sensors
    assert (covered.layout, covered.covered_area > first.covered_area) == ("cover", True)


def test_slips_leave_the_console_open(piped):
    shown = piped("histroy", "load", "load absent.json", "restore x", "save a.json", "current", "new", "64")
    for text in (
        'did you mean "history"',
        "expected load FILE",
        "cannot be read",
        'id is "x"',
        "no scenario yet",
    ):
        assert text in shown
    assert "No deployment is stored yet." in shown


def test_words_with_a_space_between_are_two_capabilities(piped, store):
    piped("new", "64", "1", "27", "audio video", "1", "32", "Video audio x1")
    plan = Planner(store).get_current_deployment()
    assert (plan.zones[0].needs, plan.sensors[0].enabled) == (("AUDIO", "VIDEO"),) * 2


def test_a_restored_plan_can_be_laid_out_again_and_saved_as_a_picture(piped, store):
    piped("deploy easy", "deploy base")
    shown = piped("show 2", "restore 1", "layout cover", "save plan.png", "save plan.csv", "deploy bsae")
    assert "86,007" in shown
    assert 'did you mean "base"' in shown
    plan = Planner(store).get_current_deployment()
    assert (plan.id, plan.layout, len(plan.sensors)) == (3, "cover", 3)
    assert Path("plan.png").read_bytes().startswith(b"\x89PNG")
    assert Path("plan.csv").read_text().startswith("id,capabilities")


def test_it_offers_the_cover_layout_where_the_grid_has_no_plan(piped):
    shown = piped("new", "64", "1", "27", "A", "1", "64", "A", "layout cover")
    assert "INFEASIBLE" in shown.partition("To try that, type: layout cover")[0]
    assert "100%" in shown.partition("To try that, type: layout cover")[2]


def test_the_last_scenario_is_asked_other_questions(piped, store):
    shown = piped(
        "deploy easy", "ask target 30% time-limit 1", "ask budget=2 combine", "ask targte 1", "ask target"
    )
    first, second = (Planner(store).get_scenario(id) for id in (2, 3))
    assert (first.target, first.time_limit) == (0.3, 1)
    assert (second.target, second.budget, second.combine, second.time_limit) == (None, 2, True, 1)
    assert 'did you mean "target"' in shown
    assert "target has no value" in shown


def test_a_lost_sensor_is_replaced(piped, store):
    shown = piped("deploy base", "replan mic-1 moves 1 time-limit 1")
    assert "Without mic-1" in shown
    assert Planner(store).get_current_deployment().based_on == 1
