from contextlib import suppress

import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from sensordeploy import InputError
from sensordeploy.files.scenarios import read_scenario
from sensordeploy.model.scenario import zone_ids

pytestmark = pytest.mark.filterwarnings("ignore::sensordeploy.schema.errors.InputWarning")

RING = [[10, 50], [10.01, 50], [10.01, 50.01], [10, 50.01], [10, 50]]
HOLE = [[10.002, 50.002], [10.004, 50.002], [10.004, 50.004], [10.002, 50.002]]
SQUARE = {"type": "Polygon", "coordinates": [RING]}


def feature(geometry=SQUARE, own_id=None, **properties):
    return {"type": "Feature", "id": own_id, "properties": properties or None, "geometry": geometry}


def collection(*features, **members):
    return {"type": "FeatureCollection", "features": list(features), **members}


@pytest.fixture
def read(write):
    def read(document, needs="V"):
        return read_scenario(zones=write("map.geojson", document), needs=needs)

    return read


def test_ids_come_from_name_then_id_then_the_feature_and_are_told_apart(read):
    features = [
        feature(own_id=1, name="Lakeview", id="x"),
        feature(own_id=2, id=70.0),
        feature(own_id="third"),
        feature(),
        feature(NAME="Lakeview"),
        feature(name="Lakeview (2)"),
    ]
    names = ["Lakeview", "70", "third", "3", "Lakeview (3)", "Lakeview (2)"]
    assert zone_ids(read(collection(*features))) == names


def test_needs_and_priority_come_from_properties_and_others_are_ignored(read):
    scenario = read(collection(feature(Needs="a/i", priority="2", fill="#555"), feature(priority=None)))
    assert [(zone.needs, zone.priority) for zone in scenario.zones] == [
        (("AUDIO", "INFRARED"), 2),
        (("VIDEO",), 1),
    ]
    assert scenario.crs == "EPSG:4326"


@pytest.mark.parametrize(
    "geometry",
    [
        {"type": "Polygon", "coordinates": [RING[::-1], HOLE]},
        {"type": "Polygon", "coordinates": [[[*point, 7] for point in RING], HOLE]},
        {"type": "Polygon", "coordinates": [RING[:-1], HOLE]},
        {"type": "MultiPolygon", "coordinates": [[RING, HOLE]]},
        {"type": "GeometryCollection", "geometries": [{"type": "Polygon", "coordinates": [RING, HOLE]}]},
    ],
)
@pytest.mark.parametrize("wrap", [lambda each: collection(feature(each)), feature, dict])
def test_ways_to_write_one_outline(read, geometry, wrap):
    (zone,) = read(wrap(geometry)).zones
    assert shapely.from_wkt(zone.outline).equals(shapely.Polygon(RING, [HOLE]))


@pytest.mark.parametrize(
    ("name", "crs"),
    [("urn:ogc:def:crs:OGC:1.3:CRS84", "EPSG:4326"), ("urn:ogc:def:crs:EPSG::3857", "EPSG:3857")],
)
def test_the_legacy_crs_member(read, name, crs):
    assert read(collection(feature(), crs={"type": "name", "properties": {"name": name}})).crs == crs


@pytest.mark.parametrize(
    ("geometry", "message"),
    [
        ({"type": "Point", "coordinates": [1, 2]}, "is a point, which has no area"),
        ({"type": "LineString", "coordinates": RING}, "is a line, which has no area.*--width"),
        ({"type": "Polygon", "coordinates": RING}, "coordinates are malformed"),
        ({"type": "Circle", "coordinates": [1, 2]}, 'geometry is "Circle"'),
    ],
)
def test_what_is_no_zone_is_refused_by_name(read, geometry, message):
    with pytest.raises(InputError, match=rf'map\.geojson: features\[1\] \("well"\): .*{message}'):
        read(collection(feature(), feature(geometry, name="well")))


def test_a_damaged_file_is_not_taken_for_a_table(read):
    with pytest.raises(InputError, match="line 1, column 1: not valid JSON"):
        read("// exported today\n{}")


def test_zones_without_needs_point_to_the_flag(read):
    with pytest.raises(InputError, match="--needs"):
        read(collection(feature()), needs=None)


@given(
    st.sampled_from(["Polygon", "MultiPolygon", "GeometryCollection", "Point", 3]),
    st.recursive(st.none() | st.floats() | st.integers(-9, 9) | st.text(max_size=2), st.lists, max_leaves=30),
)
def test_any_coordinates_are_read_or_refused(read, kind, nested):
    for coordinates in (nested, [RING, nested], [[RING], nested], [[*RING, nested]]):
        with suppress(InputError):
            geometry = {"type": kind, "coordinates": coordinates, "geometries": coordinates}
            (zone,) = read(feature(geometry)).zones
            assert "POLYGON" in zone.outline
