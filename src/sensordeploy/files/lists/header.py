"""A layer's headings: which columns hold a field, and what is said of the rest."""

import re
from collections.abc import Collection, Iterator, Sequence

from sensordeploy.files.formats.layer import FEATURE_ID, Layer
from sensordeploy.files.lists.cells import is_numeric
from sensordeploy.files.lists.columns import PLACE_FIELDS, POSITION, SYSTEM, Column, Rank, recognise, squeezed
from sensordeploy.files.lists.list_kinds import ZONES, ListKind
from sensordeploy.files.lists.place_headings import recognise_place
from sensordeploy.files.lists.settings import Settings
from sensordeploy.model.plan import PlannedSensor, PlannedZone
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.records import field_names
from sensordeploy.schema.wording import listed, nearest, quoted

_EVERYDAY = {"country", "county", "counter", "court", "offline", "online", "valve", "radio", "prior"}
"""Headings that only look like a slip of the finger."""
_NUMERIC_PLACES = set(PLACE_FIELDS) - {"outline", POSITION, SYSTEM}
_ADDED_BY_WRITERS = ("sensorKind", "share", "clipped", "crs", "mgrs", "role")
_PLAN_HEADINGS = {
    squeezed(key) for key in (*field_names(PlannedSensor), *field_names(PlannedZone), *_ADDED_BY_WRITERS)
}


def header_score(list_kind: ListKind, settings: Settings, cells: Sequence[str]) -> int:
    """Count the fields that a row would name if it were the header."""
    return len({column.field for cell in cells for column in _meanings(list_kind, settings, cell)})


class Header:
    """Decides which column of a layer holds which field, and in which unit."""

    def __init__(self, layer: Layer, list_kind: ListKind, settings: Settings) -> None:
        self._layer = layer
        self._list_kind = list_kind
        if layer.is_table and not header_score(list_kind, settings, layer.headings):
            usual = ",".join(key for key, field in list_kind.fields.items() if field.revision == 1)
            raise InputError(f"found no header; expected a row such as {usual}")
        self._silenced = settings.silenced(list_kind)
        columns = [
            column._replace(cell_index=index)
            for index, heading in enumerate(layer.headings)
            for column in _meanings(list_kind, settings, heading)
            if column.field not in self._silenced
        ]
        columns.sort(key=lambda column: column.rank)
        self.places = [column for column in columns if column.field in PLACE_FIELDS]
        """The columns that may tell where an entry is, the likeliest first."""
        self.guesses_places = not self._silenced.intersection(PLACE_FIELDS)
        self.names = self._names([column for column in columns if column.field == "id"])
        """The columns that may name an entry. The first that a row fills is taken."""
        self.values = self._best([column for column in columns if column.field not in (*PLACE_FIELDS, "id")])
        """The column of each field other than the name and the place."""
        keys = {squeezed(heading) for heading in layer.headings}
        self.is_plan = {"assigned", "capabilities", "radius"} <= keys or {"coveredarea", "needs"} <= keys
        """Whether the layer is one of our own plans, read back."""
        self._known = {column.cell_index for column in columns if column.field == "id" and not layer.is_table}

    @property
    def evidence(self) -> list[Column]:
        """The columns that show how the table writes its numbers."""
        numeric = (column for column in self.values if is_numeric(self._list_kind.fields[column.field].rule))
        plain = (column for column in self.places if column.field in _NUMERIC_PLACES)
        return [
            *filter(self.is_strict, numeric),
            *(column for column in plain if column.rank <= Rank.SYNONYM),
        ]

    def require(self, defaults: Collection[str], *, has_place: bool) -> None:
        """Refuse a table that lacks a column which every entry needs, unless a flag stands in for it."""
        if not self._layer.is_table:
            return
        given = {*defaults, *(column.field for column in self.values)}
        found = listed([quoted(heading.strip()) for heading in self._layer.headings if heading.strip()])
        if absent := self._list_kind.absent(given):
            flags = " and ".join(self._list_kind.fields[key].flag for key in absent)
            cure = f"Give {flags}, or --column {absent[0]}=HEADING"
            if "radius" in absent and "pixels" in self._list_kind.fields:
                cure += ". A camera may have a column pixels in place of radius"
            raise InputError(f"no column is headed {' or '.join(absent)}; found {found}. {cure}")
        if self._list_kind.needs_place and not has_place:
            usual = (
                "x and y, or lon and lat" if "x" in self._list_kind.fields else "xMin, yMin, xMax and yMax"
            )
            raise InputError(f"no shape is given; found {found}; expected a column outline, or {usual}")

    def is_strict(self, column: Column) -> bool:
        """Tell whether a bad cell in this column is always an error.

        That holds for chosen columns, our own plans, optics and the first release's fields. Published lists
        often hold other things under the newer headings, such as height.
        """
        if column.rank is Rank.CHOSEN or self.is_plan:
            return True
        if self._layer.is_table and column.rank is Rank.EXACT and self._is_optics(column):
            return True
        has_own_name = self._layer.is_table or column.heading.lower() == column.field.lower()
        field = self._list_kind.fields[column.field]
        return has_own_name and field.revision == 1 and self._list_kind.field.revision == 1

    def _is_optics(self, column: Column) -> bool:
        """Tell whether a column holds pixels, or levels of detail and not a description in several words."""
        if column.field == "detail":
            return all(len(str(cell).split()) == 1 for cell in self._layer.filled(column.cell_index))
        return column.field == "pixels"

    def extra(self, used: set[int]) -> list[int]:
        """Return the indices of the unused columns. `used` holds those that give the entries' places."""
        used = used | self._known | {column.cell_index for column in (*self.names, *self.values)}
        return [
            index
            for index, heading in enumerate(self._layer.headings)
            if index not in used
            and heading.strip() not in ("", FEATURE_ID)
            and not (self.is_plan and squeezed(heading) in _PLAN_HEADINGS)
        ]

    def warnings(self, extra: list[int]) -> Iterator[str]:
        """Yield warnings about the unused columns. In a table, a plain misspelling is an error."""
        headings = {index: self._layer.headings[index].strip() for index in extra}
        for index, heading in list(headings.items()):
            if guess := self._misspelt(index):
                question = f'unknown column {quoted(heading)}; did you mean "{guess}"?'
                if self._layer.is_table and self.is_strict(Column(guess, guess, None, Rank.EXACT)):
                    raise InputError(f"{question} If not, rename it, or give --column {guess}=")
                yield f"{question} It is not used"
                del headings[index]
        if headings:
            names = listed([quoted(heading) for heading in headings.values()])
            yield f"these columns are not used: {names}{self._naming_hint(list(headings.values()))}"

    def _names(self, columns: list[Column]) -> list[Column]:
        if self._layer.is_table:
            return self._best(columns)
        if self._list_kind is not ZONES:
            return columns

        def preference(column: Column) -> tuple[bool, bool]:
            # A district's id is seldom what people call it, so its name comes first.
            return column.rank is not Rank.CHOSEN, column.heading.lower() != "name"

        return sorted(columns, key=preference)

    def _best(self, columns: list[Column]) -> list[Column]:
        """Keep the first column of each field. In a table, two equally good ones may be an error."""
        best: dict[str, Column] = {}
        for column in columns:
            first = best.setdefault(column.field, column)
            rival = first is not column and first.rank is column.rank is not Rank.CHOSEN
            if rival and self._layer.is_table and self._list_kind.fields[column.field].revision == 1:
                raise both_give(first, column)
        return list(best.values())

    def _misspelt(self, index: int) -> str | None:
        """Return the field whose name this column's heading misspells, if there is one.

        A slip keeps the first letter or all the letters, and the column holds what the field would.
        """
        without_unit = re.sub(r"[(\[].*", "", self._layer.headings[index][:100])
        key = squeezed(without_unit)
        given = {column.field for column in self.values} | self._silenced
        absent = [field for field in self._list_kind.fields if field not in given and len(field) > 3]
        guess = nearest(key, [field for field in absent if field not in PLACE_FIELDS], cutoff=0.75)
        if not guess or key in _EVERYDAY:
            return None
        if key[0] != guess[0] and sorted(key) != sorted(guess.lower()):
            return None
        if not is_numeric(self._list_kind.fields[guess].rule):
            return guess
        first_cell = str(next(self._layer.filled(index), 0))
        return guess if first_cell[0].isdigit() else None

    def _naming_hint(self, headings: list[str]) -> str:
        if self.names or "id" not in self._list_kind.fields:
            return ""
        for heading in headings:
            if re.search(r"(name|[\W_]id)$", heading, re.IGNORECASE):
                return f"; --column id={quoted(heading)} would name the {self._list_kind.noun}s"
        return ""


def both_give(one: Column, other: Column) -> InputError:
    """Return the error for two columns that give the same field."""
    return InputError(
        f"columns {quoted(one.heading)} and {quoted(other.heading)} both give {one.field}; "
        f"expected one, or --column {one.field}={quoted(one.heading)}"
    )


def _meanings(list_kind: ListKind, settings: Settings, heading: str) -> list[Column]:
    if chosen := settings.chosen(list_kind, heading):
        return chosen
    column = recognise(list_kind, heading) or recognise_place(heading)
    return [column] if column else []
