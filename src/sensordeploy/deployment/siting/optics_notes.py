"""What a commander is told of cameras and mounts, where a field does not do what it might seem to."""

from collections.abc import Callable, Iterator

from sensordeploy.ground.mounts import has_mount_costs
from sensordeploy.model.scenario import Scenario
from sensordeploy.model.sensor import Sensor
from sensordeploy.model.sight import needs_sight
from sensordeploy.numerics.masks import suits_by_name
from sensordeploy.schema.wording import listed


def optics_notes(scenario: Scenario) -> Iterator[str]:
    """Yield what was assumed of sensors whose optics are given only in part."""

    def named(is_meant: Callable[[Sensor], object]) -> str:
        names = [each.id or str(index) for index, each in enumerate(scenario.sensors) if is_meant(each)]
        return listed(names) if names else ""

    detailed_needs = {tuple(zone.needs) for zone in scenario.zones if zone.detail}
    if names := named(lambda each: not each.pixels and _watches(scenario, each, detailed_needs)):
        yield (
            f"No pixels are given for {names}, so the whole radius was taken to show the detail "
            "that zones ask for. Give pixels, such as 2688, to plan by the detail."
        )
    if names := named(lambda each: each.pixels and each.field_of_view == 360):
        yield (
            f"The pixels of {names} were spread all round, over 360°. "
            "For an ordinary lens, give its fieldOfView, and it will reach further."
        )
    if names := named(lambda each: each.tilt is not None and each.vertical_view is None):
        yield f"The tilt of {names} has no effect without a verticalView."
    if scenario.spacing and has_mount_costs(scenario):
        yield "No sensors share a mount, since spacing keeps them apart."


def _watches(scenario: Scenario, sensor: Sensor, needs_of_zones: set[tuple[str, ...]]) -> bool:
    """Tell whether the sensor may be a camera for any of those zones. Beside one, a microphone is none."""
    for needs in needs_of_zones:
        visual = {name for name in needs if needs_sight(scenario, name)} or set(needs)
        is_suited = suits_by_name(sensor.capabilities, needs, combine=scenario.combine)
        if is_suited and visual.intersection(sensor.capabilities):
            return True
    return False
