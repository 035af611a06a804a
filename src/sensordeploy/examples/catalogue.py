"""Ready-made scenarios: the thesis' five cases, a flood, a ridge, a town, a depot and a valley."""

from collections.abc import Callable
from dataclasses import replace

from sensordeploy.examples.depot import depot
from sensordeploy.examples.plain_map import PlainMap
from sensordeploy.examples.ridge import ridge
from sensordeploy.examples.town import town
from sensordeploy.examples.valley import valley
from sensordeploy.model.scenario import Scenario
from sensordeploy.model.sensor import Sensor
from sensordeploy.model.zone import Zone


def _easy() -> Scenario:
    cells = PlainMap(64)
    return Scenario(
        [cells.zone(27, "A"), cells.zone(28, "V")], [Sensor("A", 32), Sensor("V", 16), Sensor("A/V", 32)]
    )


def _impossible() -> Scenario:
    cells = PlainMap(64)
    zones = [
        replace(cells.zone(cell, "V"), id=name)
        for cell, name in ((19, "north"), (27, "bridge"), (28, "mill"))
    ]
    return Scenario(zones, [Sensor("V", 32), Sensor("A/V", 16), Sensor("A", 32), Sensor("V", 64)])


def _six_zones(audio: int, video: int, both: int, scale: int = 1) -> Scenario:
    cells = PlainMap(128 * scale, 512 * scale)
    needs = {4: "A", 8: "A", 5: "V", 9: "V", 6: "A/V", 10: "A/V"}
    sensors = [
        Sensor("A", 64 * scale, id="mic", count=audio),
        Sensor("V", 64 * scale, id="camera", count=video),
        Sensor("A/V", 32 * scale, id="dual", count=both),
    ]
    return Scenario([cells.zone(cell, need) for cell, need in needs.items()], sensors)


def _flood() -> Scenario:
    """Build an invented river town, where microphones listen for calls and cameras watch the water."""
    old_town = "(0 260, 150 235, 330 270, 400 400, 340 560, 140 590, 10 480, 0 260)"
    lake = "(150 380, 220 360, 260 420, 210 470, 150 440, 150 380)"
    islands = "((60 150, 170 130, 250 165, 160 195, 60 150)), ((330 170, 430 165, 500 215, 400 225, 330 170))"
    zones = [
        Zone("A", id="old town", priority=2, outline=f"POLYGON ({old_town}, {lake})"),
        Zone(
            "A",
            id="mill quarter",
            outline="POLYGON ((330 270, 520 300, 690 380, 620 540, 340 560, 400 400, 330 270))",
        ),
        Zone("A/V", id="hospital", priority=5, x_min=640, y_min=90, x_max=790, y_max=230),
        Zone("V", id="islands", outline=f"MULTIPOLYGON ({islands})"),
        Zone(
            "V", id="levee", priority=3, outline="POLYGON ((0 0, 300 10, 600 20, 590 100, 290 85, 0 70, 0 0))"
        ),
    ]
    sensors = [
        Sensor("A", 45, id="mic", count=26),
        Sensor("V", 60, id="camera", count=8),
        Sensor("A/V", 55, id="drone", count=4),
        Sensor("A/V", 90, id="church-mast", x=90, y=330),
    ]
    return Scenario(zones, sensors)


EXAMPLES: dict[str, Callable[[], Scenario]] = {
    "easy": _easy,
    "impossible": _impossible,
    "base": lambda: _six_zones(5, 5, 5),
    "fewer-av": lambda: _six_zones(10, 3, 2),
    "doubled": lambda: _six_zones(5, 5, 5, scale=2),
    "flood": _flood,
    "ridge": ridge,
    "town": town,
    "depot": depot,
    "valley": valley,
}
