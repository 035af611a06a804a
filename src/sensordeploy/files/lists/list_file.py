"""The one way from a file's rows to the entries of a list."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import shapely

from sensordeploy.files.formats.layer import UNSTATED, Basis, Layer, Row
from sensordeploy.files.lists.columns import Rank
from sensordeploy.files.lists.header import Header
from sensordeploy.files.lists.list_kinds import DEPLOYED_SENSORS, OBSTACLES, POLYGONS, ZONES, ListKind
from sensordeploy.files.lists.names import told_apart
from sensordeploy.files.lists.obstacles import add_heights, open_enclosures, storeys_place
from sensordeploy.files.lists.pending_entries import PendingEntries, PendingEntry, shapes_of
from sensordeploy.files.lists.place_sources import PlaceSources
from sensordeploy.files.lists.places import Place
from sensordeploy.files.lists.plan_system import PlanSystem, extent, look_like_degrees, plan_crs
from sensordeploy.files.lists.settings import Settings
from sensordeploy.files.lists.suspect_coordinates import refuse_unread_position
from sensordeploy.files.lists.table_rows import TableRows
from sensordeploy.files.lists.values import Values
from sensordeploy.files.warning import warn
from sensordeploy.geometry.crs import LONGITUDE_LATITUDE
from sensordeploy.schema import fields, limits, records
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.records import Record
from sensordeploy.schema.wording import counted, entry_label, quoted

_NO_FOOTPRINTS = (
    "it lacks the plan's footprints, so sensors see through hills and walls; use the plan's .json"
)


class ListFile:
    """A table or a map layer. The plan's system may follow from its `crs`, and its `entries` from that."""

    def __init__(self, source: object, layer: Layer, listing: ListKind, settings: Settings) -> None:
        self.source = source
        self._listing = listing
        self._layer = layer
        self._defaults = settings.defaults(listing)
        self._counts_storeys = listing is OBSTACLES and "height" not in settings.silenced(listing)
        self._at_header = f"{source}, row {layer.header_row}" if layer.header_row else source
        settings.note_headings(listing, layer.headings)
        with located(self._at_header):
            self._header = Header(layer, listing, settings)
        if layer.is_table:
            TableRows(source, layer, listing, self._header).keep_entries()
        with located(source):
            limits.at_most(listing.field.rule.most, len(layer.rows), f"{listing.noun}s")

    def holds(self, listing: ListKind) -> bool:
        """Whether it was given as that list."""
        return listing is self._listing

    def crs(self) -> str | None:
        """The system that it would give a plan, if it names one."""
        with suppress(InputError):  # which `entries` raises again, with its row
            sources = PlaceSources(self._layer, self._listing, self._header, None)
            for place in filter(None, map(sources.place, self._layer.rows)):
                return self._crs_of(place)
        return plan_crs(self._layer.system)

    def entries(self, listing: ListKind, frame: PlanSystem) -> list[Any]:
        """Checked, and in the frame's system."""
        with located(self._at_header):
            sources = PlaceSources(self._layer, listing, self._header, frame.crs)
            remarks = self._check_columns(sources, frame)
            values = Values(self.source, self._layer, listing, self._header)
        for remark in remarks:
            warn(self.source, remark)
        drafts = PendingEntries(
            self.source, listing, [self._draft(row, values, sources) for row in self._layer.rows], self._label
        )
        for remark in sorted(sources.systems.remarks):
            warn(self.source, remark)
        if self._counts_storeys:
            add_heights(self.source, self._layer, drafts.all)
        is_cad = self._layer.system.basis is Basis.DRAWN
        if is_cad:
            self._scale(drafts.all, frame)
        self._sift(drafts, bool(sources.sources))
        drafts.convert(frame)
        if is_cad and listing is OBSTACLES:
            open_enclosures(self.source, drafts.all, frame.zones)
        return list(self._built(list(drafts.records())))

    def _scale(self, drafts: list[PendingEntry], frame: PlanSystem) -> None:
        """Bring a CAD drawing from its own unit to the frame's."""
        shapes = [draft.shape for draft in drafts]
        size = extent(tuple(shapely.total_bounds(shapes)))
        factor = frame.drawing_scale(self.source, self._layer.unit, size)
        for draft, shape in zip(drafts, shapely.transform(shapes, lambda xy: xy * factor), strict=True):
            draft.shape, draft.place = shape, {}

    def _crs_of(self, place: Place) -> str | None:
        """Headings such as west and the_geom only suggest degrees, so the numbers must do so too."""
        if place.system.basis is not Basis.PRESUMED or self._layer.has_geometry:
            return plan_crs(place.system)
        (shape,) = shapes_of([place.fields])
        if place.system.crs != LONGITUDE_LATITUDE or not (shape and look_like_degrees(shape.bounds)):
            return None
        warn(self.source, f"its coordinates are taken as degrees, as with --crs {LONGITUDE_LATITUDE}")
        return LONGITUDE_LATITUDE

    def _check_columns(self, sources: PlaceSources, frame: PlanSystem) -> list[str]:
        """Refuses what is lacking, and returns the warnings."""
        extra = self._header.extra(sources.used())
        if self._counts_storeys:
            extra = [place for place in extra if place != storeys_place(self._layer)]
        remarks = list(self._header.remarks(extra))
        if not sources.sources and self._header.guesses_places:
            refuse_unread_position(self._layer, extra, frame)
        self._header.require(self._defaults, has_place=bool(sources.sources))
        headings = {heading.lower() for heading in self._layer.headings}
        if self._listing is DEPLOYED_SENSORS and "clipped" in headings and "footprint" not in headings:
            remarks.append(_NO_FOOTPRINTS)
        return remarks

    def _draft(self, row: Row, values: Values, sources: PlaceSources) -> PendingEntry:
        draft = PendingEntry(row.number, {}, {})
        try:
            if name := values.name(row):
                draft.record["id"] = name
            draft.record |= {key: value for key, value in values.record(row).items() if value is not None}
            draft.system, draft.place = sources.place(row) or (UNSTATED, {})
        except InputError as error:
            raise self._at(draft, error) from None
        return draft

    def _sift(self, drafts: PendingEntries, has_places: bool) -> None:
        """A sensor without a position is one to place in a table, but on a map it is an empty feature."""
        is_map = self._layer.has_geometry or (self._layer.system != UNSTATED and not has_places)
        drafts.leave_out_empty(unplaced=self._listing.needs_place or (is_map and not self._header.is_plan))
        if self._header.is_plan and self._listing is DEPLOYED_SENSORS:
            drafts.all = [draft for draft in drafts.all if draft.place]
        if self._layer.has_geometry:
            drafts.leave_out_unfit()
        if self._listing is ZONES and self._layer.is_drawing and "width" not in self._defaults:
            drafts.leave_out(
                lambda draft: 0 <= draft.dimension < POLYGONS and "width" not in draft.record,
                "of points or lines, which need a --width",
            )

    def _built(self, pairs: list[tuple[PendingEntry, Record]]) -> Iterator[Any]:
        names = self._names([draft for draft, _ in pairs])
        for (draft, given), name in zip(pairs, names, strict=True):
            record = self._defaults | given | ({"id": name} if name else {})
            if draft.dimension == POLYGONS:
                record.pop("width", None)
            try:
                yield self._entry(record)
            except InputError as error:
                raise self._at(draft, error) from None

    def _entry(self, record: Record) -> Any:
        listing = self._listing
        for key in listing.required:
            if key not in record:
                raise fields.wrong(
                    key, None, f"a value, or {listing.fields[key].flag} for all that have none"
                )
        if "outline" in record and "outline" not in listing.fields:
            raise fields.wrong("the position", record["outline"], "a point, such as POINT (10.01 52.005)")
        return records.build(listing.kind, record)

    def _names(self, drafts: list[PendingEntry]) -> list[str | None]:
        """A repeated id in a table is a slip. Names repeat by nature."""
        names = [draft.record.get("id") for draft in drafts]
        if not self._header.names:
            return names
        if self._layer.is_table and self._header.names[0].rank is Rank.EXACT:
            self._refuse_repeated_ids(drafts)
        told = told_apart(names)
        if renamed := [new for old, new in zip(names, told, strict=True) if old and new != old]:
            count = counted(len(renamed), "repeated name")
            warn(self.source, f"numbered {count}, as in {quoted(renamed[0])}")
        return told

    def _refuse_repeated_ids(self, drafts: list[PendingEntry]) -> None:
        first_use: dict[str, int] = {}
        for draft in drafts:
            name = draft.record.get("id")
            if name and (first := first_use.setdefault(name, draft.number)) != draft.number:
                raise self._at(draft, f"id {quoted(name)} is also that of row {first}; expected each id once")

    def _label(self, draft: PendingEntry) -> str:
        if self._layer.is_table:
            return f"row {draft.number}"
        return entry_label(self._layer.entries, draft.number, draft.record.get("id"))

    def _at(self, draft: PendingEntry, error: object) -> InputError:
        mark = "," if self._layer.is_table else ":"
        return InputError(f"{self.source}{mark} {self._label(draft)}: {error}")
