import re
import sys
import zipfile
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sensordeploy import InputError
from sensordeploy.files.elevation.reading import read_elevation
from sensordeploy.geometry.elevation import heights_of
from tests.files.elevation.rasters import SCRIPT, level_bytes, scenario

PLAN = scenario((-4, -4, 4, 4), None)


def test_a_level_lies_round_the_origin_with_its_first_row_south_and_needs_no_extra(write, monkeypatch):
    monkeypatch.setitem(sys.modules, "rasterio", None)
    elevation = read_elevation(write("server.zip", level_bytes()), PLAN)
    assert elevation.heights == "3 3.5 4\n1.5 2 2.5\n0 0.5 1"
    assert (elevation.x_min, elevation.y_max, elevation.crs) == (-6, 6, None)


def test_a_real_levels_gameplay_objects_stand_on_its_ground(outside_data):
    path = outside_data / "hills" / "bf2-level-server.zip"
    script = zipfile.ZipFile(path).read("GameModes/gpm_cq/64/GamePlayObjects.con").decode("latin-1")
    x, up, z = np.array(re.findall(r"absolutePosition (\S+)/(\S+)/(\S+)", script), float).T
    heights = heights_of(read_elevation(path, scenario((-1024, -1024, 1024, 1024), None)))
    ground = heights[np.rint((1024 - z) / 2).astype(int), np.rint((1024 + x) / 2).astype(int)]
    assert np.median(np.abs(up - ground)) < 1


def test_zones_with_a_system_are_not_on_a_level(write):
    with pytest.raises(InputError, match="a level is a flat map"):
        read_elevation(write("server.zip", level_bytes()), scenario((1, 1, 2, 2), "EPSG:4326"))


@pytest.mark.parametrize(
    ("parts", "complaint"),
    [
        ({"heights": b"\0" * 17}, "holds 17 bytes; expected 3 × 3"),
        ({"script": SCRIPT.replace("4/0.5/4", "4/nan/4")}, 'setScale "4/nan/4"'),
        ({"script": SCRIPT.replace(" 0 0", " 0 1")}, "no setSize"),
        ({"script": SCRIPT.replace("Primary", "Other")}, 'holds no "heightmapother.raw"'),
        ({"script": SCRIPT + " " * 2**20}, "unpacks too large"),
        ({"method": zipfile.ZIP_BZIP2}, "expected deflate"),
    ],
)
def test_a_bad_level_is_refused(write, parts, complaint):
    with pytest.raises(InputError, match=complaint):
        read_elevation(write("server.zip", level_bytes(**parts)), PLAN)


def spliced(whole, pieces):
    return st.builds(
        lambda at, length, piece: whole[:at] + piece + whole[at + length :],
        st.integers(0, len(whole)),
        st.integers(0, 4),
        pieces,
    )


@given(
    spliced(level_bytes(), st.binary(max_size=4))
    | spliced(SCRIPT, st.text("0123456789-./e \n\0", max_size=4)).map(level_bytes)
)
def test_a_damaged_level_is_read_or_refused(tmp_path, data):
    (tmp_path / "server.zip").write_bytes(data)
    with suppress(InputError):
        assert np.isfinite(heights_of(read_elevation(tmp_path / "server.zip", PLAN))).all()
