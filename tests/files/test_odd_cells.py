"""Prices, compass points and odd cells in tables, and the warnings of what was left out."""

import pytest

from sensordeploy import InputError, InputWarning, read_scenario
from sensordeploy.files.scenarios import read_sensors
from sensordeploy.files.spreadsheet import csv_bytes

pytestmark = pytest.mark.filterwarnings("error::sensordeploy.InputWarning")


@pytest.fixture
def stock(write):
    def table(heading, *cells):
        rows = [f's{number},V,50,"{cell}"' for number, cell in enumerate(cells)]
        return write("stock.csv", "\n".join([f"id,capabilities,radius,{heading}", *rows]))

    return table


@pytest.fixture
def lawn(write):
    return write("lawn.csv", "id,needs,xMin,yMin,xMax,yMax\nlawn,V,0,0,80,80")


@pytest.mark.parametrize(
    ("heading", "cells", "field", "expected"),
    [
        ("cost", ["$75", "$1,250", "US$ 1,250.50", "75 USD", "9"], "cost", [75, 1250, 1250.5, 75, 9]),
        ("Price", ["75 €", "1.250 €", "EUR 1.250,50", "1 250,- €"], "cost", [75, 1250, 1250.5, 1250]),
        ("Unit price (CAD)", ["75", "$80"], "cost", [75, 80]),
        ("cost_gbp", ["£75"], "cost", [75]),
        ("heading", ["10", "NE", "south-west", "nnw", "-"], "heading", [10, 45, 225, 337.5, None]),
        ("camera:direction", ["W"], "heading", [270]),
        ("Direction", ["North", "95°"], "heading", [0, 95]),
        ("fov", ["70", "N/A", "unknown"], "field_of_view", [70, 360, 360]),
        ("count", ["3", "-"], "count", [3, 1]),
        ("Height (m AGL)", ["12"], "height", [12]),
        ("Height above ground (ft)", ["100"], "height", [30.48]),
        ("height_agl_m", ["12"], "height", [12]),
        ("height", ["12 m AGL", "100ft agl", "8mAGL"], "height", [12, 30.48, 8]),
    ],
)
def test_cells_are_read_as_people_write_them(stock, heading, cells, field, expected):
    assert [getattr(each, field) for each in read_sensors(stock(heading, *cells), None)] == expected


def test_a_flag_serves_a_cell_that_says_it_has_no_value(stock):
    assert [each.height for each in read_sensors(stock("height", "9", "n/a"), None, height=4)] == [9, 4]


@pytest.mark.parametrize(
    ("heading", "cells", "error"),
    [
        ("fov", ["70", "wide"], 'row 3: .*"wide".*--column fieldOfView='),
        ("heading", ["999", "NE"], "row 2: .*999"),
        ("cost", ["$75", "80 €"], "row 3: .*one currency"),
        ("cost", ["75 CAD", "80 USD"], "row 3: .*one currency"),
        ("cost", ["1,250"], "row 2: .*ambiguous"),
    ],
)
def test_a_stray_cell_is_an_error_with_its_row(stock, heading, cells, error):
    with pytest.raises(InputError, match=error):
        read_sensors(stock(heading, *cells), None)


@pytest.mark.parametrize(("heading", "cells"), [("height", ["tall", "n/a"]), ("Height (m ASL)", ["410"])])
def test_a_column_with_nothing_readable_is_ignored(stock, heading, cells):
    with pytest.warns(InputWarning, match="ignored"):
        assert read_sensors(stock(heading, *cells), None)[0].height == 2


@pytest.mark.parametrize("delimiter", ",;\t")
def test_spaces_in_headings_and_degrees_do_not_split_a_table(write, delimiter):
    text = "Name|GPS Latitude|GPS Longitude\nhut|S 12° 30.000'|W 8° 15.000'".replace("|", delimiter)
    (hut,) = read_sensors(write("huts.csv", text), "EPSG:4326", capabilities="V", radius=9)
    assert (hut.x, hut.y) == (-8.25, -12.5)


def test_guarded_names_read_back(tmp_path):
    names = ["gate;-1", "gate;'-1", "=a; =b", "a;'b", "a;''@b"]
    (tmp_path / "plan.csv").write_bytes(csv_bytes(["id", "radius"], [{"id": n, "radius": 5} for n in names]))
    assert b";-" not in (tmp_path / "plan.csv").read_bytes()
    assert [each.id for each in read_sensors(tmp_path / "plan.csv", None, capabilities="V")] == names


@pytest.mark.parametrize(
    ("column", "flags", "warning", "cure"),
    [
        (["count", 9], {"budget": 500}, "budget of 500 only counts sensors", {"cost": 1}),
        (["cost", 300, "n/a"], {}, r'cost is 1.*\("s1"\)', {"cost": 40}),
        (["heading", 90], {}, "all round", {"field_of_view": 60}),
        (["count", 1], {"width": 30}, "--site-width", {"width": None}),
    ],
)
def test_what_is_left_out_or_unused_is_told(lawn, stock, column, flags, warning, cure):
    with pytest.warns(InputWarning, match=warning):
        read_scenario(zones=lawn, sensors=stock(*column), **flags)
    read_scenario(zones=lawn, sensors=stock(*column), **flags | cure)


def shed(west):
    return f'"POLYGON (({west} 0, {west + 9} 0, {west} 9, {west} 0))"'


def test_an_obstacle_of_no_height_is_told(lawn, write):
    with pytest.warns(InputWarning, match="height of 0.*1 obstacle"):
        read_scenario(zones=lawn, obstacles=write("sheds.csv", f"outline,height\n{shed(5)},0\n{shed(30)},4"))


@pytest.mark.parametrize("flag", ["obstacles", "sites", "keep_out"])
def test_a_list_that_lies_wholly_elsewhere_is_told(lawn, stock, write, flag):
    given = {"zones": lawn, "sensors": stock("count", 1)}
    with pytest.warns(InputWarning, match="all lie out of the sensors' reach, about 20 km"):
        read_scenario(**given, **{flag: write("far.csv", f"outline\n{shed(20_000)}")})
    read_scenario(**given, **{flag: write("mixed.csv", f"outline\n{shed(20_000)}\n{shed(100)}")})
