import numpy as np
import pytest
from lxml import etree
from matplotlib import colors, image

from sensordeploy import Scenario, Sensor, deploy
from sensordeploy.views import palette
from sensordeploy.views.deployment_plot import plot_deployment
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
    plan = deploy(Scenario([box("$_^$", id=name)], [Sensor("$_^$", 32)]))
    plot_deployment(plan, tmp_path / "plan.svg")
    picture = etree.parse(tmp_path / "plan.svg")
    assert picture.find(".//{*}b") is None
    assert "frac" in (tmp_path / "plan.svg").read_text()
