"""Small jobs whose answer anyone can see. Each docstring says why the answer is what it is."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from shapely import LineString, Point, box

from sensordeploy import Scenario, Sensor

STOCK = 8
"""More sensors than any job needs."""


@dataclass(frozen=True)
class Job:
    """A scenario with sensors to spare, and the fewest of them that sense all its ground."""

    scenario: Scenario
    fewest: int
    posts: Sequence[tuple[float, float]] = ()
    """Where the places are free: a few points, some of them poor, among which the fewest still do."""


def cameras(radius, **fields):
    return [Sensor("VIDEO", radius, id="camera", count=STOCK, **fields)]


def ring(shape):
    return list(shape.exterior.coords)


def bare_room(drawing):
    """One camera anywhere sees a room with nothing in it."""
    room = box(0, 0, 10, 8)
    zones = [drawing.zone("room", room)]
    return Job(
        Scenario(zones, cameras(30), obstacles=drawing.walls(ring(room)), crs=drawing.crs),
        1,
        posts=[(-2, 4), (3, 3)],
    )


def room_with_one_bracket(drawing):
    """A camera that sees a little more than a right angle sees the whole room from a corner."""
    room = box(0, 0, 10, 8)
    scenario = Scenario(
        [drawing.zone("room", room)],
        cameras(30, field_of_view=100),
        obstacles=drawing.walls(ring(room)),
        sites=[drawing.site(Point(0, 0))],
        crs=drawing.crs,
    )
    return Job(scenario, 1)


def room_with_cameras_on_its_walls(drawing):
    """One camera on any wall sees the room, as long as it looks inwards."""
    room = box(0, 0, 10, 8)
    scenario = Scenario(
        [drawing.zone("room", room)],
        cameras(30),
        obstacles=drawing.walls(ring(room)),
        sites=[drawing.site(room.boundary)],
        crs=drawing.crs,
    )
    return Job(scenario, 1, posts=[(5, 0), (10, 4)])


def three_closed_rooms(drawing):
    """No camera sees through a wall, so each room takes one."""
    floor = box(0, 0, 18, 6)
    walls = drawing.walls(ring(floor), [(6, 0), (6, 6)], [(12, 0), (12, 6)])
    return Job(
        Scenario([drawing.zone("floor", floor)], cameras(30), obstacles=walls, crs=drawing.crs),
        3,
        posts=[(1, 1), (5, 5), (9, 3), (15, 3)],
    )


def bent_corridor(drawing):
    """One camera in the bend looks down both arms."""
    corridor = box(0, 0, 20, 3).union(box(0, 0, 3, 20))
    zones = [drawing.zone("corridor", corridor)]
    return Job(
        Scenario(zones, cameras(30), obstacles=drawing.walls(ring(corridor)), crs=drawing.crs),
        1,
        posts=[(18, 1), (1.5, 1.5), (1, 18)],
    )


def rooms_off_a_corridor(drawing):
    """A camera in either room sees little through its door, so the rooms and the corridor take one each.

    The brackets are in the middle of each, since a camera in a doorway would see both sides.
    """
    zones = [
        drawing.zone("corridor", box(0, 0, 16, 2)),
        drawing.zone("west", box(0, 2, 8, 8)),
        drawing.zone("east", box(8, 2, 16, 8)),
    ]
    with_doors = [(0, 2), (3.5, 2)], [(4.5, 2), (11.5, 2)], [(12.5, 2), (16, 2)]
    walls = drawing.walls(ring(box(0, 0, 16, 8)), [(8, 2), (8, 8)], *with_doors)
    sites = [drawing.site(Point(place)) for place in [(8, 1), (4, 5), (12, 5)]]
    return Job(Scenario(zones, cameras(30), obstacles=walls, sites=sites, crs=drawing.crs), 3)


def courtyard(drawing):
    """Masts off two opposite corners see all round the block, and its yard needs a camera of its own."""
    block = box(0, 0, 60, 60).difference(box(15, 15, 45, 45))
    zones = [drawing.zone("grounds", box(-20, -20, 80, 80))]
    return Job(
        Scenario(zones, cameras(150), obstacles=[drawing.building(block, 12)], crs=drawing.crs),
        3,
        posts=[(-10, -10), (30, -10), (70, 70), (30, 30), (-10, 70)],
    )


def gates(drawing):
    """The gates are too far apart to share a camera, and one that stands back sees a whole gate."""
    places = [(0, 0), (200, 30), (90, 250)]
    zones = [drawing.zone(f"gate{number}", Point(place), width=6) for number, place in enumerate(places)]
    return Job(
        Scenario(zones, cameras(40, field_of_view=60), stand_off=20, crs=drawing.crs),
        3,
        posts=[(x - 15, y) for x, y in places],
    )


def gates_from_a_tower(drawing):
    """A long lens on the tower takes in one gate, and no two gates lie in line."""
    places = [(300, 40), (-110, 270)]
    zones = [drawing.zone(f"gate{number}", Point(place), width=6) for number, place in enumerate(places)]
    sites = [drawing.site(Point(0, 0))]
    return Job(Scenario(zones, cameras(400, field_of_view=4), sites=sites, crs=drawing.crs), 2)


def fence(drawing):
    """A microphone hears just under 100 m of the fence, which is 270 m long."""
    zones = [drawing.zone("fence", LineString([(0, 0), (270, 0)]), "AUDIO", width=4)]
    return Job(
        Scenario(zones, [Sensor("AUDIO", 50, id="mic", count=STOCK)], crs=drawing.crs),
        3,
        posts=[(x, 0) for x in range(0, 271, 45)],
    )


def car_park(drawing):
    """One lamp post reaches only half of the car park. From their height, cameras see over the low kerb."""
    posts = [drawing.site(Point(x, 15)) for x in (0, 20, 40, 60, 80)]
    scenario = Scenario(
        [drawing.zone("car park", box(0, 0, 80, 30))],
        cameras(27, height=6),
        obstacles=[drawing.building(box(10, 8, 70, 9), 0.5)],
        sites=posts,
        crs=drawing.crs,
    )
    return Job(scenario, 2)


def road(drawing):
    """No camera may stand on the road. From the verge, each sees under 120 m of its 200 m."""
    middle = LineString([(0, 0), (200, 0)])
    scenario = Scenario(
        [drawing.zone("road", middle, width=8)],
        cameras(60),
        sites=[drawing.site(middle)],
        site_width=24,
        keep_out=[drawing.keep_out(middle.buffer(5))],
        crs=drawing.crs,
    )
    return Job(scenario, 2, posts=[(x, 8) for x in range(0, 201, 50)])


def cliff(drawing):
    """The edge of a cliff hides its foot from the top, and its top from the foot."""
    zones = [drawing.zone("top", box(-90, -20, -50, 20)), drawing.zone("foot", box(20, -20, 60, 20))]
    elevation = drawing.elevation(lambda x, y: np.clip(-10 * x, 0, 50), reach=150)
    return Job(
        Scenario(zones, cameras(200), elevation=elevation, crs=drawing.crs),
        2,
        posts=[(-70, 0), (-55, 10), (40, 0)],
    )


def coast(drawing):
    """Radars stand on the shore. A headland parts the two bays, so each takes one."""
    zones = [
        drawing.zone("west bay", box(-900, 100, -300, 500), "RADAR"),
        drawing.zone("east bay", box(300, 100, 900, 500), "RADAR"),
    ]
    shores = [drawing.site(LineString([(side * 200, 0), (side * 900, 0)])) for side in (-1, 1)]
    elevation = drawing.elevation(lambda x, y: np.maximum(120 - abs(x), 0), reach=1200)
    radars = [Sensor("RADAR", 2000, id="radar", count=STOCK, height=10)]
    return Job(
        Scenario(zones, radars, elevation=elevation, sites=shores, crs=drawing.crs),
        2,
        posts=[(-600, 0), (-300, 0), (600, 0)],
    )


JOBS = [
    bare_room,
    room_with_one_bracket,
    room_with_cameras_on_its_walls,
    three_closed_rooms,
    bent_corridor,
    rooms_off_a_corridor,
    courtyard,
    gates,
    gates_from_a_tower,
    fence,
    car_park,
    road,
    cliff,
    coast,
]
