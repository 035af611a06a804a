"""Obstacles or paths from an .osm.pbf extract, which GDAL unpacks and assembles."""

from pathlib import Path

from sensordeploy.files.formats import gdal
from sensordeploy.files.formats.datasets import Dataset
from sensordeploy.files.formats.layer import Layer
from sensordeploy.files.formats.osm_tags import Tagged, Theme, unpacked


def extract_layer(path: Path, data: bytes, theme: Theme) -> Layer:
    """Read only the features that may belong to the theme, so that no others count towards the limit."""
    dataset = Dataset("OpenStreetMap", path.stem, {".pbf": data})
    elements = (
        Tagged(unpacked(feature.columns), feature.shape)
        for layer, condition in theme.conditions.items()
        for feature in gdal.read_features(dataset, layer, condition)
    )
    return theme.layer(path, elements)
