"""The SOAP operations. Their types follow from the declarations; the WSDL, reader and writer from both."""

from sensordeploy.deployment.plan import Deployment, Summary
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.missions.allocation import Allocation
from sensordeploy.missions.tasking import Tasking
from sensordeploy.soap.schema import Field, Operation, Type, type_of

SERVICE = "DeploySensorsService"

DEPLOYMENT = type_of(Deployment)
FAULT = Type(
    "SensorDeployFault",
    "The detail of every fault. Its code is Client for bad input, Server.Busy when solves are queued full.",
    (Field("reason", "string", "The same text as the faultstring.", required=True),),
)

_STORED_ID = Field("id", "long", "The id of a stored deployment.", required=True)
_OPERATIONS = (
    Operation(
        "computeDeployment",
        "Works out where each sensor goes. A plan is stored and becomes current. Infeasible is not a fault.",
        type_of(Scenario).fields,
        DEPLOYMENT,
        solves=True,
    ),
    Operation(
        "getCurrentDeployment",
        "The current deployment, or status NONE.",
        (Field("unlessId", "long", "If this is the current id, only status UNCHANGED and id come back."),),
        DEPLOYMENT,
        only_reads=True,
    ),
    Operation("getDeployment", "A stored deployment.", (_STORED_ID,), DEPLOYMENT, only_reads=True),
    Operation(
        "listDeployments",
        "Summaries of the stored deployments, newest first.",
        (
            Field("limit", "int", "At most this many. Default: all."),
            Field("beforeId", "long", "Only those with a lower id."),
        ),
        type_of(Summary),
        many=True,
        only_reads=True,
    ),
    Operation("restoreDeployment", "Makes a stored deployment current again.", (_STORED_ID,), DEPLOYMENT),
    Operation(
        "assignMissions",
        "Shares sensors among missions. With neither sensors nor offers, those of the current deployment.",
        type_of(Tasking).fields,
        type_of(Allocation),
        solves=True,
    ),
)
OPERATIONS = {operation.name: operation for operation in _OPERATIONS}
