import io

import pytest
from rich.console import Console

from sensordeploy import InputError, Tasking, assign
from sensordeploy.views.allocation_plot import plot_allocation
from sensordeploy.views.allocation_report import show_allocation

TASKING = Tasking(
    [
        {"id": "gate", "x": 0, "y": 0, "demand": 0.5, "budget": 3},
        {"id": "yard", "x": 25, "y": 0, "demand": 1, "threshold": 0.75},
    ],
    [{"x": 1, "y": 0, "cost": 2, "heading": 270, "fieldOfView": 60}],
    fusion="independent",
)


def test_the_report_shows_the_capped_models_fields_in_80_columns():
    console = Console(file=io.StringIO(), width=80)
    show_allocation(console, assign(TASKING))
    lines = [line.split() for line in console.file.getvalue().splitlines()]
    assert lines[0] == ["Mission", "Demand", "Utility", "Met", "Threshold", "Cost", "Profit", "Sensors"]
    assert lines[2] == ["gate", "0.5", "0.984", "100%", "2", "of", "3", "1", "0"]
    assert "75.0%" in lines[3]
    assert "capped model, independent fusion: OPTIMAL" in console.file.getvalue()


def test_the_plot_shows_footprints_and_missed_thresholds(tmp_path):
    plot_allocation(assign(TASKING), str(tmp_path / "a.svg"), TASKING)
    picture = (tmp_path / "a.svg").read_text()
    assert all(words in picture for words in ("footprint", "threshold not reached", "capped model"))


@pytest.mark.parametrize(
    ("tasking", "name", "cause"), [(TASKING, "a.txt", ".png"), (Tasking(), "a.png", "NONE")]
)
def test_what_cannot_be_drawn_is_refused(tmp_path, tasking, name, cause):
    with pytest.raises(InputError, match=cause):
        plot_allocation(assign(tasking), tmp_path / name, tasking)
