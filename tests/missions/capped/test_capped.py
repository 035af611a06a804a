"""The capped model, against brute force in exact fractions."""

import itertools
import math
import threading
from dataclasses import replace

import numpy as np
import pytest

from sensordeploy import InputError, Status, Tasking, assign
from sensordeploy.missions.capped.bundles import best_bundles
from sensordeploy.missions.capped.search import CappedSearch
from sensordeploy.missions.formulation import formulate
from sensordeploy.missions.incumbent import Incumbent
from sensordeploy.missions.simulator import RandomField
from tests.missions.oracle import FAMILIES, Glances, capped_tasking, offering, optimum, served, worth

HERE = {"x": 0, "y": 0}


@pytest.mark.parametrize("family", FAMILIES)
def test_with_every_mix_of_options_it_proves_the_optimum_and_holds_no_spare_sensor(family):
    for seed in range(48):
        tasking = capped_tasking(family, seed, algorithm="best" if seed < 32 else "ilp")
        allocation = assign(tasking)
        most = optimum(tasking)
        assert (allocation.status, allocation.stopped_by) == (Status.OPTIMAL, "proof"), seed
        assert allocation.profit == pytest.approx(most, rel=1e-9), seed
        assert (earned := worth(tasking, allocation.assignments)) == pytest.approx(most, rel=1e-9), seed
        for spared in allocation.assignments:
            assert worth(tasking, [each for each in allocation.assignments if each != spared]) < earned, seed


def worthwhile_problems(family):
    for seed in range(32):
        tasking = capped_tasking(family, seed)
        problem = formulate(tasking)
        if problem.worthwhile().any():
            yield tasking, problem.only(np.flatnonzero(problem.worthwhile()))


@pytest.mark.parametrize("family", FAMILIES)
def test_bundles_are_the_best_and_their_bounds_hold_when_cut_short(family):
    for tasking, problem in worthwhile_problems(family):
        price = problem.profit * np.random.default_rng(0).uniform(-0.3, 1.2, problem.offer_count).clip(0)
        most = np.zeros(problem.mission_count)
        for sensors in itertools.product((False, True), repeat=problem.sensor_count):
            chosen = problem.trimmed(np.array(sensors)[problem.sensor])
            most = np.maximum(most, problem.earnings(chosen) - problem.per_mission(price, chosen))
        chosen, bound = best_bundles(problem, price, 0, 10**6)
        assert problem.earnings(chosen) - problem.per_mission(price, chosen) == pytest.approx(most), tasking
        assert bound == pytest.approx(most)
        assert (best_bundles(problem, price, 0.2, 1)[1] >= most - 1e-9).all()


@pytest.mark.parametrize("family", FAMILIES)
def test_the_price_search_alone_brackets_the_optimum(family):
    for tasking, problem in itertools.islice(worthwhile_problems(family), 14):
        incumbent = Incumbent(problem)
        CappedSearch(problem, incumbent, 0, Glances(90), threading.Event()).run()
        assert (
            problem.earned(incumbent.chosen) - 1e-9 <= optimum(tasking) <= incumbent.solution().bound + 1e-9
        )


def test_a_short_price_search_of_a_field_comes_near_its_bound():
    problem = formulate(replace(RandomField().tasking(500, 100, 3), model="capped"))
    problem = problem.only(np.flatnonzero(problem.worthwhile()))
    incumbent = Incumbent(problem)
    CappedSearch(problem, incumbent, 0, Glances(300), threading.Event()).run()
    assert problem.earned(incumbent.chosen) >= 0.99 * incumbent.solution().bound


def test_a_strong_sensor_is_turned_away_by_sum_with_a_note_and_serves_in_capped():
    tasking = Tasking([HERE | {"demand": 0.25, "priority": 3}], [{"x": 2, "y": 0}])
    assert (assign(tasking).profit, "--model capped" in assign(tasking).notes[0]) == (0, True)
    assert assign(replace(tasking, model="capped")).profit == 3


def test_sum_names_capped_also_when_a_sensor_only_overshoots_what_is_left():
    assert "turned away 1 idle sensor" in assign(offering([1], [[0.7], [0.6]])).notes[0]
    assert assign(offering([1], [[0.5], [0.5], [0.6]])).notes == ()


def test_chances_join_and_meet_a_threshold_to_the_last_digit():
    def allocated(demand):
        tasking = offering([demand], [[0.1], [0.2]], model="capped", fusion="independent")
        return assign(replace(tasking, missions=[{"demand": demand, "threshold": 1}]))

    assert (allocated(0.28).profit, allocated(0.28).missions[0].utility) == (1, 0.28)
    assert allocated(math.nextafter(0.28, 1)).profit == 0


@pytest.mark.parametrize(("second", "taken"), [(0.2, 2), (0.2000000000000001, 1)])
def test_a_budget_holds_to_the_last_digit(second, taken):
    sensors = [HERE | {"cost": 0.1}, HERE | {"cost": second}]
    allocation = assign(Tasking([HERE | {"demand": 5, "budget": 0.3}], sensors))
    assert (len(served(allocation)), allocation.status) == (taken, Status.OPTIMAL)
    assert allocation.missions[0].cost <= allocation.missions[0].budget


@pytest.mark.parametrize(
    ("mission", "sensor", "options", "model"),
    [
        ({}, {}, {}, "sum"),
        ({"threshold": "50%"}, {}, {}, "capped"),
        ({"budget": 0}, {}, {}, "capped"),
        ({}, {}, {"fusion": "independent"}, "capped"),
        ({}, {"cost": 2}, {}, "capped"),
        ({}, {"cost": 2}, {"model": "smd"}, "smd"),
        ({}, {"cost": 2}, {"algorithm": "gap-fptas"}, "sum"),
    ],
)
def test_its_fields_imply_it(mission, sensor, options, model):
    assert Tasking([HERE | {"demand": 1} | mission], [HERE | sensor], **options).model == model


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"model": "sum"}, "does not apply to the sum model; expected the model capped"),
        ({"algorithm": "gap-fptas"}, "expected best or ilp, since fusion independent needs"),
        ({}, r"offers\[0\]: utility is 2; expected a chance"),
    ],
)
def test_what_cannot_go_together_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        offering([1], [[2]], fusion="independent", **options)


@pytest.mark.parametrize(
    ("mission", "sensor", "fusion", "note"),
    [
        ({"demand": 1, "budget": 0.5}, {}, "sum", "costs more than the budget of 1 mission"),
        ({"demand": 3, "threshold": 0.5}, {}, "sum", "fall short of the threshold"),
        ({"demand": 2}, {}, "independent", "at most 1"),
        ({"demand": 1}, {"cost": 3}, "sum", "no mission has a budget"),
    ],
)
def test_notes_explain_what_would_puzzle(mission, sensor, fusion, note):
    [said] = assign(Tasking([HERE | mission], [HERE | sensor], fusion=fusion)).notes
    assert note in said
