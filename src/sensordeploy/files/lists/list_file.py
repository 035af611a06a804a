"""The steps from a layer's rows to the checked entries of a list."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import shapely

from sensordeploy.files.formats.layer import UNSTATED, Basis, Layer, Row
from sensordeploy.files.lists.columns import Rank
from sensordeploy.files.lists.field_reader import FieldReader
from sensordeploy.files.lists.header import Header
from sensordeploy.files.lists.list_kinds import DEPLOYED_SENSORS, OBSTACLES, POINTS, POLYGONS, ZONES, ListKind
from sensordeploy.files.lists.names import told_apart
from sensordeploy.files.lists.obstacles import add_heights, open_enclosures, storeys_index
from sensordeploy.files.lists.pending_entries import PendingEntries, PendingEntry, shapes_of
from sensordeploy.files.lists.place_sources import PlaceSources
from sensordeploy.files.lists.places import Place
from sensordeploy.files.lists.plan_system import PlanSystem, extent, look_like_degrees, plan_crs
from sensordeploy.files.lists.settings import Settings
from sensordeploy.files.lists.suspect_coordinates import refuse_unread_position
from sensordeploy.files.lists.table_rows import TableRows
from sensordeploy.files.warning import warn
from sensordeploy.geometry.crs import LONGITUDE_LATITUDE
from sensordeploy.schema import fields, limits, records
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.records import Record
from sensordeploy.schema.wording import counted, entry_label, quoted

_NO_FOOTPRINTS = (
    "it lacks the plan's footprints, so sensors see through hills and walls; use the plan's .json"
)


def _without_relays(plan: Layer) -> list[Row]:
    """Return the rows of a plan's own table or waypoints, without those of relays and bases."""
    roles = [index for index, heading in enumerate(plan.headings) if heading in ("role", "type")]
    return [
        row
        for row in plan.rows
        if not any(row.cells[index] in ("relay", "base") for index in roles if index < len(row.cells))
    ]


class ListFile:
    """A table or a map layer that was given as one kind of list.

    It is read in two steps, since the plan's system may come from any file: first ask for its `crs`, and then
    for its `entries` in the system that was settled.
    """

    def __init__(self, source: object, layer: Layer, list_kind: ListKind, settings: Settings) -> None:
        self.source = source
        self._list_kind = list_kind
        self._layer = layer
        self._defaults = settings.defaults(list_kind)
        self._counts_storeys = list_kind is OBSTACLES and "height" not in settings.silenced(list_kind)
        self._at_header = f"{source}, row {layer.header_row}" if layer.header_row else source
        settings.note_headings(list_kind, layer.headings)
        with located(self._at_header):
            self._header = Header(layer, list_kind, settings)
        if self._header.is_plan and list_kind.noun == "sensor":
            layer.rows = _without_relays(layer)
        if layer.is_table:
            TableRows(source, layer, list_kind, self._header).keep_entries()
        with located(source):
            limits.at_most(list_kind.field.rule.most, len(layer.rows), f"{list_kind.noun}s")

    def holds(self, list_kind: ListKind) -> bool:
        """Tell whether the file was given as this kind of list."""
        return list_kind is self._list_kind

    def crs(self) -> str | None:
        """Return the system that this file would give a plan, if it names one."""
        with suppress(InputError):  # which `entries` raises again, with its row
            sources = PlaceSources(self._layer, self._list_kind, self._header, None)
            for place in filter(None, map(sources.place, self._layer.rows)):
                return self._crs_of(place)
        return plan_crs(self._layer.system)

    def entries(self, list_kind: ListKind, plan_system: PlanSystem) -> list[Any]:
        """Return the checked entries, in the plan's system."""
        with located(self._at_header):
            sources = PlaceSources(self._layer, list_kind, self._header, plan_system.crs)
            column_warnings = self._check_columns(sources, plan_system)
            reader = FieldReader(self.source, self._layer, list_kind, self._header)
        for warning in column_warnings:
            warn(self.source, warning)

        entries = [self._pending_entry(row, reader, sources) for row in self._layer.rows]
        pending = PendingEntries(self.source, list_kind, entries, self._label)
        for warning in sorted(sources.systems.warnings):
            warn(self.source, warning)

        if self._counts_storeys:
            add_heights(self.source, self._layer, pending.all)
        is_cad = self._layer.system.basis is Basis.DRAWN
        if is_cad:
            self._scale(pending.all, plan_system)
        self._leave_out_unusable(pending, has_places=bool(sources.sources))
        pending.convert(plan_system)
        if is_cad and list_kind is OBSTACLES:
            open_enclosures(self.source, pending.all, plan_system.zones)
        return list(self._built(list(pending.records())))

    def _scale(self, entries: list[PendingEntry], plan_system: PlanSystem) -> None:
        """Convert a CAD drawing from its own unit to the plan's."""
        shapes = [entry.shape for entry in entries]
        size = extent(tuple(shapely.total_bounds(shapes)))
        factor = plan_system.drawing_scale(self.source, self._layer.unit, size)
        for entry, shape in zip(entries, shapely.transform(shapes, lambda xy: xy * factor), strict=True):
            entry.reshape(shape)

    def _crs_of(self, place: Place) -> str | None:
        """Return the plan's system as one place implies it.

        Headings such as west and the_geom only suggest degrees, so the numbers must look like degrees too.
        """
        if place.system.basis is not Basis.PRESUMED or self._layer.has_geometry:
            return plan_crs(place.system)
        (shape,) = shapes_of([place.fields])
        if place.system.crs != LONGITUDE_LATITUDE or not (shape and look_like_degrees(shape.bounds)):
            return None
        warn(self.source, f"its coordinates are taken as degrees, as with --crs {LONGITUDE_LATITUDE}")
        return LONGITUDE_LATITUDE

    def _check_columns(self, sources: PlaceSources, plan_system: PlanSystem) -> list[str]:
        """Refuse a layer that lacks a needed column, and return the warnings about the others."""
        extra = self._header.extra(sources.used())
        if self._counts_storeys:
            extra = [index for index in extra if index != storeys_index(self._layer)]
        warnings = list(self._header.warnings(extra))
        if not sources.sources and self._header.guesses_places:
            refuse_unread_position(self._layer, extra, plan_system)
        self._header.require(self._defaults, has_place=bool(sources.sources))
        headings = {heading.lower() for heading in self._layer.headings}
        if self._list_kind is DEPLOYED_SENSORS and "clipped" in headings and "footprint" not in headings:
            warnings.append(_NO_FOOTPRINTS)
        return warnings

    def _pending_entry(self, row: Row, reader: FieldReader, sources: PlaceSources) -> PendingEntry:
        entry = PendingEntry(row.number, {}, {})
        try:
            if name := reader.name(row):
                entry.record["id"] = name
            entry.record |= reader.record(row)
            entry.system, entry.place = sources.place(row) or (UNSTATED, {})
        except InputError as error:
            raise self._error_at(entry, error) from None
        return entry

    def _leave_out_unusable(self, pending: PendingEntries, *, has_places: bool) -> None:
        """Leave out the entries whose geometry is empty, or does not fit the list."""
        # A sensor without a position is a new sensor in a table, but on a map it is an empty feature.
        is_map = self._layer.has_geometry or (self._layer.system != UNSTATED and not has_places)
        needs_place = self._list_kind.needs_place or (is_map and not self._header.is_plan)
        pending.leave_out_empty(unplaced=needs_place)
        if self._header.is_plan and self._list_kind is DEPLOYED_SENSORS:
            pending.all = [entry for entry in pending.all if entry.place]
        if self._layer.has_geometry:
            pending.leave_out_unfit()
        if self._list_kind is ZONES and self._layer.is_drawing and "width" not in self._defaults:
            pending.leave_out(
                lambda entry: POINTS <= entry.dimension < POLYGONS and "width" not in entry.record,
                "of points or lines, which need a --width",
            )

    def _built(self, pairs: list[tuple[PendingEntry, Record]]) -> Iterator[Any]:
        names = self._names([entry for entry, _ in pairs])
        for (entry, given), name in zip(pairs, names, strict=True):
            record = self._defaults | given
            if name:
                record["id"] = name
            if entry.dimension == POLYGONS:
                record.pop("width", None)
            try:
                yield self._checked_entry(record)
            except InputError as error:
                raise self._error_at(entry, error) from None

    def _checked_entry(self, record: Record) -> Any:
        list_kind = self._list_kind
        for key in list_kind.absent(record):
            raise fields.wrong(key, None, f"a value, or {list_kind.fields[key].flag} for all that have none")
        if "outline" in record and "outline" not in list_kind.fields:
            raise fields.wrong("the position", record["outline"], "a point, such as POINT (10.01 52.005)")
        return records.build(list_kind.kind, record)

    def _names(self, entries: list[PendingEntry]) -> list[str | None]:
        """Return a distinct name for each entry that has one.

        An id that comes twice in a table is a slip, and is refused. Names repeat by nature, and are numbered.
        """
        names = [entry.record.get("id") for entry in entries]
        if not self._header.names:
            return names
        if self._layer.is_table and self._header.names[0].rank is Rank.EXACT:
            self._refuse_repeated_ids(entries)
        distinct = told_apart(names)
        if renamed := [new for old, new in zip(names, distinct, strict=True) if old and new != old]:
            count = counted(len(renamed), "repeated name")
            warn(self.source, f"numbered {count}, as in {quoted(renamed[0])}")
        return distinct

    def _refuse_repeated_ids(self, entries: list[PendingEntry]) -> None:
        first_use: dict[str, int] = {}
        for entry in entries:
            name = entry.record.get("id")
            if name and (first := first_use.setdefault(name, entry.number)) != entry.number:
                raise self._error_at(
                    entry, f"id {quoted(name)} is also that of row {first}; expected each id once"
                )

    def _label(self, entry: PendingEntry) -> str:
        if self._layer.is_table:
            return f"row {entry.number}"
        return entry_label(self._layer.entries, entry.number, entry.record.get("id"))

    def _error_at(self, entry: PendingEntry, error: object) -> InputError:
        mark = "," if self._layer.is_table else ":"
        return InputError(f"{self.source}{mark} {self._label(entry)}: {error}")
