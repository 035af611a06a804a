"""Words the optional fields of planned sensors, from their declarations, so that a new field shows too."""

from collections.abc import Sequence

from sensordeploy.model.plan import PlannedSensor
from sensordeploy.model.sensor import Sensor
from sensordeploy.schema import rules
from sensordeploy.schema.declarations import Declared, Unit, declared
from sensordeploy.schema.wording import figure

_UNITS = {Unit.DEGREES: "°", Unit.METRES: " m", Unit.SECONDS: " s"}


def aim(sensor: PlannedSensor) -> float | None:
    """Return the sensor's heading, or None if it senses all round."""
    return sensor.heading if (sensor.field_of_view or 360) < 360 else None


def held_fields(sensors: Sequence[PlannedSensor]) -> list[Declared]:
    """List the fields, beyond the first revision's, in which some sensor differs from the default.

    Outlines are left out, since only a map can show them.
    """
    defaults = {field.name: field.default for field in declared(Sensor).values()}

    def is_held(field: Declared) -> bool:
        unset = (None, (), defaults.get(field.name))
        return any(getattr(sensor, field.name) not in unset for sensor in sensors)

    return [
        field
        for field in declared(PlannedSensor).values()
        if field.revision > 1 and field.rule is not rules.OUTLINE and is_held(field)
    ]


def field_name(field: Declared) -> str:
    """Return the field's name in words, such as "field of view"."""
    return field.name.replace("_", " ")


def field_text(sensor: PlannedSensor, field: Declared) -> str:
    """Return the sensor's value with its unit, or an empty text if it has none."""
    match value := getattr(sensor, field.name):
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case int() | float():
            return _with_unit(value, field.rule.unit)
        case tuple():
            return "/".join(map(str, value))
    return str(value)


def _with_unit(number: float, unit: Unit | None) -> str:
    if unit is Unit.DEGREES and abs(number) >= 1:
        number = round(number, 1)
    symbol = _UNITS.get(unit, "") if unit else ""
    return figure(number) + symbol
