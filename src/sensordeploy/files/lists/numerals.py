"""Numbers as spreadsheets write them, with a decimal point or a decimal comma."""

import re
from collections.abc import Iterable

from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import quoted

PLAIN_SIGNS = str.maketrans("−０１２３４５６７８９．，＋－", "-0123456789.,+-")
"""A translation to ASCII of the minus sign, and of the full-width forms of East Asian keyboards."""
_SPACED = re.compile(r"[+-]?\d{1,3}([ \xa0\u202f\u2009'’]\d{3})+([.,]\d*)?")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_WRITTEN_WITH = {
    mark: re.compile(rf"[+-]?(\d*|[1-9]\d{{0,2}}(\{other}\d{{3}})+)(\{mark}\d*)?([eE][+-]?\d+)?")
    for mark, other in (".,", ",.")
}


class AmbiguousNumberError(InputError):
    """A cell holds a number, but it could be either of two."""


class Numerals:
    """A reader of one table's numbers.

    1,234 can mean two things. The other numbers of the same table decide which.
    """

    def __init__(self, cells: Iterable[str], usual_mark: str | None) -> None:
        """Learn the decimal mark from the cells. `usual_mark` is assumed if they show none."""
        possible_marks = (_marks(_tidy(cell)) for cell in set(cells))
        shown = {marks for marks in possible_marks if len(marks) == 1}
        self._shown = shown.pop() if len(shown) == 1 else None
        self._usual = None if len(shown) > 1 else usual_mark

    def read(self, field: str, cell: str) -> float | str:
        """Return the cell's number. Anything else stays text, for its field to refuse."""
        text = _tidy(cell)
        marks = _marks(text)
        if ambiguous := _AMBIGUOUS.fullmatch(text):
            if not self._shown and ambiguous[1] != self._usual:
                raise AmbiguousNumberError(
                    f"{field} is {quoted(cell)}, which is ambiguous; "
                    f"expected {text.replace(ambiguous[1], '')} for thousands, or {text}0 for a fraction"
                )
            marks = self._shown or ambiguous[1]
        if not marks:
            return cell
        thousands_mark = "," if marks[0] == "." else "."
        try:
            return float(text.replace(thousands_mark, "").replace(",", "."))
        except ValueError:
            return cell


def _tidy(cell: str) -> str:
    text = cell.translate(PLAIN_SIGNS)
    return re.sub(r"[^\d.,+-]", "", text) if _SPACED.fullmatch(text) else text


def _marks(text: str) -> str:
    """Return the decimal marks under which the text is a number: none, one or both."""
    return "".join(mark for mark, pattern in _WRITTEN_WITH.items() if pattern.fullmatch(text))
