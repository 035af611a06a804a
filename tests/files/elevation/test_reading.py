"""Whatever the file's form, the ground that comes back is the ground that was written."""

import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest
import rasterio
from rasterio import Affine

from sensordeploy import InputError, Sensor
from sensordeploy.files.elevation.reading import read_elevation
from sensordeploy.geometry.elevation import heights_of
from sensordeploy.schema import limits
from sensordeploy.schema.errors import InputWarning
from tests.files.elevation.rasters import CELLS, NORTH, UTM, WEST, ZONE, scenario, worst_error, write_raster

pytestmark = pytest.mark.filterwarnings("error::sensordeploy.schema.errors.InputWarning")

DEGREES = Affine(0.0005, 0, 10.3, 0, -0.0005, 46.96)
NO_CODE = "+proj=tmerc +lat_0=46.9 +lon_0=10.3 +ellps=GRS80"
WHOLE = (WEST, NORTH - 60, WEST + 90, NORTH)
"""Of a raster of 3 × 2 cells."""


@pytest.fixture
def tif(tmp_path):
    return tmp_path / "hills.tif"


@pytest.mark.parametrize(
    ("cells", "crs", "driver"),
    [
        (CELLS, UTM, "GTiff"),
        (CELLS, UTM, "AAIGrid"),
        (Affine(30, 0, WEST, 0, 30, NORTH - 3000), UTM, "GTiff"),
        (DEGREES, "EPSG:4326", "GTiff"),
        (Affine.translation(360, 0) @ DEGREES, "EPSG:4326", "GTiff"),
    ],
    ids=["GeoTIFF", "ESRI ASCII", "south up", "degrees", "a turn further"],
)
def test_a_raster_is_cropped_and_keeps_its_cells_and_system(tif, cells, crs, driver):
    elevation = read_elevation(write_raster(tif, cells, crs=crs, driver=driver), scenario())
    assert worst_error(elevation) < 0.01
    assert (elevation.crs, elevation.columns < 50, elevation.rows < 50) == (crs, True, True)
    assert (elevation.x_max - elevation.x_min) / elevation.columns == pytest.approx(cells.a)


@pytest.mark.parametrize(("name", "driver"), [("N46E010.hgt", "SRTMHGT"), ("n46.dt1", "DTED")])
def test_srtm_and_dted(tmp_path, name, driver):
    cells = Affine(1 / 1200, 0, 10 - 1 / 2400, 0, -1 / 1200, 47 + 1 / 2400)
    values = np.add.outer(np.arange(1201), 2 * np.arange(1201)).astype("int16")
    path = write_raster(tmp_path / name, cells, crs="EPSG:4326", values=values, driver=driver)
    elevation = read_elevation(path, scenario())
    column, row = ~cells @ (elevation.x_min, elevation.y_max)
    assert heights_of(elevation)[0, 0] == round(row) + 2 * round(column) > 500


@pytest.mark.parametrize(
    ("cells", "crs", "cause"),
    [
        (Affine(30, 0, 0, 0, -30, 6000), NO_CODE, "has no code"),
        (
            Affine.translation(WEST - 800, NORTH - 600) @ Affine.rotation(25) @ Affine.scale(30, -30),
            UTM,
            "rotated",
        ),
    ],
)
def test_what_an_elevation_cannot_state_is_resampled(tif, cells, crs, cause):
    with pytest.warns(InputWarning, match=f"resampled.*{cause}"):
        elevation = read_elevation(write_raster(tif, cells, (130, 130), crs), scenario())
    assert worst_error(elevation) < 0.01


def test_tiles_are_joined_and_one_far_away_is_ignored(tmp_path):
    far = write_raster(tmp_path / "far.tif", Affine.translation(1, 0) @ DEGREES, crs="EPSG:4326")
    tiles = [
        write_raster(tmp_path / f"{left}-{top}.tif", CELLS @ Affine.translation(left, top), (51, 51))
        for left in (50, 0)
        for top in (0, 50)
    ]
    assert read_elevation([far, *tiles], scenario()) == read_elevation(write_raster(far), scenario())
    with pytest.raises(InputError, match=r'zones\[0\] \("park"\) lies off the elevation.*add the tiles'):
        read_elevation(tiles[1:], scenario())


def test_tiles_across_the_antimeridian(tmp_path):
    tiles = [
        write_raster(
            tmp_path / f"{x}.tif", Affine(0.01, 0, x, 0, -0.01, -16), crs=4326, values=np.full((99, 100), z)
        )
        for x, z in ((179, 1.0), (-180, 2.0))
    ]
    elevation = read_elevation(tiles, scenario((179.9, -16.6, 180.1, -16.5), "EPSG:4326"))
    assert (elevation.x_min + elevation.x_max) / 2 == pytest.approx(180)
    assert heights_of(elevation)[0, [0, -1]].tolist() == [1, 2]


def test_of_tiles_that_differ_the_finest_counts(tmp_path):
    coarse = write_raster(tmp_path / "a.tif", DEGREES, crs="EPSG:4326", values=np.zeros((100, 100)))
    fine = write_raster(tmp_path / "b.tif", CELLS @ Affine.scale(1 / 3), (150, 300))
    with (
        pytest.warns(InputWarning, match="tiles differ"),
        pytest.warns(InputWarning, match="cells are finer"),
    ):
        elevation = read_elevation([coarse, fine], scenario())
    assert worst_error(elevation, (*ZONE[:2], WEST + 1400, ZONE[3])) < 0.01
    assert (heights_of(elevation)[:, -1] == 0).all()


@pytest.mark.parametrize(
    ("void", "tag"), [(7, 7), (np.nan, None), (-999, None), (-9999, 0), (-32768, None), (-3.4e38, None)]
)
def test_voids_tagged_or_not_are_unknown(tif, void, tag):
    write_raster(tif, values=np.array([[1, 2.5, void], [-4.004, 5, 6]], "float32"), nodata=tag)
    with pytest.warns(InputWarning, match="16.7% of the zones"):
        assert read_elevation(tif, scenario(WHOLE)).heights == "1 2.5 NaN\n-4 5 6"


def test_a_customary_void_among_its_like_is_a_height(tif):
    write_raster(tif, values=np.array([[-990, -999, -9999], [-980, -970, -960]], "int16"))
    with pytest.warns(InputWarning, match="16.7% of the zones"):
        assert read_elevation(tif, scenario(WHOLE)).heights.startswith("-990 -999 NaN")


def test_feet_are_asked_for_and_converted(tif):
    write_raster(tif, values=np.full((2, 3), 10_000.0))
    with pytest.raises(InputError, match=r"hills.tif: .*10,000, which cannot be metres.*--elevation-unit ft"):
        read_elevation(tif, scenario(WHOLE))
    assert set(read_elevation(tif, scenario(WHOLE), unit="ft").heights.split()) == {"3048"}
    with rasterio.open(tif, "r+") as file:
        file.units, file.scales = ["ft"], [0.5]
    assert set(read_elevation(tif, scenario(WHOLE)).heights.split()) == {"1524"}


def test_a_system_in_feet_is_warned_of_unless_it_names_the_heights_unit(tif):
    plan = scenario((13e6, 28e4 - 60, 13e6 + 90, 28e4), "EPSG:2253")
    cells, values = Affine(30, 0, 13e6, 0, -30, 28e4), np.full((2, 3), 100.0)
    with pytest.warns(InputWarning, match="--elevation-unit ft"):
        read_elevation(write_raster(tif, cells, crs="EPSG:2253", values=values), plan)
    elevation = read_elevation(write_raster(tif, cells, crs="EPSG:2253+8228", values=values), plan)
    assert (elevation.crs, heights_of(elevation).max()) == ("EPSG:2253", 30.48)


def test_the_crop_holds_the_sites_and_standing_sensors_in_reach(tif):
    write_raster(tif, size=(300, 300))
    sites = [{"x": WEST + 2090, "y": ZONE[1]}, {"x": WEST + 8000, "y": ZONE[1]}]
    standing = [Sensor("V", 100, x=ZONE[0], y=ZONE[1] - distance) for distance in (90, 5000)]
    elevation = read_elevation(tif, scenario(sites=sites, sensors=standing))
    assert 190 < elevation.x_max - ZONE[2] < 300
    assert 190 < ZONE[1] - elevation.y_min < 300


@pytest.mark.parametrize("most", [500, 200, 40])
def test_too_many_cells_are_coarsened_in_their_true_places(tif, monkeypatch, most):
    monkeypatch.setattr(limits, "ELEVATION_CELLS", most)
    with pytest.warns(InputWarning, match="coarsened from cells of 30"):
        elevation = read_elevation(write_raster(tif), scenario())
    assert most / 3 < elevation.rows * elevation.columns <= most
    assert worst_error(elevation, np.add(ZONE, [150, 150, -150, -150])) < 0.01


@pytest.mark.parametrize("radius", [900, 1e8])
def test_the_margin_goes_before_any_detail(tif, monkeypatch, radius):
    monkeypatch.setattr(limits, "ELEVATION_CELLS", 38 * 38)
    elevation = read_elevation(write_raster(tif), scenario(radius=radius))
    assert (elevation.x_max - elevation.x_min) / elevation.columns == 30


def test_a_huge_raster_is_not_read_whole(tif):
    side = 400_000
    profile = {"tiled": True, "blockxsize": 1024, "blockysize": 1024, "sparse_ok": True, "bigtiff": "yes"}
    rasterio.open(tif, "w", "GTiff", side, side, 1, UTM, CELLS, "int16", **profile).close()
    assert read_elevation(tif, scenario()).columns < 50


def test_a_raster_without_a_system(tif):
    write_raster(tif, crs=None)
    in_degrees = scenario((10.33, 46.93, 10.335, 46.935), "EPSG:4326")
    for plan in (in_degrees, scenario(np.add(ZONE, 1e5), "EPSG:32633")):
        with pytest.raises(InputError, match=r"names no coordinate system.*--elevation-crs"):
            read_elevation(tif, plan)
    assert read_elevation(tif, in_degrees, crs=UTM).crs == UTM
    with pytest.warns(InputWarning, match=f"was read in the plan's, {UTM}"):
        assert worst_error(read_elevation(tif, scenario())) < 0.01


def test_zones_without_a_system(tif):
    with pytest.warns(InputWarning, match="the zones name no coordinate system"):
        assert read_elevation(write_raster(tif), scenario(crs=None)).crs is None
    for crs in ("EPSG:4326", "EPSG:3857"):
        write_raster(tif, DEGREES if crs == "EPSG:4326" else CELLS, crs=crs)
        with pytest.raises(InputError, match=f"not metres on the ground.*--crs {crs}"):
            read_elevation(tif, scenario(crs=None))


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda path: None, "cannot be read: No such file"),
        (lambda path: path.mkdir(), "no plain file"),
        (lambda path: path.write_text("id,x,y"), "no elevation file"),
        (lambda path: path.write_bytes(write_raster(path).read_bytes()[:9000]), "cut short"),
        (lambda path: write_raster(path, Affine.identity()), "does not say where"),
        (lambda path: write_raster(path, values=np.full((100, 100), np.nan)), "only voids"),
        (lambda path: write_raster(path, values=np.full((100, 100), 5e5)), "cannot be metres"),
        (lambda path: rasterio.open(path, "w", "GTiff", 9, 9, 3, UTM, CELLS, "uint8").close(), "a picture"),
    ],
)
def test_a_bad_file_is_named_with_the_cause(tif, spoil, complaint):
    spoil(tif)
    with pytest.raises(InputError, match=f"hills.tif: .*{complaint}"):
        read_elevation(tif, scenario())


def test_without_the_extra_one_line_says_how_to_get_it(tif, monkeypatch):
    write_raster(tif)
    monkeypatch.setitem(sys.modules, "rasterio", None)
    with pytest.raises(InputError, match=r"pip install 'sensordeploy\[gis\]'"):
        read_elevation(tif, scenario())


@pytest.fixture
def web():
    """A server of our own, with the paths that it was asked for."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/hills.tif", asked
        server.shutdown()


def test_nothing_that_a_file_refers_to_is_fetched(tif, write, web, monkeypatch):
    url, asked = web
    virtual = (
        '<VRTDataset rasterXSize="100" rasterYSize="100"><Metadata><MDI key="INTERNAL_MASK_FLAGS_1">2</MDI>'
        '</Metadata><VRTRasterBand dataType="Byte" band="1"><SimpleSource>'
        f"<SourceFilename>/vsicurl/{url}</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>"
    )
    for path in (url, f"/vsicurl/{url}", write("virtual.tif", virtual)):
        with pytest.raises(InputError):
            read_elevation(path, scenario())
    write_raster(tif)
    for name in ("hills.tif.ovr", "hills.tif.msk"):
        write(name, virtual)
    monkeypatch.setattr(limits, "ELEVATION_CELLS", 200)
    with pytest.warns(InputWarning, match="coarsened"):
        read_elevation(tif, scenario())
    assert asked == []
