"""Plans where sensors go, keeps the plans, and shares the sensors among missions.

The names here are the public API. Each is imported on first use, so that the command starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sensordeploy.deployment.features import KeepOut, Obstacle, Site
    from sensordeploy.deployment.plan import Deployment
    from sensordeploy.deployment.replan import Replan
    from sensordeploy.deployment.scenario import Scenario
    from sensordeploy.deployment.sensor import Sensor
    from sensordeploy.deployment.solve import deploy
    from sensordeploy.deployment.zone import Zone
    from sensordeploy.detections.detection import Detection
    from sensordeploy.files.scenarios import read_scenario
    from sensordeploy.files.taskings import read_tasking
    from sensordeploy.geometry.elevation import Elevation
    from sensordeploy.missions.allocation import Allocation
    from sensordeploy.missions.solve import assign
    from sensordeploy.missions.tasking import DeployedSensor, Mission, Offer, Tasking
    from sensordeploy.planner import Planner
    from sensordeploy.schema.errors import ConflictError, InputError, InputWarning, SensorDeployError
    from sensordeploy.schema.status import Status
    from sensordeploy.soap.client import Client
    from sensordeploy.views.exports import plot, write, write_curve

__all__ = [
    "Allocation",
    "Client",
    "ConflictError",
    "DeployedSensor",
    "Deployment",
    "Detection",
    "Elevation",
    "InputError",
    "InputWarning",
    "KeepOut",
    "Mission",
    "Obstacle",
    "Offer",
    "Planner",
    "Replan",
    "Scenario",
    "Sensor",
    "SensorDeployError",
    "Site",
    "Status",
    "Tasking",
    "Zone",
    "assign",
    "deploy",
    "plot",
    "read_scenario",
    "read_tasking",
    "write",
    "write_curve",
]

_HOMES = (
    "schema.errors",
    "schema.status",
    "deployment.scenario",
    "deployment.plan",
    "deployment.replan",
    "detections.detection",
    "missions.tasking",
    "missions.allocation",
    "views.exports",
    "planner",
    "files.scenarios",
    "files.taskings",
    "deployment.solve",
    "soap.client",
    "missions.solve",
)
"""Lightest first."""


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    modules = (import_module(f"{__name__}.{home}") for home in _HOMES)
    return next(getattr(module, name) for module in modules if hasattr(module, name))


def __dir__() -> list[str]:
    return __all__
