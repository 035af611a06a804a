"""The thesis' map: a square round the origin, cut into cells numbered row by row from the top left."""

from collections.abc import Sequence
from dataclasses import dataclass

from sensordeploy.model.zone import Zone

EXTENT = 512


@dataclass(frozen=True)
class PlainMap:
    """A square map `extent` metres wide, cut into square cells."""

    side: int
    """The side of one cell, in metres."""
    extent: int = EXTENT

    @property
    def columns(self) -> int:
        return self.extent // self.side

    def corners(self, cell: int) -> tuple[int, int, int, int]:
        row, column = divmod(cell, self.columns)
        left = column * self.side - self.extent // 2
        top = self.extent // 2 - row * self.side
        return left, top - self.side, left + self.side, top

    def zone(self, cell: int, needs: Sequence[str]) -> Zone:
        x_min, y_min, x_max, y_max = self.corners(cell)
        return Zone(needs, id=str(cell), x_min=x_min, y_min=y_min, x_max=x_max, y_max=y_max)
