"""The formats that GDAL reads, their layers, and damaged or foreign files."""

import io
import shutil
import socket
import subprocess
import sys
import zipfile

import pytest
import shapely

from sensordeploy import InputError, Sensor
from sensordeploy.files.scenarios import read_scenario, read_sensors
from tests.lists import PARK, PARK_AREA, TOWER, UTM, area_of, geojson, moved, write_layer

pytestmark = pytest.mark.filterwarnings("ignore::sensordeploy.schema.errors.InputWarning")

AREA = pytest.approx(PARK_AREA, rel=1e-5)
RING = [list(point) for point in PARK.exterior.coords]
CAMERA = Sensor("V", 90.5, id="Süd", x=TOWER[0], y=TOWER[1], field_of_view=60)
CAMERA_FIELDS = {"name": "Süd", "capabilities": "V", "radius": 90.5, "fieldOfView": 60}
BOUNDARY = f"<LinearRing><coordinates>{' '.join(f'{x},{y},0' for x, y in RING)}</coordinates></LinearRing>"
AREA_MARK = f"<Polygon><outerBoundaryIs>{BOUNDARY}</outerBoundaryIs></Polygon>"
PIN = "<Point><coordinates>-58.4225, -34.5725</coordinates></Point>"
ROAD = shapely.LineString([(-58.43, -34.57), (-58.42, -34.57)])


def kml(*bodies):
    return f'<kml xmlns="http://earth.google.com/kml/2.1"><Document>{"".join(bodies)}</Document></kml>'


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return packed.getvalue()


@pytest.fixture
def shapefile(tmp_path):
    return write_layer(tmp_path / "park.shp", [moved(PARK, UTM)], UTM, {"NAME": ["park"], "NEEDS": ["V"]})


@pytest.mark.parametrize("name", ["a.shp", "a.shp.zip", "a.gpkg", "a.kml", "a.kmz", "a.gpx"])
def test_what_ogr2ogr_writes_is_read(write, tmp_path, require, name):
    source = write("in.geojson", geojson((shapely.Point(TOWER), CAMERA_FIELDS)))
    options = ["-dsco", "GPX_USE_EXTENSIONS=YES"] if name == "a.gpx" else []
    program = require(shutil.which("ogr2ogr"), "gdal-bin")
    subprocess.run([program, *options, tmp_path / name, source], check=True, capture_output=True)
    assert read_sensors(tmp_path / name, "EPSG:4326") == [CAMERA]


@pytest.mark.parametrize("name", ["park.shp", "park.gpkg"])
@pytest.mark.parametrize(
    ("crs", "planned"),
    [
        (UTM, UTM),
        ("EPSG:3857", "EPSG:3857"),
        ("+proj=tmerc +lon_0=-58.1 +lat_0=-34 +datum=WGS84 +units=ft", "EPSG:4326"),
    ],
)
def test_a_layer_brings_its_own_system(tmp_path, name, crs, planned):
    scenario = read_scenario(write_layer(tmp_path / name, [moved(PARK, crs)], crs), needs="V")
    assert (scenario.crs, area_of(scenario)) == (planned, AREA)


def test_a_shapefile_is_found_in_any_folder_and_case_of_an_archive(write, shapefile):
    files = {f"GIS/{each.name.upper()}": each.read_bytes() for each in shapefile.parent.glob("park.*")}
    scenario = read_scenario(zones=write("get #1!.zip", zipped(files | {"__MACOSX/._PARK.SHP": b"x"})))
    assert (scenario.zones[0].id, area_of(scenario)) == ("park", AREA)


@pytest.mark.parametrize(("encoding", "flag"), [("utf-8", None), ("cp1251", "cp1251")])
def test_a_shapefile_without_a_code_page(tmp_path, encoding, flag):
    path = write_layer(tmp_path / "a.shp", [PARK], columns={"name": ["парк"]}, encoding=encoding)
    path.with_suffix(".cpg").unlink()
    assert read_scenario(path, needs="V", encoding=flag).zones[0].id == "парк"


def test_a_prj_with_an_accent_in_a_code_page(shapefile):
    prj = shapefile.with_suffix(".prj")
    prj.write_bytes(prj.read_bytes().replace(b"WGS_1984_UTM_Zone_21S", b"R\xe9seau"))
    assert b"\xe9" in prj.read_bytes()
    assert area_of(read_scenario(shapefile)) == AREA


def test_esri_json_and_topojson(write):
    rings = [[list(point) for point in moved(PARK, "EPSG:3857").exterior.coords][::-1]]
    feature = {"attributes": {"NAME": "park", "priority": 2.5}, "geometry": {"rings": rings}}
    esri = {
        "geometryType": "esriGeometryPolygon",
        "spatialReference": {"wkid": 102100},
        "features": [feature],
    }
    area = {"type": "Polygon", "arcs": [[0]], "properties": {"name": "park", "priority": 2.5}}
    topology = {
        "type": "Topology",
        "transform": {"scale": [0.005, 0.005], "translate": RING[3]},
        "objects": {"parks": {"type": "GeometryCollection", "geometries": [area]}},
        "arcs": [[[0, 0], [4, 0], [0, 3], [-4, 0], [0, -3]]],
    }
    for document in esri, topology:
        scenario = read_scenario(write("a.json", document), needs="V")
        assert (scenario.zones[0].id, scenario.zones[0].priority, area_of(scenario)) == ("park", 2.5, AREA)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "iso-8859-1"])
def test_one_drawing_gives_zones_and_sensors(write, encoding):
    data = '<ExtendedData><Data name="Range (km)"><value>0,2</value></Data></ExtendedData>'
    drawing = kml(
        f"<Placemark id='m1'><name>park</name><MultiGeometry>{PIN}{AREA_MARK}</MultiGeometry></Placemark>",
        f"<Placemark id='m2'><name>Süd</name>{data}{PIN}</Placemark>",
    )
    path = write("map.kml", f'<?xml version="1.0" encoding="{encoding}"?>{drawing}'.encode(encoding))
    scenario = read_scenario(zones=path, sensors=path, needs="V", capabilities="V")
    assert (area_of(scenario), scenario.sensors) == (
        AREA,
        (Sensor("V", 200, id="Süd", x=TOWER[0], y=TOWER[1]),),
    )


def test_a_track_is_a_zone_with_a_width(write):
    points = "".join(f'<trkpt lat="{y}" lon="{x}"/>' for x, y in ROAD.coords)
    path = write(
        "walk.gpx",
        f'<gpx xmlns="http://www.topografix.com/GPX/1/0"><trk><name>walk</name><trkseg>{points}</trkseg></trk></gpx>',
    )
    (zone,) = read_scenario(zones=path, needs="V", width=10).zones
    assert (zone.id, shapely.from_wkt(zone.outline).equals(ROAD)) == ("walk", True)


def test_the_only_layer_that_fits_is_taken_or_the_one_after_the_mark(tmp_path):
    path = tmp_path / "city.gpkg"
    for name, shape in {"roads": ROAD, "parks": PARK, "masts": shapely.Point(TOWER)}.items():
        write_layer(path, [shape], layer=name)
    scenario = read_scenario(zones=path, sensors=path, needs="V", capabilities="V", radius=9)
    assert (area_of(scenario), scenario.sensors[0].x) == (AREA, TOWER[0])
    write_layer(path, [PARK.buffer(0.01)], layer="Wards #2")
    assert area_of(read_scenario(zones=f"{path}#PARKS", needs="V")) == AREA
    assert area_of(read_scenario(zones=f"{path}#Wards #2", needs="V")) > 2 * PARK_AREA
    with pytest.raises(InputError, match=r'"parks", "Wards #2" could all be meant.*city\.gpkg#parks'):
        read_scenario(zones=path, needs="V")
    with pytest.raises(InputError, match=r'no layer "lakes"; it has .*"roads"'):
        read_scenario(zones=f"{path}#lakes")


def test_a_missing_prj_is_refused_unless_the_system_is_given(sensordeploy, shapefile):
    shapefile.with_suffix(".prj").unlink()
    result = sensordeploy("deploy", "--zones", shapefile)
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    assert ".prj" in result.stderr
    assert "--crs" in result.stderr
    assert area_of(read_scenario(zones=shapefile, crs=UTM)) == AREA


@pytest.mark.parametrize("suffix", [".shp", ".shx", ".dbf"])
def test_a_cut_shapefile_is_refused(shapefile, suffix):
    part = shapefile.with_suffix(suffix)
    part.write_bytes(part.read_bytes()[:-6])
    with pytest.raises(InputError, match=rf"park\{suffix} is cut short"):
        read_scenario(zones=shapefile)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.shp", b"\0\0\x27\x0a" + bytes(96), "a.shx is missing"),
        ("a.shp", "id,x,y", "this is no .shp file"),
        ("a.dbf", b"\x03", "name its .shp file"),
        ("a.gpkg", b"", "it is empty"),
        (
            "a.gpkg",
            b"SQLite format 3\0".ljust(68, b"\1") + b"GPKG" + bytes(900),
            "GeoPackage file is damaged",
        ),
        (
            "a.db",
            b"SQLite format 3\0" + bytes(900),
            "SpatiaLite database, which is not read here; convert it",
        ),
        ("a.fgb", b"fgb\3fgb\0", "FlatGeobuf"),
        (
            "a.gml",
            '<?xml version="1.0"?><FeatureCollection/>',
            "this is GML, which is not read here; convert it",
        ),
        ("a.kml", "<OGRVRTDataSource/>", "this is a VRT"),
        ("a.kml", "<!DOCTYPE html><p>Sign in", "a web page"),
        ("a.kml", kml(f"<Placemark>{AREA_MARK}")[:-20], "not valid XML"),
        ("a.kml", kml(f"<Placemark>{AREA_MARK.replace('-58.41', '-5B.41')}</Placemark>"), "is no position"),
        ("a.kml", '<!DOCTYPE kml [<!ENTITY a SYSTEM "b.txt">]><kml>&a;</kml>', "declares XML entities"),
        ("a.gpx", '<gpx><wpt lat="34,5" lon="58"/></gpx>', "is no position"),
        ("a.kmz", zipped({"doc.kml": kml()})[:-30], "may be cut short"),
        ("a.zip", zipped({"a.csv": "x"}), 'the archive holds "a.csv"'),
        ("a.json", {"features": [{"geometry": {"rings": [RING]}}]}, "names no coordinate system"),
        ("a.json", {"features": [{"geometry": {"curveRings": []}}]}, "true curves"),
        ("a.json", {"features": [{"geometry": {"x": "5", "y": 5}}]}, 'features[0]: a coordinate is "5"'),
        ("a.json", {"type": "Topology", "arcs": [[[None, 5], *RING]]}, "a coordinate is missing"),
        (
            "a.json",
            {"type": "Topology", "arcs": [RING], "objects": {"a": {"arcs": [[1]]}}},
            "one of the 1 arcs",
        ),
        ("a.csv.gz", b"\x1f\x8b\x08", "unpack it first"),
        ("a.tif", b"II*\0", "--elevation"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_damaged_or_foreign_file_gets_one_line_with_the_cause(sensordeploy, write, name, content, cause):
    result = sensordeploy("deploy", "--zones", write(name, content).name, "--needs", "V")
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    assert result.stderr.startswith(f"Error: {name}: ")
    assert cause in result.stderr


def test_an_archive_is_weighed_before_it_is_unpacked(write):
    packed = bytearray(zipped({"doc.kml": kml()}))
    size_at = packed.rindex(b"PK\x01\x02") + 24
    packed[size_at : size_at + 4] = (2**30).to_bytes(4, "little")
    with pytest.raises(InputError, match="the limit is 256 MB unpacked"):
        read_scenario(zones=write("a.kmz", bytes(packed)))


def test_nothing_that_a_file_refers_to_is_opened(write, told, monkeypatch):
    monkeypatch.setenv("GDAL_HTTP_TIMEOUT", "1")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    other = write("other.kml", kml(f"<Placemark>{AREA_MARK}</Placemark>"))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/a.kml"
        links = [f"<NetworkLink><Link><href>{each}</href></Link></NetworkLink>" for each in (url, other)]
        drawing = kml(*links, f"<Placemark><styleUrl>{url}#a</styleUrl>{AREA_MARK}</Placemark>")
        topology = {
            "type": "Topology",
            "crs": {"type": "link", "properties": {"href": url}},
            "objects": {"a": {"type": "Polygon", "arcs": [[0]]}},
            "arcs": [RING],
        }
        for path in (
            write("a.kml", drawing),
            write("a.kmz", zipped({"doc.kml": drawing})),
            write("a.json", topology),
        ):
            assert area_of(read_scenario(zones=path, needs="V", crs="EPSG:4326")) == AREA
        for path in url, f"/vsicurl/{url}":
            with pytest.raises(InputError, match="cannot be read"):
                read_scenario(zones=path)
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()
    assert "2 links to other files" in told()


def test_without_the_extra_geojson_and_tables_work_and_a_shapefile_gets_one_line(
    sensordeploy, write, park, shapefile, monkeypatch
):
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    table = write("s.csv", "capabilities,radius,lat,lon\nV,90,34.5725S,58.4225W\n")
    assert sensordeploy("deploy", park, "--sensors", table, "--crs", UTM, "--output", "a.kml").exit_code == 0
    result = sensordeploy("deploy", "--zones", shapefile.name)
    assert (result.exit_code, result.stderr) == (
        2,
        "Error: park.shp: reading Shapefile needs the extra gis: pip install 'sensordeploy[gis]'\n",
    )


def test_real_streets(outside_data):
    streets = outside_data / "streets"
    lorient = read_scenario(
        zones=streets / "lorient_roads.shp", obstacles=streets / "lorient_buildings.shp", needs="V", width=9
    )
    assert (lorient.crs, len(lorient.zones), len(lorient.obstacles)) == ("EPSG:2154", 549, 1701)
    assert all(each.height for each in lorient.obstacles)
    assert (
        len(read_sensors(streets / "helsinki_cameras.geojson", "EPSG:3067", capabilities="V", radius=30))
        == 221
    )
