"""Entries on their way: what is empty or unfit is left out, and the rest converted to the plan's system."""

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


@dataclass(slots=True)
class PendingEntry:
    """An entry that is not yet checked."""

    number: int
    record: Record
    place: Record
    """As it was written, until it is converted."""
    system: System = UNSTATED
    shape: Any = None
    """None where there is no place, or one that the entry's type will refuse."""
    dimension: int = -1


class PendingEntries:
    """Those of one file."""

    def __init__(
        self,
        source: object,
        listing: ListKind,
        drafts: list[PendingEntry],
        label: Callable[[PendingEntry], str],
    ) -> None:
        self._source = source
        self._listing = listing
        self._label = label
        self.all = drafts
        shapes = shapes_of([draft.place for draft in drafts])
        dimensions = np.where(_is_empty(shapes), -1, shapely.get_dimensions(shapes))
        for draft, shape, dimension in zip(drafts, shapes, dimensions.tolist(), strict=True):
            draft.shape, draft.dimension = shape, dimension

    def leave_out(self, unwanted: Callable[[PendingEntry], bool], why: str) -> None:
        """With a warning. If that leaves nothing, the file is not what the user thinks."""
        if not (gone := [draft for draft in self.all if unwanted(draft)]):
            return
        labels = listed([self._label(draft) for draft in gone], 3)
        if len(gone) == len(self.all):
            raise InputError(f"{self._source}: found no {self._listing.noun}s, only entries {why}: {labels}")
        warn(self._source, f"left out {counted(len(gone), self._listing.noun)} {why}: {labels}")
        self.all = [draft for draft in self.all if not unwanted(draft)]

    def leave_out_empty(self, *, unplaced: bool) -> None:
        """Those whose shape holds nothing, and if `unplaced`, those that have none."""

        def is_empty(draft: PendingEntry) -> bool:
            return draft.dimension < 0 and (draft.shape is not None or (unplaced and not draft.place))

        self.leave_out(is_empty, "whose geometry is empty")

    def leave_out_unfit(self) -> None:
        """Lines among points, and the like."""
        fitting = {dimension for tier in self._listing.dimensions for dimension in tier}
        why = f"whose geometry is not {' or '.join(GEOMETRIES[each] for each in sorted(fitting))}"
        self.leave_out(lambda draft: draft.dimension not in (-1, *fitting), why)

    def convert(self, frame: PlanSystem) -> None:
        """Each from its own system."""
        groups: dict[System, list[PendingEntry]] = defaultdict(list)
        for draft in self.all:
            if draft.dimension >= 0:
                groups[draft.system].append(draft)
        for system, drafts in groups.items():
            shapes = np.array([draft.shape for draft in drafts], dtype=object)
            bounds = tuple(shapely.total_bounds(shapes).tolist())
            with located(self._source):
                crs = frame.source_crs(self._source, system, bounds, of_zones=self._listing is ZONES)
            if is_angular(crs):
                self._check_angles(drafts, shapes)
            if crs and frame.crs and crs != frame.crs:
                self._convert(drafts, shapes, crs, frame.crs)

    def records(self) -> Iterator[tuple[PendingEntry, Record]]:
        """With each place in the fields that its kind of entry has."""
        fields = self._listing.fields
        drafts = (
            self.all if "outline" in fields else [part for each in self.all for part in _single_points(each)]
        )
        shapes = np.array([draft.shape for draft in drafts], dtype=object)
        is_point = (shapely.get_type_id(shapes) == shapely.GeometryType.POINT) & ("x" in fields)
        points = iter(shapely.get_coordinates(shapes[is_point]).tolist())
        for draft, point in zip(drafts, is_point.tolist(), strict=True):
            place = dict(zip("xy", next(points), strict=True)) if point else draft.place
            if draft.shape is not None and not (place and place.keys() <= fields.keys()):
                place = {"outline": shapely.to_wkt(draft.shape, rounding_precision=-1)}
            yield draft, draft.record | place

    def _check_angles(self, drafts: list[PendingEntry], shapes: Shapes) -> None:
        from sensordeploy.geometry.projection import check_angles

        for beyond in np.flatnonzero((np.abs(shapely.bounds(shapes)) > (360, 90, 360, 90)).any(axis=1))[:1]:
            with located(f"{self._source}: {self._label(drafts[beyond])}"):
                check_angles(shapely.get_coordinates(shapes[beyond]))

    def _convert(self, drafts: list[PendingEntry], shapes: Shapes, source: str, target: str) -> None:
        from sensordeploy.geometry.conversion import converted_shapes

        with located(self._source):
            moved = converted_shapes(shapes, source, target)
        points, owners = shapely.get_coordinates(moved, return_index=True)
        for lost in owners[~np.isfinite(points).all(axis=1)][:1]:
            x, y = shapely.get_coordinates(shapes[lost])[0]
            raise InputError(
                f"{self._source}: {self._label(drafts[lost])}: ({x:.12g}, {y:.12g}) cannot be converted to "
                f"{target}; check both systems, and that x is east and y north"
            )
        for draft, shape in zip(drafts, moved, strict=True):
            draft.shape, draft.place = shape, {}
        shaped = [draft for draft in drafts if "footprint" in draft.record]
        footprints = shapes_of([{"outline": draft.record["footprint"]} for draft in shaped])
        for draft, shape in zip(shaped, converted_shapes(footprints, source, target), strict=True):
            draft.record["footprint"] = shape or draft.record["footprint"]


def shapes_of(places: list[Record]) -> Shapes:
    """None where there is no place, or a malformed one."""
    texts = [place.get("outline") for place in places]
    safe = [text if isinstance(text, str) and is_plain_wkt(text) else None for text in texts]
    with np.errstate(invalid="ignore", over="ignore"):
        shapes: Shapes = shapely.force_2d(shapely.from_wkt(np.array(safe, dtype=object), on_invalid="ignore"))
    points, owners = shapely.get_coordinates(shapes, return_index=True)
    shapes[owners[~(np.abs(points) < 1e100).all(axis=1)]] = None
    if at := [number for number, place in enumerate(places) if "x" in place]:
        shapes[at] = shapely.points([(places[number]["x"], places[number]["y"]) for number in at])
    if at := [number for number, place in enumerate(places) if _is_rectangle(place)]:
        shapes[at] = shapely.box(*([places[number][key] for number in at] for key in CORNERS))
    return shapes


def _is_rectangle(place: Record) -> bool:
    return "xMin" in place and place["xMin"] < place["xMax"] and place["yMin"] < place["yMax"]


def _is_empty(shapes: Shapes) -> Any:
    """Also a polygon that encloses nothing, even when it is repaired."""
    areas = shapely.get_dimensions(shapes) == POLYGONS
    sound = shapes.copy()
    flawed = areas & ~shapely.is_valid(shapes)
    sound[flawed] = repaired(shapes[flawed])
    return shapely.is_empty(shapes) | (areas & (shapely.area(sound) < LEAST_AREA))


def _single_points(draft: PendingEntry) -> list[PendingEntry]:
    if draft.dimension != POINTS or isinstance(draft.shape, shapely.Point):
        return [draft]
    return [replace(draft, shape=point) for point in draft.shape.geoms if not point.is_empty]
