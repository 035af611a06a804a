import csv

import pytest

from sensordeploy import InputError
from sensordeploy.model.plan import Deployment
from sensordeploy.schema.status import Status
from sensordeploy.views.curve_plot import write_curve
from tests.drawn_plans import plan, planned, sensor
from tests.scenarios import box

PLAN = plan(
    [planned(box("V", width=100, height=10), 0.8)],
    [
        sensor("=small", 70, 5, 100, sees=(60, 0, 80, 10), cost=2),
        sensor("large", 0, 5, 100, sees=(0, 0, 60, 10)),
    ],
    goal="cheapest",
    target=0.75,
    target_met=True,
    budget=4,
    cost=3,
)


def test_the_table_has_a_row_for_each_step_and_names_stay_text(tmp_path):
    write_curve(str(tmp_path / "curve.csv"), PLAN)
    rows = list(csv.DictReader((tmp_path / "curve.csv").read_text().splitlines()))
    assert [(row["sensors"], row["sensor"], float(row["cost"])) for row in rows] == [
        ("0", "", 0),
        ("1", "large", 1),
        ("2", "'=small", 3),
    ]
    assert [float(row["coveredShare"]) for row in rows] == pytest.approx([0, 0.6, 0.8], abs=0.002)
    assert [float(row["gainedArea"]) for row in rows] == pytest.approx([0, 600, 200], abs=2)


def test_the_plot_marks_the_target_and_the_budget(tmp_path):
    write_curve(tmp_path / "curve.svg", PLAN)
    picture = (tmp_path / "curve.svg").read_text()
    assert all(
        f"<!-- {text} -->" in picture for text in ("target 75%", "budget", "80.0%", "cost, best first")
    )


def test_what_cannot_be_drawn_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"ends in \.png, \.svg, \.pdf, \.csv"):
        write_curve(tmp_path / "curve.xlsx", PLAN)
    with pytest.raises(InputError, match="INFEASIBLE, so there is no plan"):
        write_curve(tmp_path / "curve.csv", Deployment(status=Status.INFEASIBLE))
    assert list(tmp_path.iterdir()) == []
