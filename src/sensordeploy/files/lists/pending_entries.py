"""Entries that are read but not yet checked.

Those that are empty or unfit are left out, and the rest are converted to the plan's system. The shapes of a
whole file are handled as one array, since a town has many thousands of buildings.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from sensordeploy.files.formats.layer import GEOMETRIES, UNSTATED, System
from sensordeploy.files.lists.list_kinds import CORNERS, POINTS, POLYGONS, ZONES, ListKind
from sensordeploy.files.lists.plan_system import PlanSystem
from sensordeploy.files.warning import warn
from sensordeploy.geometry.crs import is_angular
from sensordeploy.geometry.outline import LEAST_AREA, is_plain_wkt, repaired
from sensordeploy.numerics.arrays import Shapes
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.records import Record
from sensordeploy.schema.wording import counted, listed

_NO_SHAPE = -1
"""The dimension of an entry whose shape is absent, empty or malformed."""


@dataclass(slots=True)
class PendingEntry:
    """An entry that is not yet checked."""

    number: int
    """The number of the entry's row, or its index among the features."""
    record: Record
    """The entry's fields, other than its place."""
    place: Record
    """The place as it was written. It is emptied when the shape changes."""
    system: System = UNSTATED
    shape: Any = None
    """The place as a geometry. It is None if the place is absent or malformed."""
    dimension: int = _NO_SHAPE

    def reshape(self, shape: shapely.Geometry) -> None:
        """Replace the shape, and forget the written place, which no longer describes it."""
        self.shape = shape
        self.place = {}


class PendingEntries:
    """The pending entries of one file."""

    def __init__(
        self,
        source: object,
        list_kind: ListKind,
        entries: list[PendingEntry],
        label: Callable[[PendingEntry], str],
    ) -> None:
        self._source = source
        self._list_kind = list_kind
        self._label = label
        self.all = entries
        shapes = shapes_of([entry.place for entry in entries])
        dimensions = np.where(_is_empty(shapes), _NO_SHAPE, shapely.get_dimensions(shapes))
        for entry, shape, dimension in zip(entries, shapes, dimensions.tolist(), strict=True):
            entry.shape = shape
            entry.dimension = dimension

    def leave_out(self, unwanted: Callable[[PendingEntry], bool], why: str) -> None:
        """Drop the unwanted entries with a warning. Dropping all is an error: the file is the wrong one."""
        if not (gone := [entry for entry in self.all if unwanted(entry)]):
            return
        labels = listed([self._label(entry) for entry in gone], 3)
        if len(gone) == len(self.all):
            raise InputError(
                f"{self._source}: found no {self._list_kind.noun}s, only entries {why}: {labels}"
            )
        warn(self._source, f"left out {counted(len(gone), self._list_kind.noun)} {why}: {labels}")
        self.all = [entry for entry in self.all if not unwanted(entry)]

    def leave_out_empty(self, *, unplaced: bool) -> None:
        """Drop the entries whose shape holds nothing and, if `unplaced`, also those that have no place."""

        def is_empty(entry: PendingEntry) -> bool:
            if entry.dimension != _NO_SHAPE:
                return False
            return entry.shape is not None or (unplaced and not entry.place)

        self.leave_out(is_empty, "whose geometry is empty")

    def leave_out_unfit(self) -> None:
        """Drop the entries whose geometry does not fit the list, such as lines among sensors."""
        fitting = {dimension for tier in self._list_kind.dimensions for dimension in tier}
        expected = " or ".join(GEOMETRIES[dimension] for dimension in sorted(fitting))
        why = f"whose geometry is not {expected}"
        self.leave_out(lambda entry: entry.dimension not in (_NO_SHAPE, *fitting), why)

    def convert(self, plan_system: PlanSystem) -> None:
        """Convert each entry from its own system to the plan's."""
        groups: dict[System, list[PendingEntry]] = defaultdict(list)
        for entry in self.all:
            if entry.dimension != _NO_SHAPE:
                groups[entry.system].append(entry)
        for system, entries in groups.items():
            shapes = np.array([entry.shape for entry in entries], dtype=object)
            bounds = tuple(shapely.total_bounds(shapes).tolist())
            with located(self._source):
                crs = plan_system.source_crs(self._source, system, bounds, of_zones=self._list_kind is ZONES)
            if is_angular(crs):
                self._check_angles(entries, shapes)
            if crs and plan_system.crs and crs != plan_system.crs:
                self._convert(entries, shapes, crs, plan_system.crs)

    def records(self) -> Iterator[tuple[PendingEntry, Record]]:
        """Yield each entry with its whole record, in which the place has a form that its class takes."""
        fields = self._list_kind.fields
        entries = self.all
        if "outline" not in fields:
            entries = [part for entry in entries for part in _single_points(entry)]
        shapes = np.array([entry.shape for entry in entries], dtype=object)
        is_point = shapely.get_type_id(shapes) == shapely.GeometryType.POINT
        takes_xy = is_point & ("x" in fields)
        points = iter(shapely.get_coordinates(shapes[takes_xy]).tolist())
        for entry, as_xy in zip(entries, takes_xy.tolist(), strict=True):
            place = entry.place
            if as_xy:
                x, y = next(points)
                place = {"x": x, "y": y}
            fits_fields = place and place.keys() <= fields.keys()
            if entry.shape is not None and not fits_fields:
                place = {"outline": shapely.to_wkt(entry.shape, rounding_precision=-1)}
            yield entry, entry.record | place

    def _check_angles(self, entries: list[PendingEntry], shapes: Shapes) -> None:
        from sensordeploy.geometry.projection import check_angles

        is_off_globe = (np.abs(shapely.bounds(shapes)) > (360, 90, 360, 90)).any(axis=1)
        if is_off_globe.any():
            first = int(is_off_globe.argmax())
            with located(f"{self._source}: {self._label(entries[first])}"):
                check_angles(shapely.get_coordinates(shapes[first]))

    def _convert(self, entries: list[PendingEntry], shapes: Shapes, source: str, target: str) -> None:
        from sensordeploy.geometry.conversion import converted_shapes

        with located(self._source):
            moved = converted_shapes(shapes, source, target)
        points, owners = shapely.get_coordinates(moved, return_index=True)
        failed = owners[~np.isfinite(points).all(axis=1)]
        if len(failed):
            lost = failed[0]
            x, y = shapely.get_coordinates(shapes[lost])[0]
            raise InputError(
                f"{self._source}: {self._label(entries[lost])}: ({x:.12g}, {y:.12g}) cannot be converted to "
                f"{target}; check both systems, and that x is east and y north"
            )
        for entry, shape in zip(entries, moved, strict=True):
            entry.reshape(shape)
        with_footprint = [entry for entry in entries if "footprint" in entry.record]
        footprints = shapes_of([{"outline": entry.record["footprint"]} for entry in with_footprint])
        for entry, shape in zip(with_footprint, converted_shapes(footprints, source, target), strict=True):
            entry.record["footprint"] = shape or entry.record["footprint"]


def shapes_of(places: list[Record]) -> Shapes:
    """Return the shape of each place, with None for one that is absent or malformed."""
    texts = [place.get("outline") for place in places]
    safe = [text if isinstance(text, str) and is_plain_wkt(text) else None for text in texts]
    with np.errstate(invalid="ignore", over="ignore"):
        shapes: Shapes = shapely.force_2d(shapely.from_wkt(np.array(safe, dtype=object), on_invalid="ignore"))
    points, owners = shapely.get_coordinates(shapes, return_index=True)
    shapes[owners[~(np.abs(points) < 1e100).all(axis=1)]] = None
    if positions := [index for index, place in enumerate(places) if "x" in place]:
        shapes[positions] = shapely.points([(places[index]["x"], places[index]["y"]) for index in positions])
    if rectangles := [index for index, place in enumerate(places) if _is_rectangle(place)]:
        edges = ([places[index][key] for index in rectangles] for key in CORNERS)
        shapes[rectangles] = shapely.box(*edges)
    return shapes


def _is_rectangle(place: Record) -> bool:
    return "xMin" in place and place["xMin"] < place["xMax"] and place["yMin"] < place["yMax"]


def _is_empty(shapes: Shapes) -> Any:
    """Flag the empty shapes, and the polygons that enclose nothing even when they are repaired."""
    is_polygon = shapely.get_dimensions(shapes) == POLYGONS
    sound = shapes.copy()
    flawed = is_polygon & ~shapely.is_valid(shapes)
    sound[flawed] = repaired(shapes[flawed])
    return shapely.is_empty(shapes) | (is_polygon & (shapely.area(sound) < LEAST_AREA))


def _single_points(entry: PendingEntry) -> list[PendingEntry]:
    """Split an entry of several points into one entry for each."""
    if entry.dimension != POINTS or isinstance(entry.shape, shapely.Point):
        return [entry]
    return [replace(entry, shape=point) for point in entry.shape.geoms if not point.is_empty]
