"""Plans where sensors go, keeps the plans, and shares the sensors among missions.

The names here are the public API. Each is imported on first use, so that the command starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sensordeploy.deployment.solve import deploy
    from sensordeploy.detections.detection import Detection
    from sensordeploy.files.scenarios import read_scenario
    from sensordeploy.files.taskings import read_tasking
    from sensordeploy.geometry.elevation import Elevation
    from sensordeploy.missions.allocation import Allocation
    from sensordeploy.missions.solve import assign
    from sensordeploy.missions.tasking import DeployedSensor, Mission, Offer, Tasking
    from sensordeploy.model.edit import Edit
    from sensordeploy.model.features import KeepOut, Obstacle, Site
    from sensordeploy.model.plan import Deployment
    from sensordeploy.model.radio import Base, Radio, Relay
    from sensordeploy.model.replan import Replan
    from sensordeploy.model.route_request import Hazard, NoGoArea, Team, Trail
    from sensordeploy.model.routes import Routes
    from sensordeploy.model.scenario import Scenario
    from sensordeploy.model.sensor import Sensor
    from sensordeploy.model.zone import Zone
    from sensordeploy.planner import Planner
    from sensordeploy.schema.errors import ConflictError, InputError, InputWarning, SensorDeployError
    from sensordeploy.schema.status import Status
    from sensordeploy.soap.client import Client
    from sensordeploy.views.comparing import compare
    from sensordeploy.views.exports import plot, write, write_curve

__all__ = [
    "Allocation",
    "Base",
    "Client",
    "ConflictError",
    "DeployedSensor",
    "Deployment",
    "Detection",
    "Edit",
    "Elevation",
    "Hazard",
    "InputError",
    "InputWarning",
    "KeepOut",
    "Mission",
    "NoGoArea",
    "Obstacle",
    "Offer",
    "Planner",
    "Radio",
    "Relay",
    "Replan",
    "Routes",
    "Scenario",
    "Sensor",
    "SensorDeployError",
    "Site",
    "Status",
    "Tasking",
    "Team",
    "Trail",
    "Zone",
    "assign",
    "compare",
    "deploy",
    "plot",
    "read_scenario",
    "read_tasking",
    "write",
    "write_curve",
]

_MODULE_OF = {
    "Allocation": "sensordeploy.missions.allocation",
    "Base": "sensordeploy.model.radio",
    "Client": "sensordeploy.soap.client",
    "ConflictError": "sensordeploy.schema.errors",
    "DeployedSensor": "sensordeploy.missions.tasking",
    "Deployment": "sensordeploy.model.plan",
    "Detection": "sensordeploy.detections.detection",
    "Edit": "sensordeploy.model.edit",
    "Elevation": "sensordeploy.geometry.elevation",
    "Hazard": "sensordeploy.model.route_request",
    "InputError": "sensordeploy.schema.errors",
    "InputWarning": "sensordeploy.schema.errors",
    "KeepOut": "sensordeploy.model.features",
    "Mission": "sensordeploy.missions.tasking",
    "NoGoArea": "sensordeploy.model.route_request",
    "Obstacle": "sensordeploy.model.features",
    "Offer": "sensordeploy.missions.tasking",
    "Planner": "sensordeploy.planner",
    "Radio": "sensordeploy.model.radio",
    "Relay": "sensordeploy.model.radio",
    "Replan": "sensordeploy.model.replan",
    "Routes": "sensordeploy.model.routes",
    "Scenario": "sensordeploy.model.scenario",
    "Sensor": "sensordeploy.model.sensor",
    "SensorDeployError": "sensordeploy.schema.errors",
    "Site": "sensordeploy.model.features",
    "Status": "sensordeploy.schema.status",
    "Tasking": "sensordeploy.missions.tasking",
    "Team": "sensordeploy.model.route_request",
    "Trail": "sensordeploy.model.route_request",
    "Zone": "sensordeploy.model.zone",
    "assign": "sensordeploy.missions.solve",
    "compare": "sensordeploy.views.comparing",
    "deploy": "sensordeploy.deployment.solve",
    "plot": "sensordeploy.views.exports",
    "read_scenario": "sensordeploy.files.scenarios",
    "read_tasking": "sensordeploy.files.taskings",
    "write": "sensordeploy.views.exports",
    "write_curve": "sensordeploy.views.exports",
}
"""The module that defines each public name. The imports and `__all__` above repeat it for type checkers."""


def __getattr__(name: str) -> object:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULE_OF[name]), name)


def __dir__() -> list[str]:
    return __all__
