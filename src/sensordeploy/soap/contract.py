"""The SOAP contract. The WSDL, the reader and the writer all follow this one table."""

from sensordeploy.schema import limits
from sensordeploy.soap.schema import Field, Operation, Type

SERVICE = "DeploySensorsService"
_NAMES = 8 * limits.CAPABILITIES  # the same name may come more than once
_MANY = 2**31

_ID = Field("id", "string", "Any text, unique in its list. When absent, the position counted from 0.")
_NAMED = Field("id", "string", "As given, or the position counted from 0.", required=True)
_CAPABILITIES = Field("capabilities", "string", "What it can sense, such as AUDIO or A/V.", most=_NAMES)
_RADIUS = Field("radius", "double", "How far it senses, in metres.", required=True)
_X = Field("x", "double", "Its position eastwards.")
_Y = Field("y", "double", "Its position northwards.")
_TIME_LIMIT = Field("timeLimit", "double", "Seconds until the best answer so far comes back. Default 10.")
_SEED = Field("seed", "int", "A search that ends in time gives the same answer for one seed. Default 0.")
_NOTES = Field("notes", "string", "Sentences for the commander.", most=_MANY)
_GROUND = (
    Field("needs", "string", "What must be sensed there, such as VIDEO or A/V.", most=_NAMES),
    Field("xMin", "double", "The west edge of a rectangle."),
    Field("yMin", "double", "The south edge of a rectangle."),
    Field("xMax", "double", "The east edge of a rectangle."),
    Field("yMax", "double", "The north edge of a rectangle."),
    Field("outline", "string", "In place of a rectangle: a WKT Polygon or MultiPolygon."),
    Field("priority", "double", "The zone's weight, above 0. Default 1."),
)

ZONE = Type("Zone", "A piece of ground and what must be sensed on it.", (_ID, *_GROUND))
SENSOR = Type(
    "Sensor",
    "A sensor at hand, or several alike.",
    (
        _ID,
        _CAPABILITIES,
        _RADIUS,
        Field("count", "int", "That many alike sensors, named id-1, id-2 and so on. Default 1."),
        Field("value", "double", "The sensor's weight, above 0. Default 1."),
        Field("x", "double", "With y: the sensor already stands there, and stays."),
        Field("y", "double", "With x: the sensor already stands there, and stays."),
    ),
)
PLANNED_ZONE = Type(
    "PlannedZone",
    "A zone as it was given, and how much of it is sensed.",
    (
        _NAMED,
        *_GROUND,
        Field("area", "double", "Square metres.", required=True),
        Field("coveredArea", "double", "Square metres of it that are sensed.", required=True),
    ),
)
PLANNED_SENSOR = Type(
    "PlannedSensor",
    "One sensor, and where it goes if it is assigned.",
    (
        _NAMED,
        _CAPABILITIES,
        _RADIUS,
        Field("assigned", "boolean", "Whether the plan uses it. Only then are the rest set.", required=True),
        Field("zone", "string", "The id of its zone."),
        _X,
        _Y,
        Field("enabled", "string", "The capabilities to switch on.", most=_NAMES),
    ),
)
DEPLOYMENT = Type(
    "Deployment",
    "Where each sensor goes, or why there is no plan.",
    (
        Field(
            "status", "string", "OPTIMAL, FEASIBLE, INFEASIBLE, UNKNOWN, NONE or UNCHANGED.", required=True
        ),
        Field("id", "long", "Of a stored deployment. Ids rise."),
        Field("createdAt", "dateTime", "When it was stored."),
        Field("layout", "string", "grid or cover."),
        Field("crs", "string", "The system of its coordinates. Absent on a flat map in metres."),
        Field("objective", "double", "The value reached."),
        Field("bound", "double", "No plan reaches more."),
        Field("coveredArea", "double", "Square metres of the zones that lie inside the sensors' discs."),
        Field("zoneArea", "double", "Square metres of all zones."),
        _NOTES,
        Field("zones", PLANNED_ZONE, "Every zone, in input order.", most=_MANY),
        Field("sensors", PLANNED_SENSOR, "Every sensor, in input order.", most=_MANY),
    ),
)
SUMMARY = Type(
    "Summary",
    "A stored deployment in brief.",
    (
        Field("id", "long", "Its id.", required=True),
        Field("createdAt", "dateTime", "When it was stored.", required=True),
        Field("status", "string", "OPTIMAL or FEASIBLE.", required=True),
        Field("layout", "string", "grid or cover.", required=True),
        Field("objective", "double", "The value reached.", required=True),
        Field("coveredArea", "double", "Square metres that are sensed.", required=True),
        Field("zoneArea", "double", "Square metres of all zones.", required=True),
        Field("zoneCount", "int", "How many zones it has.", required=True),
        Field("sensorCount", "int", "How many sensors were at hand.", required=True),
        Field("assignedCount", "int", "How many of them it uses.", required=True),
        Field("current", "boolean", "Whether it is the current deployment.", required=True),
    ),
)

_DEMAND = Field("demand", "double", "The utility that it asks for, above 0.", required=True)
_PAIR = (
    Field("sensor", "string", "A sensor's id.", required=True),
    Field("mission", "string", "A mission's id.", required=True),
    Field("utility", "double", "What the sensor gives towards the mission's demand.", required=True),
)
MISSION = Type(
    "Mission",
    "A task that competes for sensors.",
    (
        _ID,
        _X,
        _Y,
        _DEMAND,
        Field("priority", "double", "The profit of meeting the whole demand. Default 1."),
        Field("needs", "string", "Only sensors with these capabilities may serve it.", most=_NAMES),
    ),
)
DEPLOYED_SENSOR = Type(
    "DeployedSensor",
    "A sensor in the field.",
    (_ID, _X, _Y, Field("radius", "double", "How far it reaches, in metres. Default: range."), _CAPABILITIES),
)
OFFER = Type(
    "Offer",
    "What one sensor can give one mission.",
    (*_PAIR, Field("profit", "double", "Default: utility / demand * priority.")),
)
ASSIGNMENT = Type(
    "Assignment",
    "A sensor and the mission that it serves.",
    (*_PAIR, Field("profit", "double", "What the pair earns.", required=True)),
)
MISSION_OUTCOME = Type(
    "MissionOutcome",
    "What a mission received.",
    (_NAMED, _DEMAND, Field("utility", "double", "What its sensors give it in all.", required=True)),
)
ALLOCATION = Type(
    "Allocation",
    "Which sensor serves which mission.",
    (
        Field("status", "string", "OPTIMAL, FEASIBLE, or NONE with no deployment to draw on.", required=True),
        Field("model", "string", "As used.", required=True),
        Field("algorithm", "string", "As used.", required=True),
        Field("profit", "double", "The total earned.", required=True),
        Field("bound", "double", "No allocation earns more. Absent where the algorithm has no bound."),
        Field("assignments", ASSIGNMENT, "One for each sensor that serves.", most=_MANY),
        Field("missions", MISSION_OUTCOME, "Every mission, in input order.", most=_MANY),
        Field("idle", "string", "The ids of the sensors that serve no mission.", most=_MANY),
        _NOTES,
    ),
)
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
        (
            Field("zones", ZONE, "At least one.", most=limits.ZONES),
            Field("sensors", SENSOR, "The sensors at hand.", most=limits.SENSORS),
            Field("layout", "string", "grid, cover or auto (default)."),
            _TIME_LIMIT,
            Field("partial", "boolean", "Leave empty the zones that cannot be served. Default false."),
            Field(
                "crs", "string", "The coordinates' system, such as EPSG:4326. Absent: a flat map in metres."
            ),
            _SEED,
            Field("dryRun", "boolean", "Solve, but store nothing. Default false."),
        ),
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
        SUMMARY,
        many=True,
        only_reads=True,
    ),
    Operation("restoreDeployment", "Makes a stored deployment current again.", (_STORED_ID,), DEPLOYMENT),
    Operation(
        "assignMissions",
        "Shares sensors among missions. With neither sensors nor offers, those of the current deployment.",
        (
            Field("missions", MISSION, "The missions that compete.", most=limits.MISSIONS),
            Field("sensors", DEPLOYED_SENSOR, "The sensors in the field.", most=limits.SENSORS),
            Field("offers", OFFER, "Utilities given outright, in place of positions.", most=limits.OFFERS),
            Field("range", "double", "How far a sensor without a radius reaches, in metres. Default 30."),
            Field("attenuation", "double", "c in utility = 1 / (1 + distance^2 / c). Default 60."),
            Field("model", "string", "sum (default) or smd."),
            Field(
                "algorithm",
                "string",
                "best (default), ilp, gap-fptas, mission-greedy, sensor-greedy, ordered-greedy "
                "or ratio-greedy.",
            ),
            _TIME_LIMIT,
            Field("epsilon", "double", "The accuracy of gap-fptas' knapsacks. Default 0.01."),
            _SEED,
        ),
        ALLOCATION,
        solves=True,
    ),
)
OPERATIONS = {operation.name: operation for operation in _OPERATIONS}
