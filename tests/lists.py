"""Lists in files, for the tests of reading them."""

from sensordeploy import Mission, Sensor, Zone
from sensordeploy.files.scenarios import read_scenario, read_sensors
from sensordeploy.files.taskings import read_tasking


def read_table(path, kind, crs=None, **flags):
    if kind is Sensor:
        return read_sensors(path, crs, **flags)
    if kind is Mission:
        return list(read_tasking(missions=path, crs=crs, **flags).missions)
    assert kind is Zone
    return list(read_scenario(zones=path, crs=crs, **flags).zones)
