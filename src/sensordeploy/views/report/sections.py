"""The report's title and its tables."""

import math
from collections.abc import Callable

from sensordeploy.ground.bill import bill_of_materials, has_prices
from sensordeploy.model.goal import falls_short
from sensordeploy.model.kinds import kinds_of
from sensordeploy.model.plan import Deployment, PlannedSensor, PlannedZone
from sensordeploy.schema.wording import coordinate, figure, percent, square_metres
from sensordeploy.views import captions, palette
from sensordeploy.views.lettering import text_width
from sensordeploy.views.map_labels import goes_by_number
from sensordeploy.views.report.maps import MOST_LISTED, say_if_cut
from sensordeploy.views.report.pages import LEFT, MUTED, WIDTH, ReportPages
from sensordeploy.views.scene import Scene
from sensordeploy.views.sensor_facts import aim

_TILE_HEIGHT = 46
_TILE_GAP = 8


def title_of(deployment: Deployment) -> str:
    return deployment.name or "Sensor plan"


def title(pages: ReportPages, scene: Scene) -> None:
    """Say whose plan this is, and what it achieves."""
    deployment = scene.deployment
    pages.paragraph(title_of(deployment), 22, bold=True)
    stamp = [
        f"Deployment {deployment.id}" if deployment.id else "",
        "draft" if deployment.draft else "",
        captions.byline(deployment),
        captions.moment(deployment.created_at) if deployment.created_at else "",
    ]
    pages.paragraph(" · ".join(filter(None, stamp)), colour=MUTED)
    pages.y -= 4
    _add_tiles(pages, _key_figures(scene))

    pages.y -= 6


def zones(pages: ReportPages, scene: Scene) -> None:
    """List each zone's covered share beside its target."""
    deployment = scene.deployment
    listed = deployment.zones[:MOST_LISTED]

    targets = [zone.target for zone in listed]
    if len(listed) == 1:
        targets = [max(filter(None, (*targets, deployment.target)), default=None)]
    pages.heading("Zones", len(listed))
    pages.table(
        {
            "Zone": [zone.id for zone in listed],
            "Needs": [captions.needs(zone, deployment) for zone in listed],
            ">Area": [square_metres(zone.area) for zone in listed],
            ">Covered": [percent(zone.covered_area, zone.area) for zone in listed],
            ">Target": [captions.target(target) for target in targets],
            ">Result": list(map(_against_target, listed, targets)),
        }
    )
    say_if_cut(pages, len(deployment.zones), "zones")
    if deployment.target and len(deployment.zones) > 1:
        share = percent(deployment.covered_area or 0, deployment.zone_area or 0)
        pages.paragraph(
            f"All zones together: {share} covered, for a target of {captions.target(deployment.target)}."
        )


def bill(pages: ReportPages, scene: Scene) -> None:
    """List what must be bought."""
    items = bill_of_materials(scene.deployment, scene.scenario)
    pages.heading("Bill of materials", len(items) + 1)
    if not items:
        pages.paragraph("Nothing new is needed.")
        return
    columns = {
        "Item": [item.name for item in items],
        "Description": [item.description for item in items],
        ">Quantity": [f"{item.quantity:,}" for item in items],
    }
    if not has_prices(items):
        pages.table(columns)
        pages.paragraph("No prices were given.", colour=MUTED)
        return
    columns[">Unit price"] = ["" if item.price is None else _money(item.price) for item in items]
    columns[">Total"] = [_money(item.total) for item in items]
    total = {"Item": "Total", ">Total": _money(math.fsum(item.total for item in items))}
    pages.table(
        {heading: [*cells, total.get(heading, "")] for heading, cells in columns.items()}, has_total=True
    )


def schedule(pages: ReportPages, scene: Scene) -> None:
    """List where each sensor goes, and how it is set."""
    deployment = scene.deployment
    sensors = scene.sensors[:MOST_LISTED]
    if not sensors:
        return
    kind_of = {sensor.id: name for name, members in kinds_of(deployment.sensors) for sensor in members}
    has_choices = any(len(sensor.capabilities) > 1 for sensor in sensors)

    def column(cell: Callable[[PlannedSensor], str | None]) -> list[str]:
        return [cell(sensor) or "" for sensor in sensors]

    pages.heading("Schedule of sensors", len(sensors) + 2)
    pages.table(
        {
            ">No.": [str(number) for number in range(1, len(sensors) + 1) if goes_by_number(scene)],
            "Sensor": column(lambda sensor: sensor.id),
            "Kind": column(lambda sensor: kind_of[sensor.id]),
            "Zone": column(lambda sensor: sensor.zone),
            "Enabled": column(palette.label) if has_choices else [],
            "Site": column(lambda sensor: sensor.site),
            ">x": _aligned(column(lambda sensor: coordinate(sensor.x, deployment.crs))),
            ">y": _aligned(column(lambda sensor: coordinate(sensor.y, deployment.crs))),
            ">Ground": column(lambda sensor: _measure(sensor.ground_height, " m")),
            ">Height": column(lambda sensor: _measure(sensor.height, " m")),
            ">Heading": column(lambda sensor: _measure(aim(sensor), "°")),
            ">Tilt": column(lambda sensor: _measure(sensor.tilt, "°")),
            "Status": column(_status),
        }
    )
    say_if_cut(pages, len(scene.sensors), "sensors")
    pages.paragraph(_conventions(deployment, sensors), 7.5, colour=MUTED)


def _key_figures(scene: Scene) -> dict[str, str]:
    deployment = scene.deployment
    in_use = len(scene.ground.sensors)
    area = deployment.zone_area or 0
    figures = {
        "sensor in use" if in_use == 1 else "sensors in use": f"{in_use:,}",
        f"of {square_metres(area)} covered": percent(deployment.covered_area or 0, area),
    }
    if deployment.target_met is not None:
        figures["coverage targets"] = "Met" if deployment.target_met else "Missed"
    items = bill_of_materials(deployment, scene.scenario)
    if has_prices(items):
        figures["total cost"] = figure(math.fsum(item.total for item in items))
    return figures


def _add_tiles(pages: ReportPages, figures: dict[str, str]) -> None:
    width = (WIDTH + _TILE_GAP) / len(figures) - _TILE_GAP
    for index, (meaning, value) in enumerate(figures.items()):
        x = LEFT + index * (width + _TILE_GAP)
        colour = palette.BLIND if value == "Missed" else palette.ACCENT
        size = min(17, (width - 18) / text_width(value, 1, bold=True))
        pages.shade(x, pages.y, width, _TILE_HEIGHT, "#eef4f9")
        pages.write(x + 9, pages.y - 23, value, size, weight="bold", color=colour)
        pages.write(x + 9, pages.y - 37, meaning, 7.5, color=MUTED)
    pages.y -= _TILE_HEIGHT + 10


def _against_target(zone: PlannedZone, target: float | None) -> str:
    if not target:
        return ""
    return "MISSED" if falls_short(zone.covered_area, target * zone.area) else "met"


def _money(amount: float) -> str:
    return f"{amount:,.2f}" if amount == 0 or amount >= 0.01 else figure(amount)


def _measure(value: float | None, unit: str) -> str:
    return "" if value is None else f"{round(value, 1) + 0.0:.1f}{unit}"


def _aligned(numbers: list[str]) -> list[str]:
    """Give numbers the same count of decimals."""
    decimals = max(len(number.partition(".")[2]) for number in numbers)
    return [f"{float(number):.{decimals}f}" for number in numbers]


def _status(sensor: PlannedSensor) -> str:
    facts = {"stands": sensor.standing, "pinned": sensor.pinned, "unused": not sensor.assigned}
    return ", ".join(word for word, holds in facts.items() if holds)


def _conventions(deployment: Deployment, sensors: list[PlannedSensor]) -> str:
    """Explain the columns that the schedule has."""
    sentences = [f"Positions are in {deployment.crs or 'metres on a flat map'}."]
    if any(sensor.ground_height is not None for sensor in sensors):
        sentences.append("Ground is the elevation under the sensor.")
    if any(sensor.height is not None for sensor in sensors):
        sentences.append("Height is above the ground, or above the roof that the sensor stands on.")
    if any(aim(sensor) is not None for sensor in sensors):
        sentences.append(f"Headings are clockwise from {'true north' if deployment.crs else '+y'}.")
    if any(sensor.tilt is not None for sensor in sensors):
        sentences.append("Tilt is below level.")
    if unused := captions.unused_stock(deployment):
        sentences.append(f"{unused}.")
    return " ".join(sentences)
