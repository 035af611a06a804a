"""Keeps a reply to the revision of the contract that its caller knows.

Generated stubs throw on any element that their WSDL lacked, so newer elements are left out. Where that could
mislead, the reply gets a note.
"""

from collections.abc import Iterator, Sequence

from sensordeploy.schema import fields
from sensordeploy.schema.declarations import REVISION
from sensordeploy.schema.records import Record
from sensordeploy.schema.wording import listed
from sensordeploy.soap.schema import Element, Operation, Type

_MISLEADING_WITHOUT = {
    "heading": "headings",
    "fieldOfView": "fields of view",
    "footprint": "footprints, which are smaller than the discs",
    "detail": "that a zone counts only where cameras show enough detail",
    "tilt": "tilts",
    "width": "the widths of zones that are lines or points",
    "redundancy": "that ground counts only where several sensors sense it",
    "combine": "that several sensors meet a zone's needs together",
    "targetMet": "whether the target is met",
    "draft": "that it is only a draft",
    "relays": "the relays, without which some sensors cannot report",
    "links": "the radio links",
}
"""The elements without which a plan would be misread, as a note names them."""


def reply_revision(operation: Operation, stated: object, request: Record) -> int:
    """Return the latest revision that the caller knows: by its own word, or by the elements that it sent.

    Values do not count. An old stub can ask for a newer layout, and must be able to read the answer.
    """
    known = max(fields.whole("revision", stated, 1, 2**31 - 1), operation.revision)
    if known >= REVISION:
        return REVISION
    sent = newer_fields(operation.request, [request], known)
    return max((field.revision for field in sent), default=known)


def newer_fields(kind: Type, records: Sequence[Record], revision: int) -> Iterator[Element]:
    """Yield the fields of a later revision that any of the records holds, at any depth."""
    held = set[str]().union(*records)
    for field in kind.fields:
        if field.name not in held:
            continue
        if field.revision > revision:
            yield field
        elif isinstance(field.type, Type):
            values = [record[field.name] for record in records if field.name in record]
            entries = [entry for each in values for entry in each] if field.most > 1 else values
            yield from newer_fields(field.type, entries, revision)


def noting_newer_scenario(deployment: Record, kind: Type, scenario: Record, revision: int) -> Record:
    """Add a note to a deployment if `getScenario` would leave out something that it was planned from.

    A scenario has no notes of its own, and without these fields it would give another plan.
    """
    omitted = [field.name for field in newer_fields(kind, [scenario], revision) if field.name != "name"]
    if not omitted:
        return deployment
    note = (
        f"It was planned with {listed(omitted)}, which getScenario leaves out for revision {revision}, "
        f"so that scenario may give another plan. For all of it, make stubs from the present WSDL "
        f"and send revision {REVISION}."
    )
    return deployment | {"notes": [*deployment.get("notes", ()), note]}


def noting_omissions(kind: Type, result: Record, revision: int) -> Record:
    """Add a note to a result if a reply of this revision leaves out something that matters."""
    if revision >= REVISION:
        return result
    omitted = {field.name for field in newer_fields(kind, [result], revision)}
    named = [words for name, words in _MISLEADING_WITHOUT.items() if name in omitted]
    if not named:
        return result
    note = (
        f"This reply leaves out: {'; '.join(named)}. "
        f"For the whole plan, make stubs from the present WSDL and send revision {REVISION}."
    )
    return result | {"notes": [*result.get("notes", ()), note]}
