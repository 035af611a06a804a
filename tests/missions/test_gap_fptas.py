from sensordeploy.missions import gap_fptas
from sensordeploy.missions.formulation import formulate
from sensordeploy.missions.solve import assign
from sensordeploy.numerics.deadline import Deadline
from tests.missions.oracle import offering, served


def test_a_sensor_moves_to_a_later_mission_only_for_more_profit():
    tasking = offering([2, 2], [[1, 1], [1, 1]], profits=[[5, 6], [5, 4]], algorithm="gap-fptas")
    assert served(assign(tasking)) == {0: 1, 1: 0}


def test_its_worst_case_earns_half():
    tasking = offering(
        [1, 1], [[1, 1], [1, None]], profits=[[101, 101], [100, None]], algorithm="gap-fptas", epsilon=0.001
    )
    assert assign(tasking).profit == 101  # of 201


def test_when_cut_short_it_withdraws_its_guarantee(monkeypatch):
    monkeypatch.setattr(gap_fptas, "GRACE_SECONDS", 0)
    solution = gap_fptas.gap_fptas(formulate(offering([1], [[0.6], [0.7]])), 0.01, Deadline(0))
    assert "guarantee does not hold" in solution.notes[0]


def test_bundles_a_hair_too_large_do_not_cost_the_guarantee():
    utilities, profits = [[1.0000000000000002], [0.5], [0.5000000000000001], [0.3]], [[99], [10], [9], [5]]
    assert assign(offering([1], utilities, profits=profits, algorithm="gap-fptas")).profit == 15
