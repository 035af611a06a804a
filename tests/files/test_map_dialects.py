"""Map files as other programs really save them, and plans across longitude 180."""

import json

import pytest
import shapely

from sensordeploy import InputError, Planner, Scenario, Sensor, Zone
from sensordeploy.files.plans import write_plan
from sensordeploy.files.scenarios import read_scenario
from tests.lists import PARK, PARK_AREA, UTM, area_of, geojson, moved, write_layer

pytestmark = pytest.mark.filterwarnings("ignore::sensordeploy.schema.errors.InputWarning")


def outlines(path, **flags):
    return [shapely.from_wkt(zone.outline) for zone in read_scenario(zones=path, needs="V", **flags).zones]


def placemark(body):
    spaces = 'xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2"'
    return f"<kml {spaces}><Placemark>{body}</Placemark></kml>"


def ring(area):
    positions = " ".join(f"{x},{y}" for x, y in area.exterior.coords)
    return f"<LinearRing><coordinates>{positions}</coordinates></LinearRing>"


def test_all_holes_in_one_inner_boundary_are_read(write):
    holes = "".join(ring(shapely.box(x, -34.575, x + 0.001, -34.57)) for x in (-58.428, -58.425, -58.42))
    body = f"<outerBoundaryIs>{ring(PARK)}</outerBoundaryIs><innerBoundaryIs>{holes}</innerBoundaryIs>"
    (area,) = outlines(write("a.kml", placemark(f"<Polygon>{body}</Polygon>")))
    assert len(area.interiors) == 3


def test_a_bare_ring_is_a_line(write):
    (fence,) = outlines(write("a.kml", placemark(ring(PARK))), width=5)
    assert fence.equals(PARK.exterior)


def test_a_recorded_track_is_read_and_checked(write):
    def track(*positions):
        return f"<gx:Track>{''.join(f'<gx:coord>{each}</gx:coord>' for each in positions)}</gx:Track>"

    tracks = f"<gx:MultiTrack>{track('7 46 900', '', '7.01 46 910')}{track('7 47 0')}</gx:MultiTrack>"
    (trail,) = outlines(write("a.kml", placemark(tracks)), width=5)
    assert trail.equals(shapely.LineString([(7, 46), (7.01, 46)]))
    for slip in ("7.O1 46 0", "7,01 46"):
        with pytest.raises(InputError, match=r"line 1: .* is no position"):
            outlines(write("b.kml", placemark(track("7 46 0", slip))), width=5)


def test_a_segment_of_one_point_does_not_spoil_its_track(write):
    start, end = '<trkpt lat="46" lon="7"/>', '<trkpt lat="46" lon="7.01"/>'
    text = f"<gpx><trk><trkseg>{end}</trkseg><trkseg/><trkseg>{start}{end}</trkseg></trk></gpx>"
    (trail,) = outlines(write("a.gpx", text), width=5)
    assert trail.equals(shapely.LineString([(7, 46), (7.01, 46)]))


@pytest.mark.parametrize(("mark", "indent"), [("", None), ("\x1e", None), ("\x1e", 1)])
def test_a_sequence_of_features_is_read(write, mark, indent):
    features = geojson((PARK, {"name": "a"}), (PARK, {"name": "b"}))["features"]
    text = "".join(f"{mark}{json.dumps(each, indent=indent)}\r\n" for each in features)
    assert outlines(write("a.geojsonl", text)) == [PARK, PARK]
    with pytest.raises(InputError, match=f"line {text.count(chr(10)) + 1},"):
        outlines(write("b.geojson", text + mark + "{oops}"))


def test_no_other_driver_takes_a_flatgeobuf_for_a_list_of_files(write):
    other = write("other.geojson", geojson((shapely.box(0, 0, 1, 1), {})))
    heading = f"<OGRVRTDataSource><OGRVRTLayer name='other'><SrcDataSource>{other}</SrcDataSource>"
    listing = f"{heading}</OGRVRTLayer></OGRVRTDataSource>"
    with pytest.raises(InputError, match="FlatGeobuf file is damaged"):
        outlines(write("a.fgb", b"fgb\3fgb\1" + listing.encode()))


def test_a_bare_list_of_features_is_read(write):
    assert outlines(write("a.json", geojson((PARK, {}))["features"])) == [PARK]


def test_flatgeobuf_is_read_and_a_cut_one_refused(tmp_path, write):
    path = write_layer(tmp_path / "a.fgb", [moved(PARK, UTM)] * 2, UTM, {"name": ["a", "b"]})
    scenario = read_scenario(zones=path, needs="V")
    assert (scenario.crs, area_of(scenario)) == (UTM, pytest.approx(2 * PARK_AREA, rel=1e-5))
    with pytest.raises(InputError, match="damaged"):
        outlines(write("b.fgb", path.read_bytes()[:-30]))


@pytest.mark.parametrize(
    ("name", "written", "stated", "flag"),
    [
        ("Łódź", "UTF-8", "65001", None),
        ("Łódź", "CP1250", "ANSI 1250\r\n", None),
        ("Łódź", "ISO-8859-2", "88592", None),
        ("Łódź", "CP852", "OEM 852", None),
        ("公園", "CP932", "SJIS", None),
        ("공원", "EUC-KR", "EUC-KR", None),
        ("Łódź", "UTF-8", "System", None),
        ("Łódź", "CP1250", "1252", "cp1250"),
        ("Łódź", "CP1250", "UTF-8", "windows-1250"),
    ],
)
def test_a_code_page_is_understood_or_overruled(tmp_path, name, written, stated, flag):
    path = write_layer(tmp_path / "a.shp", [PARK], columns={"name": [name]}, encoding=written)
    path.with_suffix(".cpg").write_text(stated)
    assert read_scenario(zones=path, needs="V", encoding=flag).zones[0].id == name


def test_an_unused_list_of_booleans_is_ignored(write):
    area = {"type": "Polygon", "arcs": [[0]], "properties": {"name": "a", "open": [True, False]}}
    objects = {"parks": {"type": "GeometryCollection", "geometries": [area]}}
    document = {"type": "Topology", "objects": objects, "arcs": [list(PARK.exterior.coords)]}
    assert outlines(write("a.topojson", document))[0].equals(PARK)


def test_a_layer_without_a_system_joins_a_flat_map_unless_it_is_in_degrees(tmp_path, write, told):
    zones = write("yard.csv", "id,needs,xMin,yMin,xMax,yMax\nz,V,0,0,100,100")
    wall = shapely.LineString([(30, 0), (30, 60)])
    scenario = read_scenario(zones=zones, obstacles=write_layer(tmp_path / "a.gpkg", [wall], None))
    assert shapely.from_wkt(scenario.obstacles[0].outline) == wall
    assert "taken as metres" in told()
    with pytest.raises(InputError, match="names no coordinate system"):
        read_scenario(zones=zones, obstacles=write_layer(tmp_path / "b.gpkg", [PARK], None))


@pytest.mark.parametrize("name", ["plan.geojson", "plan.kml"])
@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:32601"])
def test_a_plan_across_the_antimeridian_is_cut_and_reads_back(tmp_path, name, crs):
    island = moved(shapely.box(179.99, 51.5, 180.02, 51.51), crs)
    x, y = moved(shapely.Point(180.001, 51.505), crs).coords[0]
    scenario = Scenario([Zone("V", outline=island.wkt)], [Sensor("V", 300, x=x, y=y)], crs=crs)
    plan = Planner(tmp_path / "store").compute_deployment(scenario)
    write_plan(tmp_path / name, plan)
    for layer in ("zones", "footprints") if name == "plan.geojson" else ("zones",):
        (shape,) = outlines(f"{tmp_path / name}#{layer}")
        assert shape.bounds[::2] == (-180, 180)
        assert [part.bounds[2] - part.bounds[0] < 0.03 for part in shape.geoms] == [True, True]
    for flag in (None, "EPSG:32601"):
        again = read_scenario(zones=tmp_path / name, sensors=tmp_path / name, crs=flag)
        assert area_of(again) == pytest.approx(area_of(scenario), rel=1e-4)
        covered = Planner(tmp_path / "store").compute_deployment(again).zones[0].covered_area
        assert covered == pytest.approx(plan.zones[0].covered_area, rel=1e-3)
