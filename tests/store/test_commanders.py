"""Several commanders on one store, in process and over SOAP."""

import json
from dataclasses import replace

import pytest

from scripts.benchmarks.commanders import race
from scripts.harness import running_service
from sensordeploy import Client, ConflictError, InputError, Planner, Replan, Scenario, Sensor, Status
from sensordeploy.deployment.replanning import solve
from sensordeploy.store.deployments import Store
from tests.scenarios import box, one_sensor
from tests.soap.envelopes import SENSOR, ZONE, compute, envelope, fault_of, post, text_of

POSTS = Scenario(
    [box("A", width=80, height=20)],
    [Sensor("A", 10, id=name, x=20 * place + 10, y=10) for place, name in enumerate("abcd")],
)


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    store = tmp_path_factory.mktemp("commanders") / "store.sqlite"
    with running_service(store) as service:
        yield store, service.url


@pytest.fixture(params=["in process", "over SOAP"])
def planner(request, served):
    """It has an empty store."""
    store, url = served
    store.unlink(missing_ok=True)
    return Planner(store) if request.param == "in process" else Client(url)


@pytest.fixture
def meanwhile(store, monkeypatch):
    """Deploys POSTS, and lets another commander act while the next replan is being worked out."""
    Planner(store).compute_deployment(POSTS)
    real, acts = solve.replan, []

    def overtaken(*arguments):
        if acts:
            acts.pop()(Planner(store))
        return real(*arguments)

    monkeypatch.setattr(solve, "replan", overtaken)
    return acts.append


def named(name, **options):
    return replace(one_sensor(**options), name=name)


def live(plan):
    return "".join(sensor.id for sensor in plan.sensors)


def test_no_acknowledged_loss_is_live_again(served):
    store, url = served
    outcome = race([Planner(store), Client(url), Planner(store), Client(url)], rounds=3)
    assert outcome.acknowledged >= 3
    assert outcome.live_again == 0


def test_if_current_stores_nothing_once_another_plan_is_current(planner):
    with pytest.raises(ConflictError, match="no plan is current"):
        planner.compute_deployment(one_sensor(if_current=1))
    planner.compute_deployment(one_sensor(if_current=0))
    planner.compute_deployment(named("Dawn", if_current=1, author="Ada"))
    for stale in (
        lambda: planner.compute_deployment(one_sensor(if_current=0)),
        lambda: planner.compute_deployment(one_sensor(if_current=1, draft=True)),
        lambda: planner.replan_deployment(Replan(lost="mic", if_current=1)),
        lambda: planner.restore_deployment(1, if_current=1, name="Dusk"),
    ):
        with pytest.raises(ConflictError, match=r"deployment 2 .Dawn. by Ada"):
            stale()
    history = [(each.id, each.name, each.current) for each in planner.list_deployments()]
    assert history == [(2, "Dawn", True), (1, None, False)]


def test_a_draft_is_current_only_once_it_is_restored(planner):
    draft = planner.compute_deployment(named("Dawn", draft=True, if_current=0, author="Ada"))
    assert (draft.id, draft.draft, planner.get_deployment(1)) == (1, True, draft)
    assert planner.list_deployments()[0].draft
    assert planner.get_current_deployment().status is Status.NONE
    assert planner.get_scenario(1) == named("Dawn")
    restored = planner.restore_deployment(1, if_current=0, name="Dusk")
    assert restored == replace(draft, draft=False, name="Dusk")
    assert planner.get_current_deployment() == planner.get_deployment(1) == restored


def test_removal_takes_all_or_none_and_frees_no_id(planner):
    for draft in (False, False, True):
        planner.compute_deployment(one_sensor(draft=draft))
    for ids, message in ([1, 2], "2 is the current one"), ([1, 9], "no such"), ([], "at least one"):
        with pytest.raises(InputError, match=message):
            planner.remove_deployments(ids)
    assert planner.remove_deployments([3, 1, 3]) == 2
    with pytest.raises(InputError, match="was removed"):
        planner.get_deployment(3)
    assert planner.compute_deployment(one_sensor()).id == 4
    assert [each.id for each in planner.list_deployments()] == [4, 2]


@pytest.mark.parametrize(("theirs", "left"), [("b", "cd"), ("a", "bcd")])
def test_an_overtaken_replan_is_done_again_on_the_newer_plan(store, meanwhile, theirs, left):
    meanwhile(lambda other: other.replan_deployment(Replan(lost=theirs, name="Theirs")))
    plan = Planner(store).replan_deployment(Replan(lost="a"))
    assert (plan.id, plan.based_on, plan.name, live(plan)) == (3, 2, None, left)
    assert Planner(store).get_scenario(3).name is None


def test_a_replan_finds_its_descendant_through_removed_plans(store, meanwhile):
    def busy(other):
        for name in "bc":
            other.replan_deployment(Replan(lost=name))
        other.remove_deployments([1, 2])

    meanwhile(busy)
    assert live(Planner(store).replan_deployment(Replan(lost="a"))) == "d"


@pytest.mark.parametrize(
    ("act", "options"),
    [
        (lambda other: other.compute_deployment(POSTS), {}),
        (lambda other: other.restore_deployment(1), {}),
        (lambda other: other.replan_deployment(Replan(lost="c")), {"if_current": 2}),
        (
            lambda other: other.replan_deployment(Replan(sensors=[Sensor("A", 9, id="e", x=1, y=1)])),
            {"sensors": [Sensor("A", 9, id="e", x=70, y=1)]},
        ),
    ],
)
def test_an_overtaken_replan_is_otherwise_a_conflict(store, meanwhile, act, options):
    planner, theirs = Planner(store), []
    planner.replan_deployment(Replan(lost="d"))
    meanwhile(lambda other: theirs.append(act(other)))
    with pytest.raises(ConflictError) as raised:
        planner.replan_deployment(Replan(lost="a", **options))
    assert f"now deployment {theirs[0].id}" in str(raised.value)
    assert planner.get_current_deployment() == theirs[0]
    assert len(planner.list_deployments()) == max(2, theirs[0].id)


def test_the_command_is_done_again_when_it_also_writes_a_file(sensordeploy, meanwhile):
    meanwhile(lambda other: other.replan_deployment(Replan(lost="b")))
    result = sensordeploy("replan", "--lost", "a", "--json", "--output", "plan.csv", "--author", "Ada")
    plan = json.loads(result.stdout)
    assert ([each["id"] for each in plan["sensors"]], plan["author"]) == (["c", "d"], "Ada")
    assert sensordeploy("restore", 1, "--if-current", 2).exit_code == 1
    assert sensordeploy("remove", 3).exit_code == 2
    assert sensordeploy("remove", 1, 2).stdout == "Removed 2 deployments.\n"


def test_a_conflict_has_a_fault_code_of_its_own(served):
    reply = post(served[1], compute(f"{ZONE}{SENSOR}<ifCurrent>99</ifCurrent>"))
    assert fault_of(reply.content)[0] == "Client.Conflict"


def test_revision_2_is_told_what_it_cannot_see(served):
    store, url = served
    plan = Planner(store).compute_deployment(one_sensor(draft=True, author="Ada"))
    with_slope = Store(store).add(one_sensor(max_slope=20), replace(plan, draft=False))

    def ask(operation, id):
        return post(url, envelope(operation, f"<id>{id}</id><revision>2</revision>")).content

    assert text_of(ask("getDeployment", plan.id), "author") is None
    assert b"only a draft" in ask("getDeployment", plan.id)
    assert b"getScenario" not in ask("getDeployment", plan.id)
    assert text_of(ask("getScenario", with_slope.id), "maxSlope") is None
    assert b"planned with maxSlope" in ask("getDeployment", with_slope.id)
