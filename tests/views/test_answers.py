import pytest

from sensordeploy.schema.status import Status
from sensordeploy.views.answers import answer, asks_more_than_area, assurance, method, scope_of_proof, verdict
from tests.drawn_plans import plan, planned, sensor
from tests.scenarios import box

FIELD = [planned(box("V", width=100), 0.951)]
CHEAPEST = {"goal": "cheapest", "target": 0.95, "target_met": True, "cost": 3, "cost_bound": 1.2}


def stock(name="tower", **more):
    return [sensor(f"{name}-{n}", *[n, n] * (n <= 3), **more) for n in range(1, 6)]


@pytest.mark.parametrize(
    ("sensors", "options", "expected"),
    [
        (stock(), {}, "3 of 5 towers see 95.1% of 10,000 m²."),
        (stock("north"), {}, "3 of 5 sensors see 95.1% of 10,000 m²."),
        (stock(), CHEAPEST, "3 of 5 towers see 95.1%; no plan that reaches 95% has fewer than 2."),
        (
            stock(),
            CHEAPEST | {"status": Status.OPTIMAL, "cost_bound": 3},
            "3 of 5 towers see 95.1%; no plan that reaches 95% has fewer.",
        ),
        (
            stock(cost=250),
            CHEAPEST | {"cost": 750, "cost_bound": 500},
            "3 of 5 towers see 95.1%, at a cost of 750; no plan that reaches 95% has fewer than 2.",
        ),
        (
            [*stock(), sensor("drone", cost=9)],
            CHEAPEST | {"cost_bound": 2.499},
            "3 of 6 sensors see 95.1%, at a cost of 3; no plan that reaches 95% costs less than 2.49.",
        ),
        (
            stock(),
            CHEAPEST | {"target": 0.99, "target_met": False, "budget": 3.5},
            "3 of 5 towers see 95.1%, for 3 of a budget of 3.5, short of 99%.",
        ),
        (stock(), CHEAPEST | {"cost_bound": 1}, "3 of 5 towers see 95.1%, which reaches 95%."),
        (stock(), CHEAPEST | {"based_on": 4}, "3 of 5 towers see 95.1%, which reaches 95%."),
        (
            [sensor("tower"), sensor("mast", 1, 1, standing=True)],
            {},
            "1 standing mast alone sees 95.1% of 10,000 m².",
        ),
        (stock(), {"redundancy": 3}, "3 of 5 towers see 95.1% of 10,000 m² at least 3 times."),
        (
            [*stock(), sensor("old", 1, 1, standing=True)],
            {},
            "3 of 5 towers and 1 that already stands see 95.1% of 10,000 m².",
        ),
        ([sensor("mast", 1, 1, standing=True)], {}, "1 standing mast sees 95.1% of 10,000 m²."),
    ],
)
def test_the_answer_is_in_the_askers_words(sensors, options, expected):
    assert answer(plan(FIELD, sensors, **options)) == expected


def test_fairest_names_the_worst_zone():
    zones = [planned(box("A", id="mill"), 0.8), planned(box("A", id="ford"), 0.6)]
    expected = "3 of 5 mics hear 70.0%; the worst zone, ford, has 60.0%."
    assert answer(plan(zones, stock("mic"), goal="fairest")) == expected


def test_the_released_question_needs_no_further_answer():
    assert not asks_more_than_area(plan(FIELD, stock(), cost=3))
    assert asks_more_than_area(plan(FIELD, stock(), cost=3, budget=3))


@pytest.mark.parametrize("priorities", [(1, 1), (1, 3)])
def test_a_bound_of_all_the_ground_is_not_shown(priorities):
    zones = [planned(box("V", id=f"z{n}", width=100, priority=p), 0.9) for n, p in enumerate(priorities)]
    everything = 10_000 * sum(priorities)
    loose = plan(zones, [], objective=0.9 * everything, bound=everything, stopped_by=None)
    assert "bound" not in method(loose)
    assert not list(assurance(loose))
    tight = plan(zones, [], objective=0.9 * everything, bound=0.95 * everything, stopped_by=None)
    assert method(tight).endswith(f"bound {0.95 * everything:,.0f}")
    assert len(list(assurance(tight))) == 1


def test_a_replans_proof_does_not_speak_of_moves():
    replanned = plan(FIELD, stock(), status=Status.OPTIMAL, based_on=4, stopped_by="proof")
    assert verdict(replanned) == "the best plan that builds on deployment 4"
    assert scope_of_proof(replanned) == "It is proved best only among plans that build on deployment 4."


def test_an_edit_and_a_proof_with_pins_claim_no_more_than_they_are():
    assert verdict(plan(FIELD, stock(), based_on=4, stopped_by=None)) == "edited by hand"
    pinned = sensor("mast", 1, 1, pinned=True)
    assert "pinned sensors where" in scope_of_proof(plan(FIELD, [*stock(), pinned], status=Status.OPTIMAL))
    assert scope_of_proof(plan(FIELD, [pinned], status=Status.OPTIMAL)).startswith("No place was chosen")


def test_the_status_and_the_bound_are_put_plainly():
    assert verdict(plan(FIELD, [])) == "the best plan found"
    assert verdict(plan(FIELD, [], status=Status.OPTIMAL, layout="grid")) == "the best plan on the grid"
    assert verdict(plan(FIELD, [], status=Status.OPTIMAL, **CHEAPEST)) == "the cheapest plan possible"
    assert verdict(plan(FIELD, [], target_met=False)) == "misses its target"
    bound, stop = assurance(plan(FIELD, [], bound=9701, stopped_by="timeLimit"))
    assert bound == "No plan covers more than 97.1%."
    assert "time limit" in stop
    weighted = plan([box("V", priority=2), box("V", id="b")], [], objective=100, bound=104)
    assert list(assurance(weighted)) == ["No plan is more than 4% better."]
