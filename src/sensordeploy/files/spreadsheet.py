"""CSV in which text stays text when a spreadsheet opens it."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from sensordeploy.model.links import GradedLink
from sensordeploy.schema.records import Record, to_record

# What a spreadsheet would run as a formula, or rewrite as a number or a date: 007, 1e5, 1-2, 3/4.
_NOT_PLAIN = re.compile(r"'*(\s*[=+\-@＝＋－＠]|[\t\r]|(?![1-9]\d{0,14}$|0$)\d[\d\s.,:/eE%-]*$)")
# A spreadsheet set to semicolons would start a new cell inside the text, and run what follows.
_INNER_FORMULA = r"""(?='*[\s"]*[=+\-@])"""


def csv_bytes(columns: Sequence[str], rows: Iterable[Record]) -> bytes:
    """Write CSV in UTF-8. Excel's byte-order mark is added only if there is more than ASCII."""
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(columns)
    writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)
    text = out.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def flat_record(entry: object) -> Record:
    """Return a zone or a sensor as a row of a table, which holds neither lists nor shapes.

    A footprint may be too long for a spreadsheet's cell, so `clipped` only tells that there is one.
    """
    record = to_record(entry)
    record.pop("outline", None)
    if record.pop("footprint", None):
        record["clipped"] = True
    return {key: "/".join(value) if isinstance(value, list) else value for key, value in record.items()}


def link_record(link: GradedLink) -> Record:
    """Return a link as a row of a table, with its decibels to two decimals."""
    return {
        "sender": link.sender.id,
        "receiver": link.receiver.id,
        "loss": round(link.loss, 2),
        "spare": round(link.spare, 2),
        "grade": link.grade.name,
    }


def unguarded(text: str) -> str:
    """Remove the apostrophes that `csv_bytes` added."""
    if text.startswith("'") and _NOT_PLAIN.match(text):
        text = text[1:]
    return re.sub(f";'{_INNER_FORMULA}", ";", text) if ";'" in text else text


def _cell(value: object) -> object:
    if isinstance(value, list | tuple):
        value = "/".join(value)
    if isinstance(value, str):
        value = re.sub(f";{_INNER_FORMULA}", ";'", value)
        return f"'{value}" if _NOT_PLAIN.match(value) else value
    return str(value).lower() if isinstance(value, bool) else value
