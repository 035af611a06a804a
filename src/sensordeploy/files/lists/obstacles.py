"""What is assumed of obstacles: a height from storeys, and which outlines are solid."""

from collections.abc import Sequence

import numpy as np
import shapely

from sensordeploy.files.formats.layer import Layer
from sensordeploy.files.lists.columns import squeezed
from sensordeploy.files.lists.list_kinds import LINES, POLYGONS
from sensordeploy.files.lists.pending_entries import PendingEntry
from sensordeploy.files.warning import warn
from sensordeploy.model.zone import Zone, corners, outline_of
from sensordeploy.schema.wording import counted, quoted

_STOREY_METRES = 3
_MOST_STOREYS = 300
_STOREY_HEADINGS = ("buildinglevels", "buildingl")
"""The squeezed heading building:levels, whole and as a Shapefile cuts it."""


def storeys_index(layer: Layer) -> int | None:
    """Find the column `building:levels`, however an export has spelt it."""
    for index, heading in enumerate(layer.headings):
        if squeezed(heading) in _STOREY_HEADINGS:
            return index
    return None


def add_heights(source: object, layer: Layer, entries: Sequence[PendingEntry]) -> None:
    """Estimate the height of each entry that lacks one from its number of storeys."""
    if (index := storeys_index(layer)) is None:
        return
    estimated = 0
    unread = []
    for row, entry in zip(layer.rows, entries, strict=True):
        cell = row.cells[index]
        if cell == "" or entry.record.get("height") is not None:
            continue
        if storeys := _storeys(cell):
            entry.record["height"] = _STOREY_METRES * storeys
            estimated += 1
        else:
            unread.append(cell)
    heading = quoted(layer.headings[index])
    if estimated:
        count = counted(estimated, "obstacle")
        warn(source, f"the height of {count} is taken as {_STOREY_METRES} m for each of {heading}")
    if unread:
        warn(source, f"ignored {counted(len(unread), 'cell')} under {heading}, such as {quoted(unread[0])}")


def open_enclosures(source: object, entries: Sequence[PendingEntry], zones: Sequence[Zone]) -> None:
    """Turn a drawing's closed lines back into walls where they enclose most of a zone.

    A drawing shows a building and a room alike, but nobody asks to watch the inside of a solid.
    """
    closed = [entry for entry in entries if entry.dimension == POLYGONS]
    if not closed:
        return
    polygons = shapely.make_valid(np.array([entry.shape for entry in closed]))
    zone_shapes = np.array(list(map(_zone_shape, zones)), dtype=object)
    zone_indices, polygon_indices = shapely.STRtree(polygons).query(zone_shapes, "intersects")
    shared = shapely.intersection(zone_shapes[zone_indices], polygons[polygon_indices])
    is_mostly_inside = shapely.area(shared) > shapely.area(zone_shapes[zone_indices]) / 2
    is_covered = shapely.covers(polygons[polygon_indices], zone_shapes[zone_indices])
    walls = set(polygon_indices[is_mostly_inside | is_covered].tolist())
    for index in walls:
        entry = closed[index]
        entry.reshape(entry.shape.boundary)
        entry.dimension = LINES
    if walls:
        warn(source, f"took {counted(len(walls), 'closed line')} round most of a zone for walls, not solids")
    if solids := len(closed) - len(walls):
        cure = "to make walls of one, explode it in the drawing"
        warn(source, f"took {counted(solids, 'closed line')} for solids, such as buildings; {cure}")


def _zone_shape(zone: Zone) -> shapely.Geometry:
    return outline_of(zone).shape if zone.outline else shapely.box(*corners(zone))


def _storeys(cell: object) -> float | None:
    try:
        storeys = float(str(cell).replace(",", "."))
    except ValueError:
        return None
    return storeys if 0 < storeys <= _MOST_STOREYS else None
