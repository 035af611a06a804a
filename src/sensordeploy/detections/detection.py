"""A detection: as the field reports it, and as the store gives it back."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Annotated, Self

from sensordeploy.schema import fields, limits, records, rules
from sensordeploy.schema.declarations import Field, Rule, check_fields

PLACED = "placed"
"""The event of a sensor being put in place. Callers of a revision before 3 are not shown it."""
EVENTS = ("entered", "left", PLACED)

_DATE_AND_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d")
_CONTROL_CHARACTER = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]")


def utc_text(moment: datetime) -> str:
    """Write a moment in UTC, to the millisecond. Such texts sort as their moments do."""
    return moment.astimezone(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")


def _moment(field: str, value: object) -> str:
    """Check a moment that is given as text or as a datetime. One that names no time zone is in UTC."""
    text = value.isoformat() if isinstance(value, datetime) else str(value).strip()
    if _DATE_AND_TIME.match(text):
        with suppress(ValueError, OverflowError):
            moment = datetime.fromisoformat(text)
            return utc_text(moment if moment.tzinfo else moment.replace(tzinfo=UTC))
    raise fields.wrong(field, value, "a date and time, such as 2026-05-04T18:30:02Z")


def _sequence(field: str, value: object) -> int:
    """Check a sequence number. Digits are read exactly, since a float could make two large numbers one."""
    digits = isinstance(value, str) and re.fullmatch(r"\s*\+?[0-9]{1,19}\s*", value)
    number = int(digits[0]) if digits else value
    if isinstance(number, int) and number > limits.ID:
        raise fields.wrong(field, value, f"a whole number from 0 to {limits.ID:,}")
    return fields.whole(field, number, 0, limits.ID)


def _subject(field: str, value: object) -> str:
    """Check a subject's name. Players choose their own, and an odd one must not cost the whole report."""
    return fields.name(field, _CONTROL_CHARACTER.sub("\ufffd", value) if isinstance(value, str) else value)


MOMENT = Rule("dateTime", _moment)
_SOURCE = Field(rules.NAME, "Who reports. One that numbers its detections afresh needs a new name.")


@dataclass(frozen=True, kw_only=True)
class Detection:
    """Someone entered or left the footprint of a sensor.

    `sequence` is the detection's number at its source, `deployment` and `sensor` are ids, and `time` is ISO
    text or a datetime. A value that is out of range raises InputError.
    """

    sequence: Annotated[int, Field(Rule("long", _sequence), "Its number at its source.")]
    deployment: Annotated[int, Field(rules.ID, "The id of the deployment that was in the field.")]
    sensor: Annotated[str, Field(rules.NAME, "The sensor's id.")]
    event: Annotated[str, Field(rules.choice(EVENTS), "entered, left, or placed: the subject put it there.")]
    time: Annotated[str, Field(MOMENT, "When it happened. In UTC, unless it names a time zone.")]
    subject: Annotated[str, Field(Rule("string", _subject), "Who or what was sensed.")]
    team: Annotated[int | None, Field(rules.whole(-(2**31), 2**31 - 1), "The subject's side.")] = None
    x: Annotated[float | None, Field(rules.COORDINATE, "With y: where, in the plan's system.")] = None
    y: Annotated[float | None, Field(rules.COORDINATE, "With x: where, in the plan's system.")] = None

    def __post_init__(self) -> None:
        check_fields(self)
        fields.both_or_neither(self.x, self.y)


@dataclass(frozen=True, kw_only=True)
class StoredDetection(Detection):
    """A detection as it was reported, with its source and its id in the store."""

    id: Annotated[int, Field(rules.ID, "Ids rise in the order of arrival, and are never used again.")]
    source: Annotated[str, _SOURCE]

    def __post_init__(self) -> None:
        """Skip the checks, which were made when the detection was reported."""

    @classmethod
    def from_record(cls, record: records.Record) -> Self:
        """Make a detection from one of the dictionaries that `detections --json` prints."""
        return records.restore(cls, record)


@dataclass(frozen=True)
class Report:
    """A batch of detections, which is stored whole or not at all."""

    source: Annotated[str, _SOURCE]
    detections: Annotated[
        Sequence[Detection],
        Field(rules.list_of(Detection, limits.DETECTIONS), "A source and sequence seen before count once."),
    ] = ()

    def __post_init__(self) -> None:
        check_fields(self)


@dataclass(frozen=True)
class Receipt:
    """What became of a report. All of it is on the disk."""

    stored: Annotated[int, Field(rules.COUNT, "How many detections were new.")]
    repeated: Annotated[int, Field(rules.COUNT, "How many had been reported before.")]
