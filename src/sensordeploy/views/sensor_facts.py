"""The newer fields of planned sensors, as text. They follow from the declarations."""

from collections.abc import Sequence

from sensordeploy.deployment.plan import PlannedSensor
from sensordeploy.deployment.sensor import Sensor
from sensordeploy.schema import rules
from sensordeploy.schema.declarations import Declared, Unit, declared
from sensordeploy.schema.wording import figure

_UNITS = {Unit.DEGREES: "°", Unit.METRES: " m", Unit.SECONDS: " s"}


def aim(sensor: PlannedSensor) -> float | None:
    """Its heading, unless it senses all round."""
    return sensor.heading if (sensor.field_of_view or 360) < 360 else None


def held_fields(sensors: Sequence[PlannedSensor]) -> list[Declared]:
    """Those in which some sensor holds more than the default. Outlines are for maps."""
    defaults = {field.name: field.default for field in declared(Sensor).values()}
    return [
        field
        for field in declared(PlannedSensor).values()
        if field.revision > 1 and field.rule is not rules.OUTLINE
        if any(getattr(each, field.name) not in (None, (), defaults.get(field.name)) for each in sensors)
    ]


def field_name(field: Declared) -> str:
    """In words, such as "field of view"."""
    return field.name.replace("_", " ")


def field_text(sensor: PlannedSensor, field: Declared) -> str:
    """The value with its unit, or nothing."""
    match value := getattr(sensor, field.name):
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case int() | float():
            shown = round(value, 1) if field.rule.unit is Unit.DEGREES and abs(value) >= 1 else value
            return figure(shown) + (_UNITS.get(field.rule.unit, "") if field.rule.unit else "")
        case tuple():
            return "/".join(map(str, value))
    return str(value)
