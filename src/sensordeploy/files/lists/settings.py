"""What the flags say of how lists are read: --encoding, --column, and values for entries that name none."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sensordeploy.files.lists.columns import PLACE_FIELDS, Column, Rank, name_and_unit, recognise, squeezed
from sensordeploy.files.lists.list_kinds import OBSTACLES, ListKind
from sensordeploy.schema import fields
from sensordeploy.schema.declarations import checked, declared
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.records import Record
from sensordeploy.schema.wording import listed, quoted, unknown

ColumnChoices = str | Iterable[str] | Mapping[str, str]
"""FIELD=HEADING, several of those, or headings by field."""


class Settings:
    """For all the lists of one command."""

    def __init__(self, listings: Sequence[ListKind], flags: Mapping[str, Any]) -> None:
        """`flags` go by their Python names, and None is absent."""
        given = {name: value for name, value in flags.items() if value is not None}
        self.encoding: str | None = given.pop("encoding", None)
        self._choices = _choices(listings, given.pop("column", ()))
        self._unmatched = {heading for _, heading in self._choices if heading}
        self._headings: dict[str, None] = {}
        self._defaults = {
            listing: {
                field.key: checked(listing.kind, field.name, given[field.name])
                for field in listing.flagged
                if field.name in given
            }
            for listing in listings
        }
        if OBSTACLES in listings and (height := given.pop("obstacle_height", None)) is not None:
            with located("--obstacle-height"):
                self._defaults[OBSTACLES]["height"] = checked(OBSTACLES.kind, "height", height)
        served = {field.name for listing in listings for field in listing.flagged}
        self.options = {
            name: _option(listings[0].whole, name, given[name], served)
            for name in given
            if name not in served
        }
        """The other flags, checked."""

    def defaults(self, listing: ListKind) -> Record:
        """For the entries that name none."""
        return self._defaults[listing]

    def chosen(self, listing: ListKind, heading: str) -> list[Column]:
        """What --column makes of a heading."""
        named = (field for field, wanted in self._choices if wanted and _same(wanted, heading))
        columns = filter(None, (recognise(listing, field) for field in named))
        unit = name_and_unit(heading)[1]
        return [Column(each.field, heading.strip(), each.unit or unit, Rank.CHOSEN) for each in columns]

    def silenced(self, listing: ListKind) -> set[str]:
        """The fields that FIELD= takes from no column."""
        columns = (recognise(listing, field) for field, wanted in self._choices if not wanted)
        return {column.field for column in columns if column}

    def note_headings(self, listing: ListKind, headings: Iterable[str]) -> None:
        """Of each file that is read, for `check_columns`."""
        for heading in filter(None, headings):
            self._headings[heading] = None
            if self.chosen(listing, heading):
                self._unmatched -= {wanted for wanted in self._unmatched if _same(wanted, heading)}

    def check_columns(self) -> None:
        """Refuses a --column that served no file, since its field would silently be absent."""
        for field, heading in self._choices:
            if heading in self._unmatched:
                found = listed([quoted(each) for each in self._headings], 20) or "none"
                raise InputError(
                    f"--column {field}: no list that has this field has a column {quoted(heading)}; "
                    f"found {found}"
                )


def _option(whole: type, name: str, value: object, others: set[str]) -> Any:
    if name not in declared(whole):
        raise InputError(unknown("option", name, [*declared(whole), *sorted(others), "column", "encoding"]))
    return checked(whole, name, value)


def _choices(listings: Sequence[ListKind], given: ColumnChoices) -> list[tuple[str, str]]:
    if isinstance(given, Mapping):
        given = [f"{field}={heading}" for field, heading in given.items()]
    choices = []
    for text in [given] if isinstance(given, str) else given:
        field, equals, heading = text.partition("=")
        if not equals:
            raise fields.wrong("--column", text, "FIELD=HEADING, such as id=camera_id")
        if not any(recognise(listing, field) for listing in listings):
            known = {key: None for listing in listings for key in (*listing.fields, *PLACE_FIELDS)}
            raise InputError(f"--column: {unknown('field', field, list(known))}")
        choices.append((field.strip(), heading.strip()))
    return choices


def _same(wanted: str, heading: str) -> bool:
    return (squeezed(wanted) or wanted) == (squeezed(heading) or heading.strip())
