"""Small scenarios from a seed. Round coordinates make edges, walls and sensors coincide, as users' do."""

from random import Random

import numpy as np
import shapely

from sensordeploy import Replan, Scenario, Sensor
from tests.everyday.drawing import DRAWINGS

_NEEDS = ["VIDEO", "VIDEO", "VIDEO", "AUDIO", "AUDIO/VIDEO"]


def any_scenario(seed, time_limit=0.3):
    """Return a valid scenario that may use any feature."""
    random = Random(seed)
    drawing = random.choice(list(DRAWINGS.values()))
    zones = [_zone(random, drawing, f"z{number}") for number in range(random.randint(1, 3))]
    is_sited = random.random() < 0.75
    sensors = [_sensor(random, drawing, f"s{number}", is_sited) for number in range(random.randint(1, 3))]
    return Scenario(
        zones,
        sensors,
        crs=drawing.crs,
        time_limit=time_limit,
        goal=random.choice(["area", "cheapest", "fairest"]),
        target=random.choice([None, None, 0.5, 1]),
        budget=random.choice([None, None, None, 0, 2, 5]),
        redundancy=random.choice([1, 1, 1, 2]),
        combine=random.random() < 0.2,
        every_zone=random.choice([None, None, True, False]),
        partial=random.random() < 0.3,
        **(_ground(random, drawing) if is_sited else {}),
    )


def any_replan(seed, plan, time_limit=0.3):
    """Return a request that loses some of the plan's sensors, and may bring a new one."""
    random = Random(seed)
    names = [sensor.id for sensor in plan.sensors]
    lost = random.sample(names, min(len(names), random.choice([0, 1, 1, 2, 9])))
    arrival = Sensor("VIDEO", 25, field_of_view=random.choice([360, 90]))
    sensors = random.choice([[], [], [arrival]])
    return Replan(lost=lost, sensors=sensors, moves=random.choice([0, 1, 3]), time_limit=time_limit)


def _corner(random):
    return 10 * random.randint(0, 5), 10 * random.randint(0, 5)


def _box(random, sides=(10, 20, 30)):
    x, y = _corner(random)
    return shapely.box(x, y, x + random.choice(sides), y + random.choice(sides))


def _line(random):
    x, y = _corner(random)
    east, north = random.choice([(30, 0), (0, 30), (20, 20), (-10, 30)])
    return shapely.LineString([(x, y), (x + east, y + north)])


def _zone(random, drawing, name):
    shape = random.choice([_box(random), _box(random), _line(random), shapely.Point(_corner(random))])
    return drawing.zone(
        name,
        shape,
        random.choice(_NEEDS),
        width=None if shape.area else random.choice([1, 6]),
        priority=random.choice([1, 1, 10]),
        target=random.choice([None, None, None, 0.5, 1]),
    )


def _sensor(random, drawing, name, is_sited):
    view = random.choice([360, 360, 180, 90, 60, 10]) if is_sited else 360
    stands = random.random() < 0.25
    return Sensor(
        random.choice([*_NEEDS, "AUDIO/VIDEO"]),
        random.choice([8, 16, 30, 100]),
        id=name,
        count=1 if stands else random.randint(1, 3),
        cost=random.choice([0, 1, 1, 1, 2.5]),
        height=random.choice([0, 2, 2, 10]),
        field_of_view=view,
        heading=random.choice([None, None, None, 0, 90]) if view < 360 else None,
        **(drawing.place(*_corner(random)) if stands else {}),
    )


def _ground(random, drawing):
    sites = [shapely.Point(_corner(random)) for _ in range(3)] + [_line(random), _box(random)]
    room = list(_box(random).exterior.coords)
    obstacles = [
        *drawing.walls(room[: random.randint(2, 5)]),
        drawing.building(_box(random, sides=(5, 10)), random.choice([None, 1, 6])),
    ]
    ground = {
        "obstacles": random.choice([[], obstacles, obstacles[:-1], obstacles[-1:]]),
        "sites": [
            drawing.site(shape) for shape in random.choice([[], [], sites[:1], sites[:3], sites[3:4], sites])
        ],
        "keep_out": random.choice([[], [], [], [drawing.keep_out(_box(random))]]),
        "spacing": random.choice([0, 0, 0, 10, 40]),
        "stand_off": random.choice([0, 0, 10]),
        "site_width": random.choice([None, None, None, 8]),
    }
    if random.random() < 0.2:
        ground["elevation"] = drawing.elevation(lambda x, y: 5 * np.sin(x / 9) + y / 10, 150, cells=60)
        ground["max_slope"] = random.choice([None, 15])
    return ground
