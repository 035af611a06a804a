import io
from dataclasses import dataclass
from typing import Annotated

import shapely
from rich.console import Console

from sensordeploy import Scenario, Zone
from sensordeploy.model.features import Obstacle
from sensordeploy.model.plan import PlannedSensor
from sensordeploy.schema import rules
from sensordeploy.schema.declarations import Field
from sensordeploy.views import sensor_facts
from sensordeploy.views.deployment_report import show_deployment
from sensordeploy.views.terminal_map import terminal_map
from tests.drawn_plans import plan, sensor
from tests.scenarios import box

FIELD = box("V", width=20, height=2)


def shown(deployment, width=120, **options):
    console = Console(file=io.StringIO(), width=width, markup=False)
    show_deployment(console, deployment, **options)
    return [" ".join(line.split()) for line in console.file.getvalue().splitlines()]


def test_the_table_gives_headings_and_the_place_of_an_unused_standing_sensor():
    camera = sensor("camera", 1, 1, height=2, field_of_view=90, heading=47.26)
    lines = shown(plan([FIELD], [camera, sensor("old", 90, 80, assigned=False, standing=True)]))
    assert lines[0] == "Sensor Has Radius Zone x y Enabled Standing Field of view Heading"
    assert lines[2:4] == ["camera VIDEO 10 field 1 1 VIDEO 90° 47.3°", "old VIDEO 10 unused 90 80 yes"]


def test_a_narrow_table_says_once_what_each_kind_shares_and_folds_no_value():
    cameras = [sensor(f"camera-{n}", n, 1, height=6, field_of_view=90, heading=10 * n) for n in (1, 2)]
    deployment = plan([FIELD], [*cameras, sensor("mast", 3, 1, 30, standing=True)])
    lines = shown(deployment, width=78)
    assert lines[2] == "camera-1 field 1 1 10°"
    assert lines[5:7] == [
        "camera: has VIDEO, radius 10, enabled VIDEO, height 6 m, field of view 90°",
        "mast: has VIDEO, radius 30, enabled VIDEO, standing",
    ]
    assert {"camera-1 field 1 1", "camera-1 10°"} <= set(shown(deployment, width=24))


def test_a_newly_declared_field_gets_a_column(monkeypatch):
    @dataclass(frozen=True, kw_only=True)
    class Newer(PlannedSensor):
        cable_length: Annotated[float | None, Field(rules.LENGTH, "To the socket.", revision=2)] = None

    monkeypatch.setattr(sensor_facts, "PlannedSensor", Newer)
    lines = shown(plan([FIELD], [Newer(**vars(sensor("camera", 1, 1)), cable_length=25)]))
    assert lines[0].endswith("Enabled Cable length")
    assert lines[2].endswith("VIDEO 25 m")


def test_mgrs_comes_on_request():
    zone = box("V", 500_000, 5_000_000, width=100)
    deployment = plan([zone], [sensor("mast", 500_010.5, 5_000_020.5)], crs="EPSG:32632")
    assert shown(deployment, mgrs=True)[2].endswith("32TNR0001000020")
    assert "MGRS" not in shown(deployment)[0]


def test_of_a_large_stock_those_in_use_are_listed_first():
    lines = shown(plan([FIELD], [*(sensor(f"spare-{n}") for n in range(50)), sensor("used", 1, 1)]))
    assert lines[2].startswith("used ")


def test_the_answer_follows_the_released_lines():
    options = {
        "goal": "cheapest",
        "target": 0.5,
        "target_met": True,
        "cost_bound": 1,
        "stopped_by": "convergence",
    }
    assert shown(plan([FIELD], [sensor("tower", 1, 1)], **options))[-5:] == [
        "Plan (not stored): FEASIBLE",
        "1 of 1 sensor in use; 50.0% of 40 m² covered",
        "siting layout; objective 20",
        "1 of 1 tower sees 50.0%, which reaches 50%.",
        "The search stopped when it found nothing better.",
    ]


def test_the_map_shows_footprints_headings_obstacles_and_too_few_sensors():
    sensors = [
        sensor("a", 0.5, 1, radius=50, sees=(0, 0, 10, 2), field_of_view=90, heading=90),
        sensor("b", 1.5, 1, radius=50, sees=(0, 0, 6, 2)),
    ]
    scenario = Scenario([FIELD], obstacles=[Obstacle(shapely.box(14, 0, 17, 2))])
    drawn = terminal_map(plan([FIELD], sensors, redundancy=2), 20, scenario).plain
    assert drawn.splitlines()[0] == "→+▓▓▓▓::::....///..."
    assert ": too few sensors" in drawn


def test_a_road_narrower_than_a_character_is_drawn_unbroken():
    road = Zone("V", outline="LINESTRING (0 0, 1000 300)", width=2)
    rows = terminal_map(plan([road], []), 40).plain.splitlines()[:-1]
    assert all("." in column for column in zip(*rows, strict=True))
