"""Buildings and walls from an .osm.pbf extract, which GDAL unpacks and assembles."""

from pathlib import Path

from sensordeploy.files.formats import gdal
from sensordeploy.files.formats.datasets import Dataset
from sensordeploy.files.formats.layer import Layer
from sensordeploy.files.formats.osm_tags import WALLS, Tagged, obstacle_layer, unpacked

_IS_WALL = f"barrier IN {WALLS!r}"
_CONDITIONS = {"multipolygons": f"building IS NOT NULL OR {_IS_WALL}", "lines": _IS_WALL}


def extract_layer(path: Path, data: bytes) -> Layer:
    """Read only the features that may be obstacles, so that no others count towards the limit."""
    dataset = Dataset("OpenStreetMap", path.stem, {".pbf": data})
    elements = (
        Tagged(unpacked(feature.columns), feature.shape)
        for layer, condition in _CONDITIONS.items()
        for feature in gdal.read_features(dataset, layer, condition)
    )
    return obstacle_layer(path, elements)
