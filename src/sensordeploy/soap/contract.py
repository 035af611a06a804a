"""The SOAP operations. Their types follow from the declarations; the WSDL, reader and writer from both."""

from sensordeploy.detections.detection import Receipt, Report, StoredDetection
from sensordeploy.detections.selection import DetectionQuery, Removal, Removed
from sensordeploy.missions.allocation import Allocation
from sensordeploy.missions.tasking import Tasking
from sensordeploy.model.edit import EditRequest
from sensordeploy.model.housekeeping import DeploymentRemoval, Restoration
from sensordeploy.model.plan import Deployment, Summary
from sensordeploy.model.replan import Replan
from sensordeploy.model.route_request import RouteRequest
from sensordeploy.model.routes import Routes
from sensordeploy.model.scenario import Scenario
from sensordeploy.soap.schema import Element, Operation, Right, Type, type_of

SERVICE = "DeploySensorsService"

DEPLOYMENT = type_of(Deployment)
FAULT = Type(
    "SensorDeployFault",
    "The detail of a fault. Its code is Client for bad input, Client.Conflict where another plan has become "
    "current, and Server.Busy where a retry may succeed.",
    (Element("reason", "string", "The same text as the faultstring.", required=True),),
)

_STORED_ID = Element("id", "long", "The id of a stored deployment.", required=True)
_OPERATIONS = (
    Operation(
        "computeDeployment",
        "Works out where each sensor goes. A plan is stored and becomes current. Infeasible is not a fault.",
        Scenario,
        DEPLOYMENT,
        solves=True,
    ),
    Operation(
        "getCurrentDeployment",
        "The current deployment, or status NONE.",
        (Element("unlessId", "long", "If this is the current id, only status UNCHANGED and id come back."),),
        DEPLOYMENT,
        needs=Right.READ,
    ),
    Operation("getDeployment", "A stored deployment.", (_STORED_ID,), DEPLOYMENT, needs=Right.READ),
    Operation(
        "listDeployments",
        "Summaries of the stored deployments, newest first.",
        (
            Element("limit", "int", "At most this many. Default: all."),
            Element("beforeId", "long", "Only those with a lower id."),
        ),
        type_of(Summary),
        many=True,
        needs=Right.READ,
    ),
    Operation(
        "restoreDeployment",
        "Makes a stored deployment current again.",
        Restoration,
        DEPLOYMENT,
    ),
    Operation(
        "assignMissions",
        "Shares sensors among missions. With neither sensors nor offers, those of the current deployment.",
        Tasking,
        type_of(Allocation),
        solves=True,
    ),
    Operation(
        "getScenario",
        "The scenario of a stored deployment, as it was asked.",
        (_STORED_ID,),
        type_of(Scenario),
        needs=Right.READ,
        revision=2,
    ),
    Operation(
        "replanDeployment",
        "Plans a stored scenario again, without lost sensors and with new ones. The plan becomes current.",
        Replan,
        DEPLOYMENT,
        solves=True,
        revision=2,
    ),
    Operation(
        "reportDetections",
        "Stores a batch of detections, all or none. A reply means that they are on the disk.",
        Report,
        type_of(Receipt),
        needs=Right.REPORT,
        revision=2,
    ),
    Operation(
        "listDetections",
        "Stored detections, oldest first. For more, call again with the last id as afterId.",
        DetectionQuery,
        type_of(StoredDetection),
        many=True,
        revision=2,
    ),
    Operation(
        "removeDetections",
        "Removes old detections for good. If they are reported again, they count as repeated.",
        Removal,
        type_of(Removed),
        revision=2,
    ),
    Operation(
        "removeDeployments",
        "Removes old deployments for good, all or none, but never the current one. Ids are not used again.",
        DeploymentRemoval,
        type_of(Removed),
        revision=3,
    ),
    Operation(
        "editDeployment",
        "Moves, turns or removes sensors of a stored plan, and measures it again. The plan becomes current.",
        EditRequest,
        DEPLOYMENT,
        solves=True,
        revision=3,
    ),
    Operation(
        "planRoutes",
        "Plans who walks where to put a plan's sensors in place. The routes are kept with the plan.",
        RouteRequest,
        type_of(Routes),
        solves=True,
        revision=3,
    ),
    Operation(
        "getRoutes",
        "The routes that are kept with a deployment. Their time is absent if there are none.",
        (Element("id", "long", "The id of a stored deployment. When absent, the current one."),),
        type_of(Routes),
        needs=Right.READ,
        revision=3,
    ),
)
OPERATIONS = {operation.name: operation for operation in _OPERATIONS}
