"""The one way from a file's rows to the entries of a list."""

from contextlib import suppress
from functools import cached_property
from typing import Any

from sensordeploy.files.formats.layer import UNSTATED, Basis, Layer, Row
from sensordeploy.files.lists.columns import Rank
from sensordeploy.files.lists.doubts import refuse_unread_position
from sensordeploy.files.lists.drafts import Draft, Drafts
from sensordeploy.files.lists.frame import Frame, look_like_degrees, plan_crs
from sensordeploy.files.lists.header import Header, header_score
from sensordeploy.files.lists.listings import DEPLOYED_SENSORS, POLYGONS, ZONES, Listing
from sensordeploy.files.lists.names import told_apart
from sensordeploy.files.lists.place_sources import PlaceSources
from sensordeploy.files.lists.places import Place, Text
from sensordeploy.files.lists.settings import Settings
from sensordeploy.files.lists.table_rows import TableRows
from sensordeploy.files.lists.values import Values
from sensordeploy.files.warning import warn
from sensordeploy.geometry.crs import LONGITUDE_LATITUDE
from sensordeploy.schema import fields, limits, records
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.records import Record
from sensordeploy.schema.wording import counted, entry_label, listed, quoted


class ListFile:
    """First ask for its `crs`, from which the plan's may follow, and then for its `entries`."""

    def __init__(self, source: object, layer: Layer, listing: Listing, settings: Settings) -> None:
        self.source = source
        self.listing = listing
        self._layer = layer
        self._defaults = settings.defaults(listing)
        self._at_header = f"{source}, row {layer.header_row}" if layer.is_table else source
        if layer.is_table and not header_score(listing, settings, layer.headings):
            usual = ",".join(key for key, field in listing.fields.items() if field.revision == 1)
            raise InputError(f"{source}: found no header; expected a row such as {usual}")
        settings.note_headings(listing, layer.headings)
        with located(self._at_header):
            self._header = Header(layer, listing, settings)
        if layer.is_table:
            TableRows(source, layer, listing, self._header).keep_entries()
        with located(source):
            limits.at_most(listing.field.rule.most, len(layer.rows), f"{listing.noun}s")

    def crs(self) -> str | None:
        """The system that it would give a plan, if it names one."""
        with suppress(InputError):  # which `entries` raises again, with its row
            sources = PlaceSources(self._layer, self.listing, self._header, None, self._values.evidence)
            for row in self._layer.rows:
                if place := _place(sources, row):
                    return self._crs_of(place)
        return plan_crs(self._layer.system)

    def entries(self, frame: Frame) -> list[Any]:
        """Checked, and in the frame's system."""
        with located(self._at_header):
            sources = PlaceSources(self._layer, self.listing, self._header, frame.crs, self._values.evidence)
            self._check_header(sources, frame)
        drafts = Drafts(
            self.source, self.listing, [self._draft(row, sources) for row in self._layer.rows], self._label
        )
        self._tell_assumptions(sources)
        self._sift(drafts)
        drafts.convert(frame)
        pairs = list(drafts.records())
        names = self._names([draft for draft, _ in pairs])
        return [self._entry(draft, record, name) for (draft, record), name in zip(pairs, names, strict=True)]

    @cached_property
    def _values(self) -> Values:
        return Values(self.source, self._layer, self.listing, self._header)

    def _crs_of(self, place: Place) -> str | None:
        """Headings such as west and the_geom only suggest degrees, so the numbers must do so too."""
        if place.system.basis is not Basis.PRESUMED or not self._layer.is_table:
            return plan_crs(place.system)
        shape = Drafts(self.source, self.listing, [Draft(0, {}, place.fields)], self._label).all[0].shape
        if place.system.crs != LONGITUDE_LATITUDE or not (shape and look_like_degrees(shape.bounds)):
            return None
        warn(self.source, f"its coordinates are taken as degrees, as with --crs {LONGITUDE_LATITUDE}")
        return LONGITUDE_LATITUDE

    def _check_header(self, sources: PlaceSources, frame: Frame) -> None:
        extra = self._header.extra(sources.used())
        remarks = list(self._header.remarks(extra))
        given = {column.field for column in self._header.values} | self._defaults.keys()
        found = listed([quoted(each.strip()) for each in self._layer.headings if each.strip()])
        if self._layer.is_table and (absent := [key for key in self.listing.required if key not in given]):
            flags = " and ".join(self.listing.fields[key].flag for key in absent)
            raise InputError(
                f"no column is headed {' or '.join(absent)}; found {found}. "
                f"Give {flags}, or --column {absent[0]}=HEADING"
            )
        if not sources.sources and self._header.guesses_places:
            refuse_unread_position(self._layer, extra, frame)
        if not sources.sources and self.listing.needs_place and self._layer.is_table:
            shapes = (
                "x and y, lon and lat, or outline"
                if "x" in self.listing.fields
                else "outline, or xMin, yMin, xMax and yMax"
            )
            raise InputError(f"no column gives a shape; found {found}; expected {shapes}")
        for remark in remarks:
            warn(self.source, remark)

    def _draft(self, row: Row, sources: PlaceSources) -> Draft:
        draft = Draft(row.number, {}, {})
        try:
            if name := self._values.name(row):
                draft.record["id"] = name
            draft.record |= self._values.record(row)
            draft.system, draft.place = _place(sources, row) or (UNSTATED, {})
        except InputError as error:
            raise self._at(draft, error) from None
        return draft

    def _tell_assumptions(self, sources: PlaceSources) -> None:
        for remark in sources.systems.remarks:
            warn(self.source, remark)
        for source in sources.sources:
            if isinstance(source, Text) and source.guessed_order:
                heading = quoted(source.columns[0].heading)
                warn(
                    self.source,
                    f'{heading} is read as latitude, longitude; head it "lon lat" for the other order',
                )
        if self._header.is_plan and self.listing is DEPLOYED_SENSORS:
            headings = {heading.lower() for heading in self._layer.headings}
            if "clipped" in headings and "footprint" not in headings:
                warn(
                    self.source,
                    "it lacks the footprints, so sensors see through hills and walls; use the plan's .json",
                )

    def _sift(self, drafts: Drafts) -> None:
        """A sensor without a position is one to place in a table, but on a map it is an empty feature."""
        is_map = not self._header.is_plan and any(row.geometry for row in self._layer.rows)
        needs_place = self.listing.needs_place or is_map
        drafts.leave_out(
            lambda draft: (
                draft.dimension < 0 and (draft.shape is not None or (needs_place and not draft.place))
            ),
            "whose geometry is empty",
        )
        if self._header.is_plan and self.listing is DEPLOYED_SENSORS:
            drafts.all = [draft for draft in drafts.all if draft.place]
        drafts.leave_out_unfit()
        if self.listing is ZONES and self._layer.is_drawing and "width" not in self._defaults:
            drafts.leave_out(
                lambda draft: 0 <= draft.dimension < POLYGONS and "width" not in draft.record,
                "of points or lines, which need a --width",
            )

    def _names(self, drafts: list[Draft]) -> list[str | None]:
        """A repeated id in a table is a slip. Names repeat by nature."""
        names = [draft.record.get("id") for draft in drafts]
        if not self._header.names:
            return names
        if self._layer.is_table and self._header.names[0].rank is Rank.EXACT:
            first_use: dict[str, int] = {}
            for draft, name in zip(drafts, names, strict=True):
                if name and (first := first_use.setdefault(name, draft.number)) != draft.number:
                    raise self._at(
                        draft, f"id {quoted(name)} is also that of row {first}; expected each id once"
                    )
        told = told_apart(names)
        if renamed := [new for old, new in zip(names, told, strict=True) if old and new != old]:
            warn(
                self.source, f"numbered {counted(len(renamed), 'repeated name')}, as in {quoted(renamed[0])}"
            )
        return told

    def _entry(self, draft: Draft, given: Record, name: str | None) -> Any:
        record = self._defaults | given | ({"id": name} if name else {})
        if draft.dimension == POLYGONS:
            record.pop("width", None)
        try:
            for key in self.listing.required:
                if key not in record:
                    raise fields.wrong(
                        key, None, f"a value, or {self.listing.fields[key].flag} for all that have none"
                    )
            if "outline" in record and "outline" not in self.listing.fields:
                raise fields.wrong("the position", record["outline"], "a point, such as POINT (10.01 52.005)")
            return records.build(self.listing.kind, record)
        except InputError as error:
            raise self._at(draft, error) from None

    def _label(self, draft: Draft) -> str:
        if self._layer.is_table:
            return f"row {draft.number}"
        return entry_label(self._layer.entries, draft.number, draft.record.get("id"))

    def _at(self, draft: Draft, error: object) -> InputError:
        return InputError(
            f"{self.source}{',' if self._layer.is_table else ':'} {self._label(draft)}: {error}"
        )


def _place(sources: PlaceSources, row: Row) -> Place | None:
    for source in sources.sources:
        if place := source.read(row):
            return place
    return None
