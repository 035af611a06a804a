import pytest

from sensordeploy import InputError, InputWarning
from sensordeploy.files.elevation.reading import read_elevation
from tests.files.elevation.rasters import scenario

GRID = "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 10\nNODATA_value -1\n1 2 -1\n4 5.5 6\n"
PLAN = scenario((0, 0, 30, 20), None)

SPELLINGS = {
    "plain": GRID,
    "byte-order mark": GRID.encode("utf-8-sig"),
    "UTF-16": GRID.replace("\n", "\r\n").encode("utf-16"),
    "blank lines and tabs": "\n" + GRID.replace("\n", " \n\n ").replace(" ", "\t"),
    "capitals": GRID.upper(),
    "decimal commas": GRID.replace(".", ","),
    "centres": GRID.replace("corner 0", "center 5"),
    "one line of heights": GRID.replace("2 -1\n", "2 nan "),
}


@pytest.mark.parametrize("text", SPELLINGS.values(), ids=SPELLINGS)
def test_every_spelling_gives_the_same_ground(write, text):
    with pytest.warns(InputWarning, match="voids"):
        elevation = read_elevation(write("hills.txt", text), PLAN)
    assert (elevation.heights, elevation.x_min, elevation.y_max) == ("1 2 NaN\n4 5.5 6", 0, 20)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("5.5", "5.S", 'line 8 holds "5.S"'),
        ("4 5.5 6", "4,5.5,6", 'line 8 holds "4,5.5,6"'),
        ("1 2", "1", "holds 5 heights; expected 6"),
        ("1 2", "1 2 3", "holds 7 heights; expected 6"),
        ("nrows 2\n", "", "gives no size"),
        ("cellsize 10", "cellsize ten", 'line 5 holds "ten"'),
        ("cellsize 10", "cellsize 0", "a cell size above 0"),
    ],
)
def test_a_slip_is_never_read_as_a_height(write, old, new, complaint):
    with pytest.raises(InputError, match=complaint):
        read_elevation(write("hills.asc", GRID.replace(old, new)), PLAN)
