"""Rasters that give different heights for the same ground."""

from collections.abc import Iterator, Sequence

import numpy as np

from sensordeploy.files.elevation.extent import Extent, spread
from sensordeploy.files.elevation.mosaic import by_precedence, interpolate
from sensordeploy.files.elevation.tile import Lattice, Tile
from sensordeploy.schema.wording import figure

_TOLERANCE = 2.0
"""The difference in metres that is ignored, since it hardly hides a person."""
_POINTS_ACROSS = 256
_ADVICE = {
    "elevation": "Give only the ground as --elevation, and a model with trees and roofs as --surface",
    "surface": "Give only the tops of trees and roofs as --surface, and the bare ground as --elevation",
}


def disagreements(tiles: Sequence[Tile], extent: Extent, field: str) -> Iterator[str]:
    """Yield a warning for each tile that is overruled, where it matters, by one with other heights."""
    if len(tiles) < 2:
        return
    lattice = _probes(extent)
    ranked = _overlapping(by_precedence(tiles, extent), lattice, extent)
    prevailing = np.full((_POINTS_ACROSS, _POINTS_ACROSS), np.nan)
    owners = np.zeros(prevailing.shape, dtype=np.int64)
    for rank, tile in enumerate(ranked):
        heights = np.full(prevailing.shape, np.nan)
        interpolate(tile, lattice, extent, heights)
        gaps = np.nan_to_num(np.abs(heights - prevailing))
        if gaps.max() > _TOLERANCE:
            winner = ranked[owners.flat[gaps.argmax()]]
            yield f"{_warning(winner, tile, float(gaps.max()), extent)}. {_ADVICE[field]}"
        unfilled = np.isnan(prevailing)
        prevailing[unfilled] = heights[unfilled]
        owners[unfilled] = rank


def _probes(extent: Extent) -> Lattice:
    """Lay a lattice in the scenario's coordinates over the zones, the sensors and the sites."""
    points = extent.given(spread(extent.needed))
    steps = np.diag(np.ptp(points, axis=0) / _POINTS_ACROSS)
    return Lattice(points.min(axis=0), steps, np.array([_POINTS_ACROSS, _POINTS_ACROSS]))


def _overlapping(tiles: Sequence[Tile], lattice: Lattice, extent: Extent) -> list[Tile]:
    """Keep the tiles that share more than a seam with another, so that a plain mosaic is read only once."""
    points = spread(lattice.bounds)
    held = np.array([tile.lattice.holds(extent.cells(points, tile), slack=-0.5) for tile in tiles])
    shared = held.sum(axis=0) > 1
    return [tile for tile, holds in zip(tiles, held, strict=True) if (holds & shared).any()]


def _warning(winner: Tile, loser: Tile, gap: float, extent: Extent) -> str:
    is_first = by_precedence([loser, winner], extent)[0] is loser
    reason = "it is named first" if is_first else "its cells are finer"
    return (
        f"{winner.name} and {loser.name} disagree by up to {figure(round(gap, 1))} m where they overlap; "
        f"{winner.name} counts there, since {reason}"
    )
