"""Our own plans in JSON and GeoJSON, read back as their sensors or their zones."""

from dataclasses import replace

from sensordeploy.files.formats.geojson import features_of, geojson_system, geometry_of, properties_of
from sensordeploy.files.formats.layer import Basis, Layer, System, Wanted, layer_of
from sensordeploy.geometry.crs import crs_name
from sensordeploy.schema import fields
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.records import Record

_KINDS = ("zone", "footprint", "blind", "sensor")


def is_plan(document: object) -> bool:
    """Whether parsed JSON is what `deploy --json` prints."""
    return isinstance(document, dict) and {"status", "sensors"} <= document.keys()


def plan_layer(document: Record, wanted: Wanted) -> Layer:
    """Its sensors or its zones."""
    field = f"{_kind(wanted, ('zone', 'sensor'))}s"
    crs = document.get("crs")
    system = System(Basis.FLAT) if crs is None else System(Basis.NAMED, crs_name(crs))
    return replace(layer_of(((each, None) for each in _records(document, field)), system), entries=field)


def is_plan_map(document: Record) -> bool:
    """Whether GeoJSON is what `deploy --output` writes."""
    features = features_of(document)
    own = all(properties_of(each).get("kind") in _KINDS for each in features)
    return own and any({"coveredArea", "assigned"} & properties_of(each).keys() for each in features)


def plan_map_layer(document: Record, wanted: Wanted) -> Layer:
    """The features of one kind. Sensors take their footprints along, and the spare ones follow."""
    kind = _kind(wanted, _KINDS)
    pairs = _of_kind(document, kind)
    if kind == "sensor":
        footprints = {str(own.get("id")): shape for own, shape in _of_kind(document, "footprint")}
        for own, _ in pairs:
            if own.get("clipped"):
                own["footprint"] = footprints.get(str(own.get("id")), "POLYGON EMPTY")
        pairs += [(each, None) for each in _records(document, "spare")]
    return layer_of(pairs, geojson_system(document))


def _of_kind(document: Record, kind: str) -> list[tuple[Record, str | None]]:
    pairs = ((properties_of(each), each) for each in features_of(document))
    return [(own, geometry_of(feature)) for own, feature in pairs if own["kind"] == kind]


def _kind(wanted: Wanted, kinds: tuple[str, ...]) -> str:
    if wanted.layer is not None:
        return kinds[wanted.of_layer(wanted.layer.removesuffix("s")).layer_index(kinds)]
    if wanted.title not in kinds:
        raise InputError(f"this is a plan, which holds no {wanted.title}s; pick a part, as in FILE#sensors")
    return wanted.title


def _records(document: Record, field: str) -> list[Record]:
    entries = document.get(field, [])
    if not isinstance(entries, list) or not all(isinstance(each, dict) for each in entries):
        raise fields.wrong(field, entries, "a list of objects")
    return entries
