"""Cells without a height, which are as often the sea as a gap in the survey."""

from dataclasses import replace

import numpy as np

from sensordeploy.files.elevation.extent import Extent, spread
from sensordeploy.files.elevation.heights import as_text
from sensordeploy.files.elevation.mosaic import Mosaic
from sensordeploy.geometry.elevation import HIGHEST, LOWEST, Elevation, heights_of
from sensordeploy.numerics.arrays import Flags, Floats
from sensordeploy.schema import fields
from sensordeploy.schema.wording import percent


def flooded(heights: Floats, sea_level: float) -> Floats:
    """Raise the voids, and all lower ground, to the sea's level."""
    is_number = isinstance(sea_level, int | float) and not isinstance(sea_level, bool)
    if not (is_number and LOWEST <= sea_level <= HIGHEST):
        raise fields.wrong("--sea-level", sea_level, f"metres from {LOWEST:,} to {HIGHEST:,}, such as 0")
    return np.asarray(np.fmax(heights, sea_level))


def with_sea(elevation: Elevation, sea_level: float) -> Elevation:
    """Flood an elevation whose heights a scenario holds itself."""
    return replace(elevation, heights=as_text(flooded(heights_of(elevation), sea_level)))


def void_warnings(mosaic: Mosaic, extent: Extent) -> list[str]:
    """Say how much of the zones is void, or else that voids lie where lines of sight may cross them."""
    if not np.isnan(mosaic.heights).any():
        return []
    points, areas = extent.zone_samples()
    share = areas[_is_void(mosaic, extent, points)].sum() / (areas.sum() or 1)
    if share:
        where = f"{percent(share, 1) if share >= 0.001 else 'under 0.1%'} of the zones"
    elif _is_void(mosaic, extent, extent.within_hull(spread(extent.needed))).any():
        where = "some ground between the zones and the sensors"
    else:
        return []
    return [
        f"the elevation has no heights for {where}, so these voids are filled from the ground round them; "
        "if they are sea or a lake, give its height, as in --sea-level 0"
    ]


def _is_void(mosaic: Mosaic, extent: Extent, points: Floats) -> Flags:
    cells = mosaic.cells(extent.given(points), extent)
    columns, rows = np.clip(np.floor(cells), 0, mosaic.lattice.size - 1).astype(np.int64).T
    return np.asarray(np.isnan(mosaic.heights[rows, columns]))
