"""Sensors at places: the candidates of a search, or a plan."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sensordeploy.numerics.arrays import Flags, Floats, Ints

NO_SITE = -1


@dataclass(frozen=True, eq=False)
class Placements:
    """Sensors with their positions and headings. Each array has an entry for each sensor."""

    configuration: Ints
    """The index of each sensor's configuration in the `Stock`."""
    place: Floats
    site: Ints
    """The index of the part of a site on which each sensor lies, or NO_SITE."""
    heading: Floats
    """The degrees clockwise from true north at which each sensor looks, or 0 if it senses all round."""
    tilt: Floats
    """The degrees below level at which each sensor looks. NaN stands for none, or one not yet chosen."""

    def __len__(self) -> int:
        return len(self.configuration)

    def __getitem__(self, which: Ints | Flags | slice) -> "Placements":
        return Placements(
            self.configuration[which],
            self.place[which],
            self.site[which],
            self.heading[which],
            self.tilt[which],
        )

    def repeated(self, counts: Ints | int) -> "Placements":
        """Return each placement as many times in a row as its count says."""
        return self[np.repeat(np.arange(len(self)), counts)]

    def keys(self) -> list[tuple[float, ...]]:
        """Return a key for each placement, equal for those that sense the same ground."""
        rows = np.column_stack([self.configuration, self.place, self.heading, np.nan_to_num(self.tilt)])
        return list(map(tuple, rows.tolist()))


NOWHERE = Placements(np.zeros(0, np.int64), np.zeros((0, 2)), np.zeros(0, np.int64), np.zeros(0), np.zeros(0))


def together(parts: Sequence[Placements]) -> Placements:
    """Join the parts, in their order."""
    parts = [NOWHERE, *parts]
    return Placements(
        np.concatenate([part.configuration for part in parts]),
        np.concatenate([part.place for part in parts]),
        np.concatenate([part.site for part in parts]),
        np.concatenate([part.heading for part in parts]),
        np.concatenate([part.tilt for part in parts]),
    )
