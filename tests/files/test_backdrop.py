"""A backdrop is drawn where it lies, and refused before any plan is stored if that is elsewhere."""

import json
from pathlib import Path

import numpy as np
import pyproj
import pytest
from PIL import Image

from sensordeploy import InputError, Zone
from sensordeploy.files.backdrop import Backdrop
from sensordeploy.ground.zone_map import ZoneMap

RED, GREEN, BLUE, WHITE = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255)
QUARTERS = np.array([[RED, GREEN], [BLUE, WHITE]], np.uint8).repeat(50, axis=0).repeat(50, axis=1)
FLAT = ZoneMap([Zone("A", x_min=0, y_min=0, x_max=200, y_max=200)], None)
HERE = "2\n0\n0\n-2\n1\n199\n"
ELSEWHERE = "2\n0\n0\n-2\n9001\n199\n"


def quarters_of(backdrop, box):
    """Return the colours just off the middle of the box, from the north-west to the south-east."""
    picture = backdrop.picture(box, longer_side=100)
    return [tuple(255 * (picture[row, column, :3] > 127)) for row in (46, 53) for column in (46, 53)]


def site_picture(folder, world, name="site.png", world_name="site.pgw"):
    Image.fromarray(QUARTERS).save(folder / name)
    (folder / world_name).write_text(world)
    return folder / name


@pytest.mark.parametrize(
    ("name", "world_name"), [("site.png", "site.pgw"), ("site.jpg", "site.jgw"), ("a.jpeg", "a.wld")]
)
def test_a_world_file_places_the_picture(tmp_path, name, world_name):
    backdrop = Backdrop(site_picture(tmp_path, HERE, name, world_name), FLAT)
    assert quarters_of(backdrop, (0, 0, 200, 200)) == [RED, GREEN, BLUE, WHITE]
    opacity = backdrop.picture((100, 0, 300, 200), longer_side=100)[50, :, 3]
    assert (opacity[45], opacity[55]) == (255, 0)


def test_a_world_file_may_turn_the_picture(tmp_path):
    backdrop = Backdrop(site_picture(tmp_path, "0\n-2\n-2\n0\n199\n199\n"), FLAT)
    assert quarters_of(backdrop, (0, 0, 200, 200)) == [BLUE, RED, WHITE, GREEN]


def test_a_geotiff_is_converted_to_the_plans_system(tmp_path):
    rasterio = pytest.importorskip("rasterio")
    x, y = pyproj.Transformer.from_crs(4326, 32632, always_xy=True).transform(10, 50)
    transform = rasterio.Affine(2, 0, x - 100, 0, -2, y + 100)
    shape = {"width": 100, "height": 100, "count": 3, "dtype": "uint8"}
    with rasterio.open(tmp_path / "air.tif", "w", crs="EPSG:32632", transform=transform, **shape) as file:
        file.write(QUARTERS.transpose(2, 0, 1))
    zone_map = ZoneMap([Zone("A", x_min=9.999, y_min=49.999, x_max=10.001, y_max=50.001)], "EPSG:4326")
    backdrop = Backdrop(tmp_path / "air.tif", zone_map)
    assert quarters_of(backdrop, (-80, -80, 80, 80)) == [RED, GREEN, BLUE, WHITE]


@pytest.mark.parametrize(
    ("world", "message"),
    [
        (ELSEWHERE, "spans x 9000 to 9200, y 0 to 200, and they span x 0 to 200.*in the zones' metres"),
        ("0.001\n0\n0\n-0.001\n10\n50\n", "does not show the zones"),
        ("2\n0\n0\n", "site.pgw is no world file; expected six lines"),
        ("0\n0\n0\n0\n1\n1\n", "its pixels have no size"),
    ],
)
def test_a_wrong_world_file_is_explained(tmp_path, world, message):
    with pytest.raises(InputError, match=message):
        Backdrop(site_picture(tmp_path, world), FLAT)


def test_a_missing_world_file_and_a_damaged_picture_are_explained(tmp_path):
    with pytest.raises(InputError, match=r"expected the world file site\.pgw"):
        Backdrop(site_picture(tmp_path, HERE, world_name="other.pgw"), FLAT)
    path = site_picture(tmp_path, HERE)
    path.write_bytes(path.read_bytes()[:80])
    with pytest.raises(InputError, match="is damaged"):
        Backdrop(path, FLAT).check_readable()


@pytest.mark.parametrize(
    "command", ["deploy --example easy", "replan --lost 0", "restore 1", "edit --remove 0"]
)
@pytest.mark.parametrize("in_console", [False, True])
def test_nothing_is_stored_if_the_backdrop_lies_elsewhere(sensordeploy, tmp_path, piped, command, in_console):
    site_picture(tmp_path, ELSEWHERE)
    for _ in range(2):
        sensordeploy("deploy", "--example", "easy", "--json")
    line = f"{command} --backdrop site.png --plot plan.png"
    output = piped(line) if in_console else sensordeploy(*line.split()).output
    assert "does not show the zones" in output
    assert json.loads(sensordeploy("current", "--json").stdout)["id"] == 2


def test_the_backdrop_shows_in_a_plot_and_needs_one(sensordeploy, tmp_path):
    site_picture(tmp_path, "2\n0\n0\n-2\n-99\n119\n")
    assert "expected --plot or --report" in sensordeploy("current", "--backdrop", "site.png").output
    sensordeploy("deploy", "--example", "easy", "--backdrop", "site.png", "--plot", "plan.svg")
    assert "<image" in Path("plan.svg").read_text()
