"""CAD drawings: their units, layers and blocks, and what in them is no wall."""

import math

import pytest
import shapely

from sensordeploy import InputError
from sensordeploy.files.scenarios import read_scenario


def entity(kind, *groups, layer="walls"):
    return [0, kind, 8, layer, *groups]


def line(x1, y1, x2, y2, *groups, **options):
    return entity("LINE", 10, x1, 20, y1, 11, x2, 21, y2, *groups, **options)


def square(low, high, closed=1, **options):
    corners = [(low, low), (high, low), (high, high), (low, high)]
    groups = [each for x, y in corners for each in (10, x, 20, y)]
    return entity("LWPOLYLINE", 90, 4, 70, closed, *groups, **options)


def block(name, *entities, flags=0):
    return [
        0,
        "BLOCK",
        2,
        name,
        70,
        flags,
        10,
        0,
        20,
        0,
        *(item for each in entities for item in each),
        0,
        "ENDBLK",
    ]


def dxf(*entities, unit=6, blocks=(), tables=()):
    sections = {
        "HEADER": [[9, "$INSUNITS", 70, unit]],
        "TABLES": tables,
        "BLOCKS": blocks,
        "ENTITIES": entities,
    }
    items = [999, "a comment"]
    for name, held in sections.items():
        items += [0, "SECTION", 2, name, *(item for each in held for item in each), 0, "ENDSEC"]
    return "".join(f"{item:>3}\r\n" for item in [*items, 0, "EOF"])


@pytest.fixture
def obstacles(write, recwarn):
    def obstacles(text, layers="", **flags):
        zones = write("yard.csv", "id,needs,xMin,yMin,xMax,yMax\nz,VIDEO,0,0,100,100")
        scenario = read_scenario(zones=zones, obstacles=f"{write('a.dxf', text)}{layers}", **flags)
        return [shapely.from_wkt(each.outline) for each in scenario.obstacles]

    return obstacles


def test_closed_lines_are_solid_unless_they_enclose_a_zone(obstacles, told):
    circle = entity("CIRCLE", 10, 70, 20, 70, 40, 5, 39, 3)
    house, bay, fence, tank = obstacles(dxf(square(10, 20), square(30, 40, closed=0), square(0, 100), circle))
    assert house.equals(shapely.box(10, 10, 20, 20))
    assert (bay.area, bay.length, fence.area, fence.length) == (0, 30, 0, 400)
    assert tank.area == pytest.approx(25 * math.pi, rel=0.01)
    assert "1 closed line round most of a zone" in told()
    assert "2 closed lines for solids" in told()


@pytest.mark.parametrize("ending", ["\n", "\r"])
def test_any_line_ending_is_read(obstacles, ending):
    assert obstacles(dxf(line(0, 0, 9, 0)).replace("\r\n", ending))[0].length == 9


def test_an_old_polyline_keeps_its_arcs(obstacles):
    vertices = [*entity("VERTEX", 10, 0, 20, 0, 42, 1), *entity("VERTEX", 10, 20, 20, 0)]
    (arc,) = obstacles(dxf(entity("POLYLINE", 66, 1, *vertices, 0, "SEQEND")))
    assert arc.length == pytest.approx(10 * math.pi, rel=0.01)


def test_a_spline_without_control_points_follows_its_fit_points(obstacles):
    (wall,) = obstacles(dxf(entity("SPLINE", 71, 3, 74, 3, 11, 0, 21, 0, 11, 3, 21, 4, 11, 6, 21, 0)))
    assert wall.equals(shapely.LineString([(0, 0), (3, 4), (6, 0)]))


@pytest.mark.parametrize(
    ("unit", "crs", "length", "warning"),
    [
        (4, None, 5, "millimetres, and is taken to be 5 m across"),
        (1, None, 127, "inches"),
        (0, None, 5000, "states no unit"),
        (2, "EPSG:32632", 1524, "feet"),
        (2, "EPSG:2263", 5000, "taken to be in EPSG:2263"),
    ],
)
def test_the_drawings_unit_is_converted(obstacles, told, unit, crs, length, warning):
    (wall,) = obstacles(dxf(line(0, 0, 5000, 0), unit=unit), crs=crs)
    assert wall.length == pytest.approx(length)
    assert warning in told()


def test_lettering_dimensions_and_the_sheet_are_no_walls(obstacles, told):
    text = entity("TEXT", 10, 5, 20, 5, 1, "<OGRVRTDataSource>")
    dimension = entity("DIMENSION", 2, "*D1", 10, 0, 20, 9, 13, 0, 23, 0, 14, 9, 24, 0)
    border = line(0, 0, 297, 0, 67, 1)
    drawing = dxf(text, dimension, border, line(0, 0, 9, 0), blocks=[block("*D1", line(0, 9, 9, 9))])
    assert [each.length for each in obstacles(drawing)] == [9]
    assert "1 DIMENSION" in told()


def test_blocks_are_placed_and_other_drawings_are_not_opened(write, obstacles, told):
    other = write("other.dxf", dxf(line(0, 0, 50, 50)))
    hut = block("Hut", square(0, 2, layer="0"), line(0, 0, -1, 0, layer="0"), entity("MTEXT", 1, "hut"))
    placed = entity("INSERT", 2, "HUT", 10, 50, 20, 50, 41, 2, 42, 2, 50, 90, 66, 1, 0, "ATTRIB", 0, "SEQEND")
    blocks = [hut, block("ref", [1, str(other)], flags=4)]
    solid, wall = obstacles(dxf(placed, entity("INSERT", 2, "ref"), blocks=blocks), "#walls")
    assert solid.bounds == pytest.approx((46, 50, 50, 54))
    assert wall.bounds == pytest.approx((50, 48, 50, 50))
    assert "not followed" in told()


@pytest.mark.parametrize(("picked", "lengths"), [("", [1, 2]), ("#wände", [1]), ("#Wände, old", [1, 3])])
def test_the_layers_shown_are_read_unless_some_are_picked(obstacles, picked, lengths):
    lines = [line(0, 0, size, 0, layer=name) for size, name in enumerate(["W\\U+00E4nde", "doors", "old"], 1)]
    drawing = dxf(*lines, tables=[[0, "LAYER", 2, "OLD", 70, 0, 62, -7]])
    assert [each.length for each in obstacles(drawing, picked)] == lengths


def test_a_drawing_gives_zones_on_a_flat_map(write, recwarn):
    path = write("a.dxf", dxf(square(0, 8000), line(0, 0, 9, 9), unit=4))
    scenario = read_scenario(zones=path, needs="V")
    assert (scenario.crs, [shapely.from_wkt(each.outline).area for each in scenario.zones]) == (None, [64])


FAULTY = {
    'line 34: "1,5" is no number': dxf(line("1,5", 0, 9, 0)),
    "cut short": dxf(line(0, 0, 9, 0))[:-30],
    "no lines or points": dxf(entity("TEXT", 1, "a")),
    "holds itself": dxf(entity("INSERT", 2, "a"), blocks=[block("a", entity("INSERT", 2, "a"))]),
    "too many": dxf(entity("INSERT", 2, "a", 70, 9999, 71, 9999), blocks=[block("a", line(0, 0, 1, 1))]),
    "ASCII DXF": "AutoCAD Binary DXF\r\n",
}


@pytest.mark.parametrize("cause", FAULTY)
def test_a_faulty_drawing_is_refused(obstacles, cause):
    with pytest.raises(InputError, match=cause):
        obstacles(FAULTY[cause])
