"""A cell as the value of its field: text, or a number in the field's own unit."""

import re
from typing import Any

from sensordeploy.files.formats.layer import Layer, Percentage, Unknown
from sensordeploy.files.lists import money, units
from sensordeploy.files.lists.angles import compass_degrees
from sensordeploy.files.lists.columns import Column
from sensordeploy.files.lists.numerals import Numerals
from sensordeploy.schema import rules
from sensordeploy.schema.declarations import Rule, Unit
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import quoted

_WITH_UNIT = re.compile(r"(.*\d)\s*([A-Za-z]+|[%°º])")
_NUMBERS = ("double", "int", "long")
_BLANKS = {"", "-", "--", "–", "—", "?", "n/a", "n.a.", "n.a", "na", "#n/a", "unknown", "null", "tbd"}
_EXCEL_BLANK = "the error #N/A"


def is_numeric(rule: Rule) -> bool:
    """Tell whether a field holds numbers."""
    return rule.type in _NUMBERS


def is_blank(cell: object) -> bool:
    """Tell whether a cell that should hold a number is empty, or says that it has none."""
    return isinstance(cell, str) and (cell.lower() in _BLANKS or cell.startswith(_EXCEL_BLANK))


def numerals_of(layer: Layer, columns: list[Column]) -> Numerals:
    """Learn how these columns write their numbers."""
    cells = (row.cells[column.cell_index] for column in columns for row in layer.rows)
    # Semicolons hint at a decimal comma, but do not prove it.
    usual_mark = None if layer.delimiter == ";" else "."
    return Numerals((cell for cell in cells if type(cell) is str), usual_mark)


def text_of(column: Column, cell: Any) -> Any:
    """Return a cell as text. A number gives its digits, and a list stays a list."""
    _refuse_unknown(column, cell)
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return str(cell) if type(cell) is int else cell


class Quantities:
    """A reader of one column's numbers, which converts them to the field's own unit."""

    def __init__(
        self, column: Column, measures: Unit | None, numerals: Numerals, crs: str | None = None
    ) -> None:
        self._column = column
        self._measures = measures
        self._numerals = numerals
        self._crs = crs
        self._factor = self._scale(column.unit)

    def read(self, cell: Any) -> object:
        """Return the cell's number. Anything else comes back as it is, for its field to refuse."""
        _refuse_unknown(self._column, cell)
        value = cell
        factor = self._factor
        if isinstance(cell, Percentage) and self._column.unit == units.PERCENT:
            factor = 1.0
        elif isinstance(cell, str):
            text = units.without_above_ground(cell) if len(cell) < 100 and "g" in cell.lower() else cell
            if (suffixed := _WITH_UNIT.fullmatch(text[:100])) and units.is_unit(suffixed[2]):
                text = suffixed[1]
                factor = self._scale(units.spelt(suffixed[2]))
            value = self._numerals.read(self._column.field, text)
        if type(value) is bool or not isinstance(value, int | float) or not abs(value) < 1e100:
            return cell
        # Rounded, so that 0.032 km is the 32 m that the grid layout looks for.
        number = value if factor == 1 else float(f"{value * factor:.14g}")
        return int(number) if number == int(number) else float(number)

    def _scale(self, unit: str | None) -> float:
        return units.scale(self._column.field, self._measures, unit, self._crs)


class Bearings(Quantities):
    """A column of headings, in degrees or as compass points."""

    def read(self, cell: Any) -> object:
        """Return the degrees clockwise from north."""
        degrees = compass_degrees(cell) if isinstance(cell, str) else None
        return super().read(cell if degrees is None else degrees)


class Prices(Quantities):
    """A column of amounts of money, all in one currency."""

    def __init__(self, column: Column, numerals: Numerals) -> None:
        super().__init__(column, None, numerals)
        self._currencies = {column.unit} if column.unit and money.CURRENCY.fullmatch(column.unit) else set()

    def read(self, cell: Any) -> object:
        """Return the amount without its currency."""
        if type(cell) is not str or not (price := money.read_price(cell)):
            return super().read(cell)
        if price.currency and price.currency not in self._currencies:
            for other in sorted(self._currencies):
                if not money.may_be_same(price.currency, other):
                    raise InputError(
                        f"{self._column.field} is {quoted(cell)}, but the column is in {quoted(other)}; "
                        "expected one currency"
                    )
            self._currencies.add(price.currency)
        amount = super().read(price.amount)
        return cell if isinstance(amount, str) else amount


def quantities_of(column: Column, rule: Rule, numerals: Numerals) -> Quantities:
    """Choose the reader that suits a numeric field."""
    if rule is rules.COST:
        return Prices(column, numerals)
    if rule is rules.HEADING:
        return Bearings(column, rule.unit, numerals)
    return Quantities(column, rule.unit, numerals)


def _refuse_unknown(column: Column, cell: object) -> None:
    if isinstance(cell, Unknown):
        raise InputError(f"{column.field} is {cell}")
