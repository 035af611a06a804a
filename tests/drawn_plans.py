"""Deployments that are written out by hand, so that tests of views know what must be shown."""

from dataclasses import fields

import shapely

from sensordeploy import Zone
from sensordeploy.model.plan import Deployment, PlannedSensor, PlannedZone
from sensordeploy.schema.status import Status
from tests.scenarios import shape_of


def sensor(id, x=None, y=None, radius=10, has="VIDEO", sees=None, **more):
    """In use if it has a place. `sees` is a box for its footprint: left, bottom, right and top."""
    names = tuple(has.split("/"))
    if more.setdefault("assigned", x is not None):
        more |= {"zone": "field", "enabled": names}
    footprint = sees and shapely.box(*sees).wkt
    return PlannedSensor(id=id, capabilities=names, radius=radius, x=x, y=y, footprint=footprint, **more)


def planned(zone, share=0.5):
    area = shape_of(zone).buffer((zone.width or 0) / 2).area
    given = {each.name: getattr(zone, each.name) for each in fields(Zone)} | {"id": zone.id or "field"}
    return PlannedZone(**given, area=area, covered_area=share * area)


def plan(zones, sensors, **more):
    zones = tuple(zone if isinstance(zone, PlannedZone) else planned(zone) for zone in zones)
    covered, area = sum(zone.covered_area for zone in zones), sum(zone.area for zone in zones)
    usual = {"status": Status.FEASIBLE, "layout": "siting", "objective": covered, "bound": area}
    return Deployment(
        zones=zones, sensors=tuple(sensors), covered_area=covered, zone_area=area, **usual | more
    )
