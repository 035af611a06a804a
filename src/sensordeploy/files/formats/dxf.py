"""A DXF drawing as a layer. GDAL draws its arcs, splines and blocks; a line that closes is an area."""

from pathlib import Path

import numpy as np
import shapely

from sensordeploy.files.formats import gdal
from sensordeploy.files.formats.datasets import Dataset
from sensordeploy.files.formats.dxf_text import DxfDrawing
from sensordeploy.files.formats.layer import Basis, DrawingUnit, Layer, Row, System, Wanted
from sensordeploy.files.warning import warn, warn_of_links
from sensordeploy.geometry.lengths import FOOT, INCH, MILE, US_SURVEY_FOOT, YARD
from sensordeploy.numerics.arrays import Shapes
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import listed, printable, quoted

_UNITS = {
    1: DrawingUnit("inches", INCH),
    2: DrawingUnit("feet", FOOT),
    3: DrawingUnit("miles", MILE),
    4: DrawingUnit("millimetres", 0.001),
    5: DrawingUnit("centimetres", 0.01),
    6: DrawingUnit("metres", 1.0),
    7: DrawingUnit("kilometres", 1000.0),
    10: DrawingUnit("yards", YARD),
    14: DrawingUnit("decimetres", 0.1),
    21: DrawingUnit("US survey feet", US_SURVEY_FOOT),
}
"""The values of $INSUNITS in which a site may be drawn."""
_CLOSING_GAP = 1e-9
"""The ends of a circle miss each other by rounding, by less than this share of its length."""


def drawing_layer(path: Path, data: bytes, wanted: Wanted) -> Layer:
    """Read the layers that are named after #, or else all that are shown."""
    drawing = DxfDrawing(data, wanted.encoding)
    dataset = Dataset("DXF", path.stem, {".dxf": drawing.copy()}, options={"MERGE_BLOCK_GEOMETRIES": "NO"})
    features = gdal.read_features(dataset, "entities")
    shapes, owners = shapely.get_parts([feature.shape for feature in features] or [None], return_index=True)
    layers = [drawing.layer_names[features[owner].columns["Layer"]] for owner in owners]
    chosen = _chosen_layers(path, list(dict.fromkeys(layers)), drawing, wanted)
    if drawing.ignored:
        kinds = listed([f"{count:,} {kind[:30]}" for kind, count in drawing.ignored.most_common()])
        warn(path, f"only its lines and points are read, not {kinds}")
    warn_of_links(path, drawing.links)
    shapes = shapes[[layer in chosen for layer in layers]]
    texts = shapely.to_wkt(_with_areas(shapes), rounding_precision=-1)
    rows = [Row(number, (), text) for number, text in enumerate(texts)]
    unit = _UNITS.get(drawing.unit_code)
    return Layer([], rows, System(Basis.DRAWN), is_drawing=True, unit=unit)


def _chosen_layers(path: Path, names: list[str], drawing: DxfDrawing, wanted: Wanted) -> set[str]:
    """Choose the layers that were asked for, else those named after the list, else all that are shown."""
    if wanted.layer is not None:
        is_one = wanted.layer.casefold() in map(str.casefold, names)
        asked = [wanted.layer] if is_one else wanted.layer.split(",")
        indices = (wanted.of_layer(name.strip()).layer_index(names) for name in asked)
        return {names[index] for index in indices}
    if not names:
        raise InputError("it draws no lines or points in its model space")
    shown = [name for name in names if name.casefold() not in drawing.hidden_layers]
    if not shown:
        raise InputError(f"all its layers are hidden; pick one, as in {path}#{printable(names[0])}")
    taken = [name for name in shown if wanted.is_title(name)] or shown
    if len(names) > 1:
        others = [quoted(name) for name in names if name not in taken]
        left = f", not {listed(others)}" if others else ""
        read = listed([quoted(name) for name in taken], 20)
        warn(path, f"of its layers, it gives {read}{left}; FILE#LAYER,LAYER picks others")
    return set(taken)


def _with_areas(shapes: Shapes) -> Shapes:
    """Turn each line that closes into a polygon."""
    gaps = shapely.distance(shapely.get_point(shapes, 0), shapely.get_point(shapes, -1))
    is_closed = (gaps <= _CLOSING_GAP * shapely.length(shapes)) & (shapely.get_num_points(shapes) > 3)
    for index in np.flatnonzero(is_closed):
        area = shapely.Polygon(shapes[index].coords[:-1])
        if area.is_valid:  # a line that doubles back on itself stays a line
            shapes[index] = area
    return shapes
