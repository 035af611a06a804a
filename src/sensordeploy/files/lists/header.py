"""A layer's headings: which columns hold a field, and what is said of the rest."""

import re
from collections.abc import Collection, Iterator, Sequence

from sensordeploy.deployment.plan import PlannedSensor, PlannedZone
from sensordeploy.files.formats.layer import FEATURE_ID, Layer
from sensordeploy.files.lists.cells import is_numeric
from sensordeploy.files.lists.columns import PLACE_FIELDS, POSITION, SYSTEM, Column, Rank, recognise, squeezed
from sensordeploy.files.lists.list_kinds import ZONES, ListKind
from sensordeploy.files.lists.place_headings import recognise_place
from sensordeploy.files.lists.settings import Settings
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.records import field_names
from sensordeploy.schema.wording import listed, nearest, quoted

_EVERYDAY = {"country", "county", "counter", "court", "offline", "online", "valve", "radio", "prior"}
"""Headings that only look like a slip of the finger."""
_NUMERIC_PLACES = set(PLACE_FIELDS) - {"outline", POSITION, SYSTEM}
_OF_PLANS = {
    squeezed(key)
    for key in (*field_names(PlannedSensor), *field_names(PlannedZone), "kind", "clipped", "crs", "mgrs")
}


def header_score(listing: ListKind, settings: Settings, cells: Sequence[str]) -> int:
    """How many fields a row would name, as a header."""
    return len({column.field for cell in cells for column in _meanings(listing, settings, cell)})


class Header:
    """Of one layer."""

    def __init__(self, layer: Layer, listing: ListKind, settings: Settings) -> None:
        self._layer = layer
        self._listing = listing
        if layer.is_table and not header_score(listing, settings, layer.headings):
            usual = ",".join(key for key, field in listing.fields.items() if field.revision == 1)
            raise InputError(f"found no header; expected a row such as {usual}")
        self._silenced = settings.silenced(listing)
        columns = [
            column._replace(place=place)
            for place, heading in enumerate(layer.headings)
            for column in _meanings(listing, settings, heading)
            if column.field not in self._silenced
        ]
        columns.sort(key=lambda column: column.rank)
        self.places = [column for column in columns if column.field in PLACE_FIELDS]
        """The columns that may tell where an entry is, the likeliest first."""
        self.guesses_places = not self._silenced.intersection(PLACE_FIELDS)
        self.names = self._names([column for column in columns if column.field == "id"])
        """The first that is filled names the entry."""
        self.values = self._best([column for column in columns if column.field not in (*PLACE_FIELDS, "id")])
        """Each other field's column."""
        keys = {squeezed(heading) for heading in layer.headings}
        self.is_plan = {"assigned", "capabilities", "radius"} <= keys or {"coveredarea", "needs"} <= keys
        self._known = {column.place for column in columns if column.field == "id" and not layer.is_table}

    @property
    def evidence(self) -> list[Column]:
        """The columns that show how the table writes its numbers."""
        numeric = (column for column in self.values if is_numeric(self._listing.fields[column.field].rule))
        plain = (column for column in self.places if column.field in _NUMERIC_PLACES)
        return [
            *filter(self.is_strict, numeric),
            *(column for column in plain if column.rank <= Rank.SYNONYM),
        ]

    def require(self, defaults: Collection[str], *, has_place: bool) -> None:
        """Refuses a table that lacks a column which every entry needs, and no flag stands in for."""
        if not self._layer.is_table:
            return
        given = {*defaults, *(column.field for column in self.values)}
        found = listed([quoted(each.strip()) for each in self._layer.headings if each.strip()])
        if absent := [key for key in self._listing.required if key not in given]:
            flags = " and ".join(self._listing.fields[key].flag for key in absent)
            cure = f"Give {flags}, or --column {absent[0]}=HEADING"
            raise InputError(f"no column is headed {' or '.join(absent)}; found {found}. {cure}")
        if self._listing.needs_place and not has_place:
            usual = "x and y, or lon and lat" if "x" in self._listing.fields else "xMin, yMin, xMax and yMax"
            raise InputError(f"no shape is given; found {found}; expected a column outline, or {usual}")

    def is_strict(self, column: Column) -> bool:
        """Whether a bad cell is an error. Files hold other things under the newer headings."""
        if column.rank is Rank.CHOSEN or self.is_plan:
            return True
        own_name = self._layer.is_table or column.heading.lower() == column.field.lower()
        return (
            own_name
            and self._listing.fields[column.field].revision == 1
            and self._listing.field.revision == 1
        )

    def extra(self, used: set[int]) -> list[int]:
        """The places of the columns that serve nothing, given those that tell where entries are."""
        used = used | self._known | {column.place for column in (*self.names, *self.values)}
        return [
            place
            for place, heading in enumerate(self._layer.headings)
            if place not in used
            and heading.strip() not in ("", FEATURE_ID)
            and not (self.is_plan and squeezed(heading) in _OF_PLANS)
        ]

    def remarks(self, extra: list[int]) -> Iterator[str]:
        """Warnings of the extra columns. In a table, a plain misspelling is an error."""
        headings = {place: self._layer.headings[place].strip() for place in extra}
        for place, heading in list(headings.items()):
            if guess := self._misspelt(place):
                doubt = f'unknown column {quoted(heading)}; did you mean "{guess}"?'
                if self._layer.is_table and self.is_strict(Column(guess, guess, None, Rank.EXACT)):
                    raise InputError(f"{doubt} If not, rename it, or give --column {guess}=")
                yield f"{doubt} It is not used"
                del headings[place]
        if headings:
            names = listed([quoted(heading) for heading in headings.values()])
            yield f"these columns are not used: {names}{self._naming_hint(list(headings.values()))}"

    def _names(self, columns: list[Column]) -> list[Column]:
        if self._layer.is_table:
            return self._best(columns)
        if self._listing is ZONES:  # a district's id is seldom what people call it
            return sorted(
                columns, key=lambda each: (each.rank is not Rank.CHOSEN, each.heading.lower() != "name")
            )
        return columns

    def _best(self, columns: list[Column]) -> list[Column]:
        best: dict[str, Column] = {}
        for column in columns:
            first = best.setdefault(column.field, column)
            rival = first is not column and first.rank is column.rank is not Rank.CHOSEN
            if rival and self._layer.is_table and self._listing.fields[column.field].revision == 1:
                raise both_give(first, column)
        return list(best.values())

    def _misspelt(self, place: int) -> str | None:
        """A slip keeps the first letter or all the letters, and the column holds what the field would."""
        key = squeezed(re.sub(r"[(\[].*", "", self._layer.headings[place][:100]))
        given = {column.field for column in self.values} | self._silenced
        absent = [field for field in self._listing.fields if field not in given and len(field) > 3]
        guess = nearest(key, [field for field in absent if field not in PLACE_FIELDS], cutoff=0.75)
        if not guess or key in _EVERYDAY or (key[0] != guess[0] and sorted(key) != sorted(guess.lower())):
            return None
        cell = next(self._layer.filled(place), 0)
        return guess if not is_numeric(self._listing.fields[guess].rule) or str(cell)[0].isdigit() else None

    def _naming_hint(self, headings: list[str]) -> str:
        names = (each for each in headings if re.search(r"(name|[\W_]id)$", each, re.IGNORECASE))
        if self.names or "id" not in self._listing.fields or not (name := next(names, None)):
            return ""
        return f"; --column id={quoted(name)} would name the {self._listing.noun}s"


def both_give(one: Column, other: Column) -> InputError:
    """The error for two columns of one field."""
    return InputError(
        f"columns {quoted(one.heading)} and {quoted(other.heading)} both give {one.field}; "
        f"expected one, or --column {one.field}={quoted(one.heading)}"
    )


def _meanings(listing: ListKind, settings: Settings, heading: str) -> list[Column]:
    if chosen := settings.chosen(listing, heading):
        return chosen
    column = recognise(listing, heading) or recognise_place(heading)
    return [column] if column else []
