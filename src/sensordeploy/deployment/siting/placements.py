"""Sensors at places: the candidates of a search, or a plan."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sensordeploy.numerics.arrays import Flags, Floats, Ints

NO_SITE = -1


@dataclass(frozen=True, eq=False)
class Placements:
    """Each array has an entry for each sensor."""

    configuration: Ints
    """As the stock numbers them."""
    place: Floats
    site: Ints
    """A part of a site, as the permitted places number them."""
    heading: Floats
    """Degrees clockwise from true north. 0 for one that senses all round."""

    @property
    def mode(self) -> Ints:
        return self.configuration

    def __len__(self) -> int:
        return len(self.configuration)

    def __getitem__(self, which: Ints | Flags | slice) -> "Placements":
        return Placements(self.configuration[which], self.place[which], self.site[which], self.heading[which])

    def keys(self) -> list[tuple[float, ...]]:
        """Equal for placements that sense the same."""
        return list(map(tuple, np.column_stack([self.configuration, self.place, self.heading]).tolist()))


NOWHERE = Placements(np.zeros(0, np.int64), np.zeros((0, 2)), np.zeros(0, np.int64), np.zeros(0))


def together(parts: Sequence[Placements]) -> Placements:
    """All of them, in order."""
    columns = zip(
        *((each.configuration, each.place, each.site, each.heading) for each in (NOWHERE, *parts)),
        strict=True,
    )
    return Placements(*map(np.concatenate, columns))
