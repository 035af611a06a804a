"""Names that come twice in a published list, and entries that come again in another file."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import quoted


def told_apart(names: Sequence[str | None]) -> list[str | None]:
    """The second Lakeview is "Lakeview (2)". One with no name goes by its position, if that is free."""
    taken, seen = set(names), Counter[str]()
    told: list[str | None] = []
    for position, given in enumerate(names):
        if given is None and str(position) not in taken:
            told.append(None)
            continue
        name = stem = given or str(position)
        seen[stem] += 1
        if given is None or seen[stem] > 1:
            while (name := f"{stem} ({max(seen[stem], 2)})") in taken:
                seen[stem] += 1
        taken.add(name)
        told.append(name)
    return told


def joined(noun: str, lists: Iterable[tuple[object, Sequence[Any]]]) -> list[Any]:
    """From each file's entries. Named ones that come again unchanged count once. Unnamed ones all count."""
    filled = [(source, entries) for source, entries in lists if entries]
    if len(filled) == 1:
        return list(filled[0][1])
    first_use: dict[str, tuple[object, Any]] = {}
    kept = []
    for source, entries in filled:
        for entry in entries:
            if (name := getattr(entry, "id", None)) is None or name not in first_use:
                kept.append(entry)
                first_use[name or ""] = source, entry
            elif entry != first_use[name][1]:
                raise InputError(
                    f"{source}: {noun} {quoted(name)} differs from the one in {first_use[name][0]}; "
                    "expected one meaning for each id"
                )
    return kept
