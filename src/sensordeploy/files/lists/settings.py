"""The flags that say how lists are read: --encoding, --column, and defaults for the entries' fields."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sensordeploy.files.lists.columns import PLACE_FIELDS, Column, Rank, name_and_unit, recognise, squeezed
from sensordeploy.files.lists.list_kinds import OBSTACLES, ListKind
from sensordeploy.model.optics import picture_size
from sensordeploy.schema import fields
from sensordeploy.schema.declarations import checked, declared
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.records import Record
from sensordeploy.schema.wording import listed, quoted, unknown

ColumnChoices = str | Iterable[str] | Mapping[str, str]
"""The forms that --column takes: FIELD=HEADING, several of those, or headings by field."""


class Settings:
    """The flags of one command, as they apply to all its lists."""

    def __init__(self, list_kinds: Sequence[ListKind], flags: Mapping[str, Any]) -> None:
        """Check the flags. They go by their Python names, and a value of None counts as absent."""
        given = {name: value for name, value in flags.items() if value is not None}
        self.encoding: str | None = given.pop("encoding", None)
        self._choices = _choices(list_kinds, given.pop("column", ()))
        self._unmatched = {heading for _, heading in self._choices if heading}
        self._headings: dict[str, None] = {}
        self._defaults = {
            list_kind: {
                field.key: _default(list_kind, field.name, given[field.name])
                for field in list_kind.flagged
                if field.name in given
            }
            for list_kind in list_kinds
        }
        if OBSTACLES in list_kinds and (height := given.pop("obstacle_height", None)) is not None:
            with located("--obstacle-height"):
                self._defaults[OBSTACLES]["height"] = checked(OBSTACLES.kind, "height", height)
        entry_flags = {field.name for list_kind in list_kinds for field in list_kind.flagged}
        self.options = {
            name: _option(list_kinds[0].whole, name, given[name], entry_flags)
            for name in given
            if name not in entry_flags
        }
        """The checked flags that are options of the whole scenario or tasking."""

    def defaults(self, list_kind: ListKind) -> Record:
        """Return the values that the flags give to entries which lack their own."""
        return self._defaults[list_kind]

    def chosen(self, list_kind: ListKind, heading: str) -> list[Column]:
        """Return a column for each field that --column takes from this heading."""
        named = (field for field, wanted in self._choices if wanted and _same(wanted, heading))
        columns = filter(None, (recognise(list_kind, field) for field in named))
        _, unit = name_and_unit(heading)
        return [Column(column.field, heading.strip(), column.unit or unit, Rank.CHOSEN) for column in columns]

    def silenced(self, list_kind: ListKind) -> set[str]:
        """Return the fields that no column may give, because of a bare --column FIELD=."""
        columns = (recognise(list_kind, field) for field, wanted in self._choices if not wanted)
        return {column.field for column in columns if column}

    def note_headings(self, list_kind: ListKind, headings: Iterable[str]) -> None:
        """Remember a file's headings, for `check_columns`."""
        for heading in filter(None, headings):
            self._headings[heading] = None
            if self.chosen(list_kind, heading):
                self._unmatched -= {wanted for wanted in self._unmatched if _same(wanted, heading)}

    def check_columns(self) -> None:
        """Refuse a --column that matched no file, since its field would silently be absent."""
        for field, heading in self._choices:
            if heading in self._unmatched:
                found = listed([quoted(seen) for seen in self._headings], 20) or "none"
                raise InputError(
                    f"--column {field}: no list that has this field has a column {quoted(heading)}; "
                    f"found {found}"
                )


def _default(list_kind: ListKind, name: str, value: Any) -> Any:
    """Check a flag's value. A picture's size stays as it was written, since it also gives a vertical view."""
    normal = checked(list_kind.kind, name, value)
    return value if name == "pixels" and picture_size(value) else normal


def _option(whole: type, name: str, value: object, others: set[str]) -> Any:
    if name not in declared(whole):
        raise InputError(unknown("option", name, [*declared(whole), *sorted(others), "column", "encoding"]))
    return checked(whole, name, value)


def _choices(list_kinds: Sequence[ListKind], given: ColumnChoices) -> list[tuple[str, str]]:
    if isinstance(given, Mapping):
        given = [f"{field}={heading}" for field, heading in given.items()]
    choices = []
    for text in [given] if isinstance(given, str) else given:
        field, equals, heading = text.partition("=")
        if not equals:
            raise fields.wrong("--column", text, "FIELD=HEADING, such as id=camera_id")
        if not any(recognise(list_kind, field) for list_kind in list_kinds):
            known = {key: None for list_kind in list_kinds for key in (*list_kind.fields, *PLACE_FIELDS)}
            raise InputError(f"--column: {unknown('field', field, list(known))}")
        choices.append((field.strip(), heading.strip()))
    return choices


def _same(wanted: str, heading: str) -> bool:
    return (squeezed(wanted) or wanted) == (squeezed(heading) or heading.strip())
