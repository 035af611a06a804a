"""A deployment as an Excel workbook, in which text stays text: no cell holds a formula."""

import io
import math
from collections.abc import Mapping, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from sensordeploy.files.spreadsheet import flat_record, link_record
from sensordeploy.ground.bill import bill_of_materials, has_prices
from sensordeploy.model.links import graded_links
from sensordeploy.model.plan import Deployment, PlannedZone
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema.records import Record, field_names

_FORMATS = {
    "price": "#,##0.00",
    "total": "#,##0.00",
    "area": "#,##0",
    "coveredArea": "#,##0",
    "share": "0.0%",
    "target": "0.0%",
    "heading": "0.0",
    "tilt": "0.0",
    "groundHeight": "0.0",
}
"""How the numbers under some headings are shown. The cells keep every digit."""
_HEADING_FONT = Font(bold=True, color="FFFFFF")
_HEADING_FILL = PatternFill("solid", fgColor="1C2430")
_ROWS_MEASURED = 500
_WIDEST_COLUMN = 60


def workbook_bytes(
    deployment: Deployment, scenario: Scenario | None, columns: Sequence[str], stations: list[Record]
) -> bytes:
    """Return the sheets of sensors, any relays and links, bill of materials and zones.

    The sensors and relays have the CSV's columns and rows.
    """
    book = Workbook(write_only=True)
    book.properties.title = deployment.name
    book.properties.creator = deployment.author or "sensordeploy"
    _add_sheet(book, "Sensors", columns, stations[: len(deployment.sensors)])
    if relays := stations[len(deployment.sensors) :]:
        filled = set[str]().union(*relays) - {"role"}
        _add_sheet(book, "Relays", [column for column in columns if column in filled], relays)
    if links := [link_record(link) for link in graded_links(deployment)]:
        _add_sheet(book, "Links", list(links[0]), links)
    _add_bill(book, deployment, scenario)
    _add_zones(book, deployment)
    return _saved(book)


def sheets_bytes(sheets: Mapping[str, tuple[Sequence[str], list[Record]]]) -> bytes:
    """Return a workbook with a sheet for each title's columns and rows."""
    book = Workbook(write_only=True)
    book.properties.creator = "sensordeploy"
    for title, (columns, rows) in sheets.items():
        _add_sheet(book, title, columns, rows)
    return _saved(book)


def _saved(book: Workbook) -> bytes:
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _add_bill(book: Workbook, deployment: Deployment, scenario: Scenario | None) -> None:
    items = bill_of_materials(deployment, scenario)
    rows = [item._asdict() | {"item": item.name} for item in items]
    columns = ["item", "description", "quantity"]
    if has_prices(items):
        columns += ["price", "total"]
        rows.append({"item": "Total", "total": math.fsum(item.total for item in items)})
    _add_sheet(book, "Bill of materials", columns, rows)


def _add_zones(book: Workbook, deployment: Deployment) -> None:
    rows = [flat_record(zone) | {"share": zone.covered_area / zone.area} for zone in deployment.zones]
    filled = set[str]().union(*rows)
    columns = [key for key in field_names(PlannedZone) if key in filled]
    _add_sheet(book, "Zones", [*columns, "share"], rows)


def _add_sheet(book: Workbook, title: str, columns: Sequence[str], rows: list[Record]) -> None:
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for number, column in enumerate(columns, 1):
        texts = [column, *(str(row.get(column, "")) for row in rows[:_ROWS_MEASURED])]
        width = min(max(map(len, texts)) + 3, _WIDEST_COLUMN)
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.append([_heading(sheet, column) for column in columns])
    for row in rows:
        sheet.append([_cell(sheet, column, row.get(column)) for column in columns])


def _heading(sheet: Any, text: str) -> Any:
    cell = WriteOnlyCell(sheet, text)
    cell.font = _HEADING_FONT
    cell.fill = _HEADING_FILL
    return cell


def _cell(sheet: Any, column: str, value: object) -> object:
    """Return the value, or a cell where it needs a format or would be taken for a formula or an error."""
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "#")):
        cell = WriteOnlyCell(sheet, value)
        cell.data_type = "s"
        cell.quotePrefix = True  # It then stays text when someone edits the cell.
        return cell
    if value is not None and column in _FORMATS:
        cell = WriteOnlyCell(sheet, value)
        cell.number_format = _FORMATS[column]
        return cell
    return value
