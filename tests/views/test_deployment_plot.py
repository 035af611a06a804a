import numpy as np
import pytest
import shapely
from lxml import etree
from matplotlib import colors, image

from sensordeploy import Scenario, Sensor, deploy
from sensordeploy.views import palette
from sensordeploy.views.deployment_plot import plot_deployment
from tests.drawn_plans import plan, sensor
from tests.scenarios import box, one_sensor


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")])
def test_each_format(tmp_path, suffix, start):
    plot_deployment(deploy(one_sensor()), tmp_path / f"plan.{suffix}")
    assert (tmp_path / f"plan.{suffix}").read_bytes().startswith(start)


def test_only_blind_ground_is_shaded(tmp_path):
    def shaded(radius):
        plot_deployment(deploy(Scenario([box("A")], [Sensor("A", radius)])), tmp_path / "plan.png")
        pixels = image.imread(tmp_path / "plan.png")[..., :3]
        red, green, _ = colors.to_rgb(palette.BLIND)
        return np.mean(pixels[..., 0] - pixels[..., 1] > (red - green) / 3)

    assert shaded(10) > 2 * shaded(32) > 0.1
    assert shaded(50) < 0.001


def test_names_are_neither_markup_nor_mathematics(tmp_path):
    name = r"$\frac{<b>$"
    deployment = deploy(Scenario([box("$_^$", id=name)], [Sensor("$_^$", 32, id=name)]))
    plot_deployment(deployment, tmp_path / "plan.svg")
    picture = etree.parse(tmp_path / "plan.svg")
    assert picture.find(".//{*}b") is None
    assert "frac" in (tmp_path / "plan.svg").read_text()


def test_footprints_obstacles_and_missing_redundancy_each_take_their_ground(tmp_path):
    zone = box("V", width=100)
    sensors = [sensor("a", 0, 0, 200, sees=(0, 0, 60, 100)), sensor("b", 0, 0, 200, sees=(0, 0, 20, 100))]
    scenario = Scenario([zone], obstacles=[{"outline": shapely.box(90, 0, 100, 100).wkt}])
    plot_deployment(plan([zone], sensors, redundancy=2), tmp_path / "plan.png", scenario)

    pixels = image.imread(tmp_path / "plan.png")[..., :3]
    too_few, blind, obstacle = (
        np.isclose(pixels, colors.to_rgb(ink), atol=0.01).all(axis=-1).sum()
        for ink in (palette.TOO_FEW, palette.BLIND, palette.OBSTACLE)
    )
    assert (too_few / obstacle, blind / obstacle) == pytest.approx((4, 3), rel=0.07)


def test_the_legend_names_all_that_the_scenario_adds(tmp_path):
    zone, area = box("V", width=100), shapely.box(10, 10, 30, 30).wkt
    edges = {"xMin": 0, "yMin": 0, "xMax": 100, "yMax": 100}
    scenario = Scenario(
        [zone],
        elevation=edges | {"rows": 2, "columns": 2, "heights": "0 9 NaN 30"},
        sites=[{"x": 5, "y": 5}, {"outline": area}, {"outline": "LINESTRING (0 50, 100 50)"}],
        keep_out=[{"outline": area}],
    )
    sensors = [
        sensor("eye", 5, 5, field_of_view=90, heading=45),
        sensor("old", 9, 9, assigned=False, standing=True),
    ]
    plot_deployment(plan([zone], sensors), tmp_path / "plan.svg", scenario)
    picture = (tmp_path / "plan.svg").read_text()
    for name in ("site", "sites", "keep out", "heading", "already stands"):
        assert f"<!-- {name} -->" in picture
    assert "<image" in picture


def test_a_plan_without_sensors_is_drawn(tmp_path):
    plot_deployment(plan([box("V")], []), str(tmp_path / "plan.png"))
    assert (tmp_path / "plan.png").read_bytes().startswith(b"\x89PNG")
