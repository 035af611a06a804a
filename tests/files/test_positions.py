"""A position is read however it is written, or refused. It is never ignored."""

import mgrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sensordeploy import InputError
from sensordeploy.files.lists.angles import read_angle, read_pair
from sensordeploy.files.scenarios import read_scenario
from tests.lists import PARK_AREA, TOWER, UTM, area_of, place

pytestmark = pytest.mark.filterwarnings("ignore::sensordeploy.schema.errors.InputWarning")

EAST, NORTH = (round(each, 1) for each in place(TOWER, UTM))
REFERENCE = mgrs.MGRS().toMGRS(TOWER[1], TOWER[0])
DEGREES = "-34.5725|-58.4225"

WRITTEN = [
    ("lat|lon", "34.5725S|58.4225W"),
    ("lat|lon", "s 34.5725|w 58.4225"),
    ("lat|lon", "−34.5725°|−58.4225°"),
    ("lat|lon", "－３４．５７２５|－５８．４２２５"),
    ("lat|lon", "-34,5725|-58,4225"),
    ("lat|lon", "34°34'21\"S|58°25'21\"W"),
    ("lat|lon", "34º 34′ 21″ S|58º 25′ 21″ W"),
    ("lat|lon", "S34 34.35|W058 25.35"),
    ("lat|lon", "-34:34:21|-58:25:21"),
    ("lat|lon", "34d34m21sS|58d25m21sW"),
    ("Latitude (°S)|Longitude (°W)", "34.5725|58.4225"),
    ("Latitude (decimal degrees)|Longitude (decimal degrees)", DEGREES),
    ("Latitude (WGS84)|Longitude (WGS 84)", DEGREES),
    ("LAT_DD|LONG_DD", DEGREES),
    ("decimalLatitude|decimalLongitude", DEGREES),
    ("GPSLAT|GPSLON", DEGREES),
    ("pole_lat|pole_lng", DEGREES),
    ("Y (deg)|X (deg)", DEGREES),
    ("Lat_DD|Long_DD|Lat_DMS|Long_DMS", f"{DEGREES}|34 34 21 S|58 25 21 W"),
    ("Location", "-34.5725, -58.4225"),
    ("Location", "1 Park Road (-34.5725, -58.4225)"),
    ("Coordinates", "-34,5725; -58,4225"),
    ("Position", "58°25'21\"W 34°34'21\"S"),
    ("GPS", "34.5725S58.4225W"),
    ("Lon/Lat", "-58.4225 -34.5725"),
    ("Standort", "-34.5725,-58.4225"),
    ("the_geom", "POINT Z (-58.4225 -34.5725 25)"),
    ("geometry", f"SRID=32721;POINT({EAST} {NORTH})"),
    ("MGRS", REFERENCE),
    ("Grid ref", f"{REFERENCE[:3]} {REFERENCE[3:5]} {REFERENCE[5:10]} {REFERENCE[10:]}".lower()),
    ("UTM", f"21H {EAST}mE {NORTH}mN"),
    ("zone|easting|northing", f"21H|{EAST}|{NORTH}"),
    ("UTM zone|UTM_E|UTM_N", f"21S|{EAST}|{NORTH}"),
    ("x|y|epsg", f"{EAST}|{NORTH}|32721"),
    ("Easting (EPSG:32721)|Northing (EPSG:32721)", f"{EAST}|{NORTH}"),
    ("easting|northing|lat|lon", f"{EAST}|{NORTH}|{DEGREES}"),
    ("x|y|lat|lon", f"5644000|6173000|{DEGREES}"),
    ("x|y|lat|lon", f"||{DEGREES}"),
]


@pytest.fixture
def read(write, park):
    def read(headings, cells, **flags):
        table = write("s.csv", f"id|capabilities|radius|{headings}\ntower|V|90|{cells}\n")
        return read_scenario(**{"zones": park, "sensors": table} | flags).sensors[0]

    return read


@pytest.mark.parametrize(("headings", "cells"), WRITTEN)
def test_the_tower_stands_where_it_is_in_degrees_and_in_metres(read, headings, cells):
    in_degrees, in_metres = read(headings, cells), read(headings, cells, crs=UTM)
    assert (in_degrees.x, in_degrees.y) == pytest.approx(TOWER, abs=2e-5)
    assert (in_metres.x, in_metres.y) == pytest.approx((EAST, NORTH), abs=1.5)


@pytest.mark.parametrize(
    "headings", ["POINT_X|POINT_Y", "X Coordinate|Y Coordinate", "East|North", "posX|posY"]
)
def test_plain_coordinates_are_in_the_plans_system(read, headings):
    tower = read(headings, f"{EAST}|{NORTH}", crs=UTM)
    assert (tower.x, tower.y) == (EAST, NORTH)


def test_three_decimals_after_a_comma_are_no_thousands_in_degrees(write, park):
    table = write("s.csv", "capabilities;range;lat;lon\nV;0.2 KM;-34,572;-58,420\n")
    (tower,) = read_scenario(zones=park, sensors=table).sensors
    assert (tower.radius, tower.x, tower.y) == (200, -58.42, -34.572)


@pytest.mark.parametrize(
    ("headings", "cells", "cause"),
    [
        ("lat|lon", "34.5725W|58.4225S", "the columns may be swapped"),
        ("lat|lon", "34°61'S|58°25'W", "expected a latitude such as"),
        ("lat|lon", "-34.5N|58.4W", "expected a latitude such as"),
        ("lat|lon", "-134.5|-58.4", "latitude beyond 90"),
        ("lat|lon", "-34.5|", "x is missing"),
        ("Lat_DD|Long_DD", "unknown|unknown", 'Long_DD is "unknown"'),
        ("Lat_DD", "-34.5", "half a position"),
        ("Location", "-34.5725, -58.4Z25", 'Location is "-34.5725'),
        ("MGRS", "21H UB 123 45", "expected an MGRS reference"),
        ("MGRS", "21H ZZ 12345 12345", "expected an MGRS reference"),
        ("Grid ref", "TQ 123 456", "expected a position such as"),
        ("WKT", "LINESTRING (-58 -34, -58.1 -34)", "expected a point"),
        ("WKT", "POINT (-58,42 -34,57)", "expected a point"),
        ("easting|northing", f"{EAST}|{NORTH}", "give their system as crs"),
        ("UTM zone|easting|northing", f"21|{EAST}|{NORTH}", "with its band or hemisphere"),
        ("start_lat|start_lon|end_lat|end_lon", f"{DEGREES}|-34.57|-58.41", "both give"),
        ("Lat_Deg|Lat_Min|Lon_Deg|Lon_Min", "-34|34.35|-58|25.35", "holds a part of the latitude"),
        ("Breite|Laenge", DEGREES, '--column lon="Laenge" --column lat="Breite"'),
    ],
)
def test_what_looks_like_a_position_and_cannot_be_read_is_an_error(read, headings, cells, cause):
    with pytest.raises(InputError, match=r"s\.csv") as refusal:
        read(headings, cells)
    assert cause in str(refusal.value)


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Location", "Shed 3, shelf 12"),
        ("Location", "Route 9 N at mile 12.5"),
        ("Position", "3"),
        ("Geometry", "dome"),
        ("Long range|Long name", "900|12"),
        ("Mast Y/N", "Y"),
        ("size_x|size_y", "0.25|0.5"),
        ("CRS|zone", "PAD|2C"),
    ],
)
def test_what_only_sounds_like_a_position_is_an_extra_column(read, told, headings, cells):
    assert read(headings, cells).x is None
    assert f'not used: "{headings.partition("|")[0]}"' in told()


def test_columns_can_be_named_or_ruled_out(read):
    tower = read("Breite|Laenge", DEGREES, column={"lat": "breite", "lon": "laenge"})
    assert (tower.x, tower.y) == TOWER
    assert read("Breite|Laenge", DEGREES, column="x=").x is None


def test_an_order_or_a_band_that_is_assumed_is_told(read, told):
    read("Location", "-34.5725, -58.4225")
    assert "read as latitude, longitude" in told()
    assert read("zone|easting|northing", "21S|500000|4000000").y == pytest.approx(36.14, abs=0.01)
    assert "taken as the band north" in told()


@pytest.mark.parametrize(
    "table",
    [
        "West;South;East;North\n-58,43;-34,58;-58,41;-34,565",
        "min_lon,min_lat,max_lon,max_lat\n-58.43,-34.58,-58.41,-34.565",
        'the_geom\n"POLYGON ((-58.43 -34.58,-58.41 -34.58,-58.41 -34.565,-58.43 -34.565,-58.43 -34.58))"',
        'wkt\n"SRID=4326;POLYGON((-58.43 -34.58,-58.41 -34.58,-58.41 -34.565,-58.43 -34.565,-58.43 -34.58))"',
    ],
)
@pytest.mark.parametrize("crs", [None, "EPSG:4326", UTM])
def test_zones_as_portals_and_databases_export_them(write, table, crs):
    scenario = read_scenario(zones=write("z.csv", table), needs="V", crs=crs)
    assert (scenario.crs, area_of(scenario)) == (crs or "EPSG:4326", pytest.approx(PARK_AREA, rel=1e-5))


def test_compass_headings_also_serve_a_flat_map(write):
    scenario = read_scenario(zones=write("z.csv", "west,south,east,north\n0,0,64,32\n"), needs="V")
    assert (scenario.crs, area_of(scenario)) == (None, 2048)


def written(degrees, hemispheres, form):
    whole, thousandths = divmod(round(abs(degrees) * 3_600_000), 3_600_000)
    parts = {"d": whole, "m": thousandths // 60_000, "s": thousandths % 60_000 / 1000, "a": abs(degrees)}
    return form.format(**parts, h=hemispheres[degrees < 0], sign="-" * (degrees < 0), mm=thousandths / 60_000)


FORMS = ["{sign}{a:.7f}", "{a:.7f}°{h}", "{h} {d} {mm:.6f}", "{d}°{m}'{s:.3f}\"{h}", "{d} {m:02} {s:.3f} {h}"]


@given(
    st.floats(-89, 89),
    st.floats(-179, 179),
    st.sampled_from(FORMS),
    st.sampled_from([", ", " ", ";"]),
    st.booleans(),
)
def test_any_pair_in_any_form_reads_back(latitude, longitude, form, between, commas):
    halves = [written(latitude, "NS", form), written(longitude, "EW", form)]
    halves = [half.replace(".", ",") for half in halves] if commas else halves
    expected = pytest.approx([latitude, longitude], abs=1e-6)
    assert [read_angle(half).degrees for half in halves] == expected
    assert [angle.degrees for angle in read_pair(between.join(halves))] == expected


@given(st.text("0123456789 .,;:-+°'\"NSEWdms()", max_size=30))
def test_any_text_is_an_angle_or_none(text):
    for angle in filter(None, [read_angle(text), *(read_pair(text) or ())]):
        assert abs(angle.degrees) < 1e31
