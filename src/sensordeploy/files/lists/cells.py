"""A cell as the value of its field: text, or a number in the field's own unit."""

import re
from typing import Any

from sensordeploy.files.formats.layer import Layer, Percentage, Unknown
from sensordeploy.files.lists import units
from sensordeploy.files.lists.columns import Column
from sensordeploy.files.lists.numerals import Numerals
from sensordeploy.schema.declarations import Rule, Unit
from sensordeploy.schema.errors import InputError

_WITH_UNIT = re.compile(r"(.*\d)\s*([A-Za-z]+|[%°º])")
_NUMBERS = ("double", "int", "long")


def is_numeric(rule: Rule) -> bool:
    """Whether a field holds numbers."""
    return rule.type in _NUMBERS


def numerals_of(layer: Layer, columns: list[Column]) -> Numerals:
    """As these columns write their numbers. Semicolons hint at a decimal comma, but do not prove it."""
    cells = (row.cells[column.place] for column in columns for row in layer.rows)
    return Numerals((cell for cell in cells if type(cell) is str), None if layer.delimiter == ";" else ".")


def text_of(column: Column, cell: Any) -> Any:
    """A number counts as its digits. A list stays one."""
    _refuse_unknown(column, cell)
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell) if type(cell) is int else cell


class Quantities:
    """The numbers of one column."""

    def __init__(
        self, column: Column, measures: Unit | None, numerals: Numerals, crs: str | None = None
    ) -> None:
        self._column = column
        self._measures = measures
        self._numerals = numerals
        self._crs = crs
        self._factor = self._scale(column.unit)

    def read(self, cell: Any) -> object:
        """What is no number comes back as it is, for its field to complain of."""
        _refuse_unknown(self._column, cell)
        value, factor = cell, self._factor
        if isinstance(cell, Percentage) and self._column.unit == units.PERCENT:
            factor = 1.0
        elif isinstance(cell, str):
            text = cell
            if (suffixed := _WITH_UNIT.fullmatch(cell[:100])) and units.is_unit(suffixed[2]):
                text, factor = suffixed[1], self._scale(units.spelt(suffixed[2]))
            value = self._numerals.read(self._column.field, text)
        if type(value) is bool or not isinstance(value, int | float) or not abs(value) < 1e100:
            return cell
        # Rounded, so that 0.032 km is the 32 m that the grid layout looks for.
        number = value if factor == 1 else float(f"{value * factor:.14g}")
        return int(number) if number == int(number) else float(number)

    def _scale(self, unit: str | None) -> float:
        return units.scale(self._column.field, self._measures, unit, self._crs)


def _refuse_unknown(column: Column, cell: object) -> None:
    if isinstance(cell, Unknown):
        raise InputError(f"{column.field} is {cell}")
