"""A deployment as GPX waypoints, for those who go and place the sensors."""

from collections.abc import Iterable
from html import escape

from sensordeploy.files.plan_features import Feature, details, station_features, summary
from sensordeploy.model.plan import Deployment


def gpx_text(deployment: Deployment) -> str:
    """Return GPX with a waypoint for each sensor, relay and base that has a position, with its fields."""
    return gpx_document(map(_waypoint, station_features(deployment)))


def gpx_document(elements: Iterable[str]) -> str:
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<gpx version="1.1" creator="sensordeploy" xmlns="http://www.topografix.com/GPX/1/1"'
        ' xmlns:sensordeploy="urn:sensordeploy">',
        *elements,
        "</gpx>\n",
    ]
    return "\n".join(lines)


def _waypoint(feature: Feature) -> str:
    kind, properties, point = feature
    role = "" if kind == "sensor" else f"<type>{kind}</type>"
    extensions = "".join(
        f"<sensordeploy:{key}>{escape(str(value))}</sensordeploy:{key}>"
        for key, value in details(properties).items()
    )
    return (
        f'<wpt lat="{point.y:.9f}" lon="{point.x:.9f}"><name>{escape(properties["id"])}</name>'
        f"<desc>{escape(summary(properties))}</desc>{role}<extensions>{extensions}</extensions></wpt>"
    )
