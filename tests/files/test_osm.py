"""Buildings and walls from OpenStreetMap, in its own formats and converted."""

import zlib

import pytest
import shapely

from sensordeploy import InputError
from sensordeploy.files.scenarios import read_scenario
from tests.lists import PARK, geojson, write_layer

LAWN, HOUSE, BLOCK, COURT, YARD = (
    shapely.box(-58.42 + west / 1e4, -34.57 + west / 1e4, -58.42 + east / 1e4, -34.57 + east / 1e4)
    for west, east in [(0, 30), (1, 2), (4, 10), (6, 8), (12, 15)]
)
WAYS = {
    1: (LAWN.exterior.coords, {"landuse": "grass"}),
    2: (HOUSE.exterior.coords, {"building": "yes", "height": "7.5 m", "building:levels": "9"}),
    3: (BLOCK.exterior.coords[:3], {}),
    4: (BLOCK.exterior.coords[:1:-1], {}),
    5: (COURT.exterior.coords, {}),
    6: (YARD.exterior.coords, {"landuse": "cemetery", "barrier": "wall", "height": "6'6\""}),
    7: (LAWN.exterior.coords[:2], {"barrier": "city_wall"}),
    8: (LAWN.exterior.coords[1:3], {"barrier": "fence"}),
    9: (LAWN.exterior.coords, {"building": "no"}),
}
MEMBERS = {3: "outer", 5: "inner", 4: "outer"}
BLOCK_TAGS = {"type": "multipolygon", "building": "flats", "building:levels": "4"}
NODES = {
    place: number
    for number, place in enumerate(dict.fromkeys(each for path, _ in WAYS.values() for each in path), 1)
}
EXPECTED = {7.5: HOUSE, 12: BLOCK - COURT, 1.9812: YARD.exterior, None: shapely.LineString(WAYS[7][0])}


def osm_xml(inline=False):
    """The ways come before their nodes, as Overpass gives them."""

    def tags(own):
        return "".join(f'<tag k="{k}" v="{v.replace(chr(34), "&quot;")}"/>' for k, v in own.items())

    def nodes(path):
        return "".join(
            f'<nd lon="{x}" lat="{y}"/>' if inline else f'<nd ref="{NODES[x, y]}"/>' for x, y in path
        )

    ways = [f'<way id="{ref}">{nodes(path)}{tags(own)}</way>' for ref, (path, own) in WAYS.items()]
    members = "".join(
        f'<member type="way" ref="{ref}" role="{role}">{nodes(WAYS[ref][0]) if inline else ""}</member>'
        for ref, role in MEMBERS.items()
    )
    points = [] if inline else [f'<node id="{ref}" lon="{x}" lat="{y}"/>' for (x, y), ref in NODES.items()]
    relation = f'<relation id="1">{members}{tags(BLOCK_TAGS)}</relation>'
    return "\n".join(['<osm version="0.6">', *ways, relation, *points, "</osm>"])


def overpass(inline=False):
    def nodes(path):
        if inline:
            return {"geometry": [{"lon": x, "lat": y} for x, y in path]}
        return {"nodes": [NODES[each] for each in path]}

    ways = [{"type": "way", "id": ref, "tags": own} | nodes(path) for ref, (path, own) in WAYS.items()]
    members = [
        {"type": "way", "ref": ref, "role": role} | (nodes(WAYS[ref][0]) if inline else {})
        for ref, role in MEMBERS.items()
    ]
    points = [{"type": "node", "id": ref, "lon": x, "lat": y} for (x, y), ref in NODES.items() if not inline]
    relation = {"type": "relation", "id": 1, "members": members, "tags": BLOCK_TAGS}
    return {"version": 0.6, "elements": [*ways, relation, *points]}


def varint(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)


def message(*fields):
    """A protocol buffer, from pairs of a field's number and its whole number or bytes."""
    return b"".join(
        varint(key << 3) + varint(value)
        if isinstance(value, int)
        else varint(key << 3 | 2) + varint(len(value)) + value
        for key, value in fields
    )


def osm_pbf():
    words = [""]

    def zigzag(number):
        return 2 * abs(number) - (number < 0)

    def deltas(numbers):
        return b"".join(varint(zigzag(b - a)) for a, b in zip([0, *numbers], numbers, strict=False))

    def indices(texts):
        words.extend(texts)
        return b"".join(varint(words.index(text)) for text in texts)

    def tags(own):
        return [(2, indices(own.keys())), (3, indices(own.values()))] if own else []

    def block(kind, content):
        blob = message((2, len(content)), (3, zlib.compress(content)))
        header = message((1, kind), (3, len(blob)))
        return len(header).to_bytes(4, "big") + header + blob

    lon, lat = ([round(place[axis] * 1e7) for place in NODES] for axis in (0, 1))
    nodes = message((2, message((1, deltas(list(NODES.values()))), (8, deltas(lat)), (9, deltas(lon)))))
    ways = message(
        *(
            (3, message((1, ref), *tags(own), (8, deltas([NODES[each] for each in path]))))
            for ref, (path, own) in WAYS.items()
        )
    )
    members = [(8, indices(MEMBERS.values())), (9, deltas(list(MEMBERS))), (10, b"\1\1\1")]
    relations = message((4, message((1, 1), *tags(BLOCK_TAGS), *members)))
    table = message(*((1, word.encode()) for word in words))
    data = message((1, table), (2, nodes), (2, ways), (2, relations))
    return block(b"OSMHeader", message((4, b"OsmSchema-V0.6"), (4, b"DenseNodes"))) + block(b"OSMData", data)


@pytest.fixture
def obstacles(park, recwarn):
    def obstacles(path, **flags):
        found = read_scenario(zones=park, obstacles=path, **flags).obstacles
        shapes = {each.height: shapely.from_wkt(each.outline) for each in found}
        assert len(shapes) == len(found)
        return shapes

    return obstacles


def assert_same(found, expected):
    assert found.keys() == expected.keys()
    for height, shape in expected.items():
        assert shapely.hausdorff_distance(found[height], shape) < 1e-9
        assert found[height].area == pytest.approx(shape.area, rel=1e-6, abs=1e-15)


FILES = {
    "map.osm": osm_xml(),
    "geom.osm": osm_xml(inline=True),
    "query.json": overpass(),
    "geom.json": overpass(inline=True),
    "city.osm.pbf": osm_pbf(),
}


@pytest.mark.parametrize("name", FILES)
def test_only_buildings_and_walls_are_obstacles(write, obstacles, told, name):
    assert_same(obstacles(write(name, FILES[name])), EXPECTED)
    assert "1 obstacle is taken as 3 m for each" in told()


@pytest.mark.parametrize("name", FILES)
def test_a_whole_map_is_no_list_of_zones(write, name):
    with pytest.raises(InputError, match="only after --obstacles"):
        read_scenario(zones=write(name, FILES[name]), needs="V")


def test_the_flag_serves_obstacles_with_neither_height_nor_storeys(write, obstacles):
    assert set(obstacles(write("map.osm", osm_xml()), obstacle_height=5)) == {7.5, 12, 1.9812, 5}


def test_deleted_and_incomplete_buildings_are_left_out(write, obstacles, told):
    text = (
        osm_xml().replace('<way id="2"', '<way id="2" action="delete"').replace('<way id="4"', '<way id="44"')
    )
    assert set(obstacles(write("map.osm", text))) == {1.9812, None}
    assert "not all in the file: relation 1" in told()


def test_an_empty_or_cut_answer_is_told(write, obstacles, told):
    assert not obstacles(write("a.json", {"elements": [], "remark": "runtime error: Query timed out"}))
    assert "no buildings or walls" in told()
    assert "timed out" in told()


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.json", {"elements": overpass()["elements"][:10]}, "out geom"),
        ("a.json", {"elements": [7]}, "not OpenStreetMap's"),
        ("a.json", {"elements": [{"type": "WAY", "tags": {"building": "yes"}}]}, "node, way or relation"),
        ("a.osm", osm_xml().replace('lat="-34', 'lat="S34'), "way 2: a node's lat"),
        ("a.osm.pbf", osm_pbf()[:-20], "damaged|cut short"),
    ],
    ids=["no nodes", "no elements", "no type", "bad number", "cut"],
)
def test_a_faulty_map_is_refused(write, obstacles, name, content, cause):
    with pytest.raises(InputError, match=cause):
        obstacles(write(name, content))


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.fgb"])
def test_a_converted_layer_gives_only_its_buildings_and_walls(tmp_path, obstacles, told, name):
    columns = {
        "osm_way_id": ["1", "2", "3", "4"],
        "building": ["", "yes", "flats", ""],
        "barrier": ["", "", "", "wall"],
        "other_tags": ["", '"note"=>"a \\"b\\"","height"=>"7.5"', '"building:levels"=>"4"', ""],
    }
    path = write_layer(tmp_path / name, [LAWN, HOUSE, BLOCK - COURT, YARD], columns=columns)
    assert_same(obstacles(path), {7.5: HOUSE, 12: BLOCK - COURT, None: YARD.exterior})
    assert "left out 1 OpenStreetMap feature" in told()


def test_a_converted_map_without_buildings_blocks_nothing(tmp_path, obstacles):
    columns = {"osm_way_id": ["1"], "landuse": ["grass"]}
    assert not obstacles(write_layer(tmp_path / "a.gpkg", [LAWN], columns=columns))


def test_features_picked_by_another_tag_stay(write, obstacles, told):
    assert obstacles(write("woods.geojson", geojson((PARK, {"@id": "way/1", "natural": "wood"}))))
    assert "yet all block the view" in told()


def test_storeys_give_heights_in_a_table_too(write, obstacles, told):
    rows = [f'"{HOUSE}",{cells}' for cells in ("10,2", ",2.5", ",many")]
    path = write("a.csv", "\n".join(["outline,height,building:levels", *rows]))
    assert set(obstacles(path)) == {10, 7.5, None}
    assert "not used" not in told()
    assert '"many"' in told()


def test_the_extract_of_helsinki_leaves_the_same_open_ground(write, recwarn, outside_data):
    zone = shapely.box(385_700, 6_671_700, 386_300, 6_672_300)
    zones = write("zone.csv", f'id,needs,outline\nz,VIDEO,"{zone}"')

    def open_ground(name):
        scenario = read_scenario(zones=zones, obstacles=outside_data / "streets" / name, crs="EPSG:3067")
        shapes = shapely.make_valid([shapely.from_wkt(each.outline) for each in scenario.obstacles])
        return (zone - shapely.union_all(shapes)).area

    assert open_ground("helsinki.osm.pbf") == pytest.approx(
        open_ground("helsinki_buildings.geojson"), rel=0.01
    )
