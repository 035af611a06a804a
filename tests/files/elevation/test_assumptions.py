"""Units, masks, the sea, rival rasters and packed ones."""

import gzip
import zipfile

import numpy as np
import pyproj
import pytest
import rasterio

from sensordeploy import InputError, InputWarning, Sensor, read_scenario
from sensordeploy.files.elevation.reading import read_elevation
from sensordeploy.geometry.crs import code_of, identified
from sensordeploy.geometry.elevation import heights_of
from tests.files.elevation.rasters import CELLS, NORTH, UTM, WEST, scenario, worst_error, write_raster

pytestmark = pytest.mark.filterwarnings("error::sensordeploy.InputWarning")

FIELD = (WEST, NORTH - 60, WEST + 120, NORTH)
HEIGHTS = np.array([[10, 20, 30, 40], [50, 60, 70, 80]], dtype="float32")
COAST = np.array([[90, 90, -3, np.nan], [90, 90, 5, np.nan]], dtype="float32")
HAYFORD = "+proj=utm +zone=32 +ellps=intl +units=m"


def heights(paths, **options):
    return heights_of(read_elevation(paths, scenario(FIELD), **options))


@pytest.fixture
def tif(tmp_path):
    return write_raster(tmp_path / "ground.tif", values=HEIGHTS)


def test_voids_are_told_with_their_share_and_the_sea_level_fills_them(tmp_path):
    coast = write_raster(tmp_path / "coast.tif", values=COAST)
    with pytest.warns(InputWarning, match=r"25\.0% of the zones.*--sea-level"):
        heights(coast)
    assert heights(coast, sea_level=0).tolist() == [[90, 90, 0, 0], [90, 90, 5, 0]]


def test_voids_between_a_sensor_and_the_zones_are_told(tmp_path):
    bay = write_raster(tmp_path / "bay.tif", values=np.array([[9, np.nan, np.nan, 9]] * 2))
    mast = Sensor("V", 200, x=WEST + 110, y=NORTH - 30)
    with pytest.warns(InputWarning, match="between the zones and the sensors"):
        read_elevation(bay, scenario((WEST, NORTH - 60, WEST + 25, NORTH), sensors=[mast]))


def test_the_sea_level_serves_heights_in_a_scenario_file_and_needs_some(write):
    box = {"xMin": 0, "yMin": 0, "xMax": 30, "yMax": 10}
    bare = {"zones": [box | {"needs": "V"}]}
    coast = write("coast.json", bare | {"elevation": box | {"columns": 3, "rows": 1, "heights": "7 1 NaN"}})
    assert read_scenario(coast, sea_level=2).elevation.heights == "7 2 2"
    with pytest.raises(InputError, match="--sea-level"):
        read_scenario(coast, sea_level=float("nan"))
    with pytest.raises(InputError, match="add --elevation"):
        read_scenario(write("bare.json", bare), sea_level=0)


@pytest.mark.parametrize(
    ("unit", "metres"),
    [("US survey feet", 0.3048), ("Foot_US", 0.3048), ("centimetre", 0.01), ("Meters", 1), ("m a.s.l.", 1)],
)
def test_units_are_known_however_they_are_spelt(tif, unit, metres):
    with rasterio.open(tif, "r+") as file:
        file.units = [unit]
    assert heights(tif) == pytest.approx(HEIGHTS * metres, abs=0.006)


def test_an_unknown_unit_is_told_until_the_flag_settles_it(tif):
    with rasterio.open(tif, "r+") as file:
        file.units = ["cubit"]
    with pytest.warns(InputWarning, match='"cubit".*--elevation-unit'):
        heights(tif)
    assert heights(tif, unit="dm") == pytest.approx(HEIGHTS / 10)


def test_depths_are_turned_over(tmp_path):
    sounded = write_raster(tmp_path / "bed.tif", values=HEIGHTS, crs="EPSG:32632+5715")
    with pytest.warns(InputWarning, match="depths"):
        assert (heights(sounded) == -HEIGHTS).all()


@pytest.mark.parametrize("is_internal", [True, False])
def test_masked_cells_are_voids(tif, is_internal):
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=is_internal), rasterio.open(tif, "r+") as file:
        file.write_mask(HEIGHTS != 20)
    assert heights(tif, sea_level=1)[0].tolist() == [10, 1, 30, 40]


def test_a_mask_that_refers_to_another_file_is_not_followed(tif, tmp_path):
    zeros = write_raster(tmp_path / "zeros.tif", values=np.zeros((2, 4), dtype="uint8"))
    (tmp_path / "ground.tif.msk").write_text(
        '<VRTDataset rasterXSize="4" rasterYSize="2"><Metadata><MDI key="INTERNAL_MASK_FLAGS_1">2</MDI>'
        '</Metadata><VRTRasterBand dataType="Byte" band="1"><SimpleSource>'
        f"<SourceFilename>{zeros}</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>"
    )
    assert (heights(tif) == HEIGHTS).all()


def test_a_raster_with_its_own_datum_shift_lies_where_that_puts_it(tmp_path):
    own = write_raster(tmp_path / "own.tif", crs=f"{HAYFORD} +towgs84=-200,50,-300")
    with pytest.warns(InputWarning, match="no code"):
        assert worst_error(read_elevation(own, scenario())) < 0.02


def test_only_an_exact_match_has_a_code():
    assert code_of(pyproj.CRS(f"{HAYFORD} +towgs84=-200,50,-300")) is None
    assert identified(pyproj.CRS(HAYFORD).to_wkt()).startswith("PROJCRS")
    for name in ("EPSG:4326", "EPSG:23032", "EPSG:25832", "EPSG:27700", "EPSG:31467", "EPSG:2263"):
        assert identified(pyproj.CRS(name).to_wkt("WKT1_ESRI")) == name


def test_rasters_that_disagree_are_told_with_the_one_that_counts(tif, tmp_path):
    trees = write_raster(tmp_path / "trees.tif", values=HEIGHTS + 15)
    with pytest.warns(InputWarning, match=r"15 m.*trees\.tif counts there, since it is named first.*surface"):
        assert (heights([trees, tif]) == HEIGHTS + 15).all()
    assert (heights([tif, write_raster(tmp_path / "again.tif", values=HEIGHTS + 0.5)]) == HEIGHTS).all()


def test_tiles_that_only_meet_do_not_disagree(tmp_path):
    west = write_raster(tmp_path / "west.tif", values=HEIGHTS[:, :2])
    east = write_raster(tmp_path / "east.tif", CELLS @ CELLS.translation(2, 0), values=HEIGHTS[:, 2:])
    assert (heights([west, east]) == HEIGHTS).all()


@pytest.mark.parametrize(
    ("suffix", "driver"), [("asc", "AAIGrid"), ("img", "HFA"), ("bil", "EHdr"), ("xyz", "XYZ")]
)
def test_each_format_is_read_plain_zipped_and_gzipped(tmp_path, suffix, driver):
    plain = write_raster(tmp_path / f"ground.{suffix}", values=HEIGHTS, driver=driver)
    with zipfile.ZipFile(tmp_path / "download.zip", "w") as archive:
        for part in tmp_path.glob("ground.*"):
            archive.writestr(f"../tiles/{part.name}", part.read_bytes())
    packed = tmp_path / f"ground.{suffix}.gz"
    packed.write_bytes(gzip.compress(plain.read_bytes()))
    for path in (plain, tmp_path / "download.zip", packed):
        assert (heights(path, crs=UTM if suffix == "xyz" else None) == HEIGHTS).all()


def test_a_gzipped_srtm_tile_keeps_its_place(tmp_path):
    tile = tmp_path / "N46E010.hgt.gz"
    tile.write_bytes(gzip.compress(np.full((1201, 1201), 700, ">i2").tobytes(), 1))
    assert (heights(tile) == 700).all()


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("ground.nc", b"CDF\x01", "NetCDF.*gdal_translate"),
        ("ground.bil", b"\0\1", r"\.hdr"),
        ("ground.xyz", b"0 0 1\n7 3 2\n1 9 4\n5 1 1\n", "gdal_grid"),
        ("ground.asc.gz", gzip.compress(b"ncols 1")[:-9], "gzip file is damaged"),
    ],
    ids=["nc", "bil", "xyz", "gz"],
)
def test_what_is_not_read_is_named_with_a_cure(tmp_path, name, data, cause):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match=cause):
        heights(tmp_path / name)
