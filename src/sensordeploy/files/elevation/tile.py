"""One file's cells, of which only those that are asked for are read."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyproj
from numpy.typing import NDArray

from sensordeploy.geometry.angles import whole_turns
from sensordeploy.numerics.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class Lattice:
    """A grid of equal cells. Cell coordinates are a column and a row, counted from the outer corner."""

    corner: Floats
    steps: Floats
    """The steps in x and y to the next column, and to the next row."""
    size: Ints
    """The numbers of columns and of rows."""

    def to_cells(self, points: Floats) -> Floats:
        """Convert x and y to cell coordinates."""
        return (points - self.corner) @ np.linalg.inv(self.steps)

    def from_cells(self, cells: NDArray[Any]) -> Floats:
        """Convert cell coordinates to x and y."""
        return np.asarray(cells @ self.steps + self.corner)

    def holds(self, cells: Floats, slack: float = 0.0) -> Flags:
        """Flag the cell coordinates that lie on the lattice, or at most `slack` cells off it."""
        return np.asarray(((cells >= -slack) & (cells <= self.size + slack)).all(axis=1))

    @property
    def bounds(self) -> Floats:
        """The outer edges, as xMin, yMin, xMax and yMax."""
        corners = self.from_cells(np.array([[0.0, 0.0], [0, 1], [1, 0], [1, 1]]) * self.size)
        return np.concatenate([corners.min(axis=0), corners.max(axis=0)])

    @property
    def is_rotated(self) -> bool:
        """Whether its rows stray from the x axis, or its columns from the y axis."""
        return bool(np.abs(self.steps[[0, 1], [1, 0]]).max() > 1e-9 * np.abs(self.steps).max())


@dataclass(frozen=True)
class Tile:
    """An open elevation file."""

    name: str
    lattice: Lattice
    system: pyproj.CRS | None
    read: Callable[[Ints, Ints], Floats]
    """A function that reads the values at ascending rows and columns, with NaN for declared voids."""
    unit: float | None = None
    """Metres in one unit of height, if the file says."""
    is_level: bool = False
    """Whether the tile is a game's level, which is nowhere on Earth."""
    is_depth: bool = False
    """Whether its values count downwards."""
    unknown_unit: str | None = None
    """What the file calls its unit of height, if we do not know that name."""

    def near(self, longitude: float) -> "Tile":
        """Move the tile by whole turns to lie near a longitude. Files count from 0 or from -180."""
        if self.system is None or not self.system.is_geographic:
            return self
        west, _, east, _ = self.lattice.bounds
        shift = whole_turns(longitude - (west + east) / 2)
        corner = self.lattice.corner + np.array([shift, 0])
        return replace(self, lattice=replace(self.lattice, corner=corner))
