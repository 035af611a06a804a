"""What is assumed of obstacles: a height from storeys, and which outlines are solid."""

from collections.abc import Sequence

import numpy as np
import shapely

from sensordeploy.deployment.zone import Zone, corners, outline_of
from sensordeploy.files.formats.layer import Layer
from sensordeploy.files.lists.columns import squeezed
from sensordeploy.files.lists.list_kinds import LINES, POLYGONS
from sensordeploy.files.lists.pending_entries import PendingEntry
from sensordeploy.files.warning import warn
from sensordeploy.schema.wording import counted, quoted

_STOREY_METRES = 3
_MOST_STOREYS = 300
_STOREY_HEADINGS = ("buildinglevels", "buildingl")
"""A Shapefile cuts building:levels to the second."""


def storeys_place(layer: Layer) -> int | None:
    """Find the column `building:levels`, however an export has spelt it."""
    return next((at for at, name in enumerate(layer.headings) if squeezed(name) in _STOREY_HEADINGS), None)


def add_heights(source: object, layer: Layer, drafts: Sequence[PendingEntry]) -> None:
    """Give each row's draft that has no height one from its number of storeys."""
    if (place := storeys_place(layer)) is None:
        return
    estimated = 0
    unread = []
    for row, draft in zip(layer.rows, drafts, strict=True):
        cell = row.cells[place]
        if cell == "" or draft.record.get("height") is not None:
            continue
        if storeys := _storeys(cell):
            draft.record["height"] = _STOREY_METRES * storeys
            estimated += 1
        else:
            unread.append(cell)
    heading = quoted(layer.headings[place])
    if estimated:
        count = counted(estimated, "obstacle")
        warn(source, f"the height of {count} is taken as {_STOREY_METRES} m for each of {heading}")
    if unread:
        warn(source, f"ignored {counted(len(unread), 'cell')} under {heading}, such as {quoted(unread[0])}")


def open_enclosures(source: object, drafts: Sequence[PendingEntry], zones: Sequence[Zone]) -> None:
    """Turn a drawing's closed lines back into walls where they enclose most of a zone.

    A drawing shows a building and a room alike, but nobody asks to watch the inside of a solid.
    """
    closed = [draft for draft in drafts if draft.dimension == POLYGONS]
    if not closed:
        return
    areas = shapely.make_valid(np.array([draft.shape for draft in closed]))
    grounds = np.array(list(map(_ground, zones)), dtype=object)
    zone_at, area_at = shapely.STRtree(areas).query(grounds, "intersects")
    shared = shapely.intersection(grounds[zone_at], areas[area_at])
    is_mostly_inside = shapely.area(shared) > shapely.area(grounds[zone_at]) / 2
    walls = set(area_at[is_mostly_inside | shapely.covers(areas[area_at], grounds[zone_at])].tolist())
    for draft in (closed[place] for place in walls):
        draft.shape, draft.place, draft.dimension = draft.shape.boundary, {}, LINES
    if walls:
        warn(source, f"took {counted(len(walls), 'closed line')} round most of a zone for walls, not solids")
    if solids := len(closed) - len(walls):
        cure = "to make walls of one, explode it in the drawing"
        warn(source, f"took {counted(solids, 'closed line')} for solids, such as buildings; {cure}")


def _ground(zone: Zone) -> shapely.Geometry:
    return outline_of(zone).shape if zone.outline else shapely.box(*corners(zone))


def _storeys(cell: object) -> float | None:
    try:
        storeys = float(str(cell).replace(",", "."))
    except ValueError:
        return None
    return storeys if 0 < storeys <= _MOST_STOREYS else None
