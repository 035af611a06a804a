"""Names that come twice in a published list, and entries that come again in another file."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import quoted


def told_apart(names: Sequence[str | None]) -> list[str | None]:
    """Make repeated names distinct: the second Lakeview becomes "Lakeview (2)".

    An entry without a name is later known by its index. It stays None, unless another entry has that number
    as its name.
    """
    taken, seen = set(names), Counter[str]()
    distinct: list[str | None] = []
    for index, given in enumerate(names):
        if given is None and str(index) not in taken:
            distinct.append(None)
            continue
        name = stem = given or str(index)
        seen[stem] += 1
        if given is None or seen[stem] > 1:
            while (name := f"{stem} ({max(seen[stem], 2)})") in taken:
                seen[stem] += 1
        taken.add(name)
        distinct.append(name)
    return distinct


def joined(noun: str, lists: Iterable[tuple[object, Sequence[Any]]]) -> list[Any]:
    """Join the entries of several files, each given with its source.

    A named entry that comes again unchanged counts once, and one that differs is an error. Unnamed entries
    all count.
    """
    filled = [(source, entries) for source, entries in lists if entries]
    if len(filled) == 1:
        return list(filled[0][1])
    first_use: dict[str, tuple[object, Any]] = {}
    kept = []
    for source, entries in filled:
        for entry in entries:
            name = getattr(entry, "id", None)
            if name is None or name not in first_use:
                kept.append(entry)
                first_use[name or ""] = source, entry
            elif entry != first_use[name][1]:
                raise InputError(
                    f"{source}: {noun} {quoted(name)} differs from the one in {first_use[name][0]}; "
                    "expected one meaning for each id"
                )
    return kept
