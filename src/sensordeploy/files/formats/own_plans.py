"""Our own plans in JSON and GeoJSON, read back as their sensors or their zones."""

from dataclasses import replace

from sensordeploy.files.formats.geojson import features_of, geojson_system, geometry_of, properties_of
from sensordeploy.files.formats.layer import Basis, Layer, System, Wanted, layer_of
from sensordeploy.geometry.crs import crs_name
from sensordeploy.schema import fields
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.records import Record

_KINDS = ("zone", "footprint", "blind", "sensor", "link", "relay", "base")


def is_plan(document: object) -> bool:
    """Tell whether parsed JSON is what `deploy --json` prints."""
    return isinstance(document, dict) and {"status", "sensors"} <= document.keys()


def plan_layer(document: Record, wanted: Wanted) -> Layer:
    """Read the sensors or the zones of a plan in JSON."""
    field = f"{_kind(wanted, ('zone', 'sensor'))}s"
    crs = document.get("crs")
    system = System(Basis.FLAT) if crs is None else System(Basis.NAMED, crs_name(crs))
    features = [(record, None) for record in _records(document, field)]
    return replace(layer_of(features, system), entries=field)


def is_plan_map(document: Record) -> bool:
    """Tell whether GeoJSON is what `deploy --output` writes."""
    features = features_of(document)
    if not all(properties_of(feature).get("kind") in _KINDS for feature in features):
        return False
    return any({"coveredArea", "assigned"} & properties_of(feature).keys() for feature in features)


def plan_map_layer(document: Record, wanted: Wanted) -> Layer:
    """Read one kind of feature from a plan in GeoJSON. Sensors come with footprints and the spares."""
    kind = _kind(wanted, _KINDS)
    pairs = _of_kind(document, kind)
    if kind == "sensor":
        footprints = {
            str(properties.get("id")): shape for properties, shape in _of_kind(document, "footprint")
        }
        for properties, _ in pairs:
            if properties.get("clipped"):
                properties["footprint"] = footprints.get(str(properties.get("id")), "POLYGON EMPTY")
        pairs += [(record, None) for record in _records(document, "spare")]
    return layer_of(pairs, geojson_system(document))


def _of_kind(document: Record, kind: str) -> list[tuple[Record, str | None]]:
    pairs = ((properties_of(feature), feature) for feature in features_of(document))
    return [(properties, geometry_of(feature)) for properties, feature in pairs if properties["kind"] == kind]


def _kind(wanted: Wanted, kinds: tuple[str, ...]) -> str:
    if wanted.layer is not None:
        return kinds[wanted.of_layer(wanted.layer.removesuffix("s")).layer_index(kinds)]
    if wanted.title not in kinds:
        raise InputError(f"this is a plan, which holds no {wanted.title}s; pick a part, as in FILE#sensors")
    return wanted.title


def _records(document: Record, field: str) -> list[Record]:
    entries = document.get(field, [])
    if not isinstance(entries, list) or not all(isinstance(record, dict) for record in entries):
        raise fields.wrong(field, entries, "a list of objects")
    return entries
