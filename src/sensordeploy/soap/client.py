"""The planner's methods, called over SOAP."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import cached_property, partial
from typing import Any, TypeVar

import zeep
from lxml import etree

from sensordeploy.detections.detection import Detection, Receipt, Report, StoredDetection
from sensordeploy.detections.selection import DetectionQuery, Removal, all_pages
from sensordeploy.missions.allocation import Allocation
from sensordeploy.missions.tasking import Tasking
from sensordeploy.model.edit import LONGEST_EDIT, Edit, EditRequest
from sensordeploy.model.housekeeping import DeploymentRemoval, Restoration
from sensordeploy.model.plan import Deployment, Summary
from sensordeploy.model.replan import Replan, longest_replan
from sensordeploy.model.route_request import RouteRequest, Team
from sensordeploy.model.routes import Routes
from sensordeploy.model.scenario import AUTHOR, Scenario
from sensordeploy.schema import fields, records
from sensordeploy.schema.errors import (
    BusyError,
    ConflictError,
    EarlierReleaseError,
    InputError,
    SensorDeployError,
)
from sensordeploy.schema.records import Record, to_record
from sensordeploy.schema.wording import listed, printable
from sensordeploy.soap.address import PASSWORD, READ_PASSWORD, REPORT_PASSWORD, endpoint
from sensordeploy.soap.contract import OPERATIONS
from sensordeploy.soap.reader import read_reply
from sensordeploy.soap.revisions import newer_fields
from sensordeploy.soap.schema import NAMESPACE, Operation
from sensordeploy.soap.transport import Transport
from sensordeploy.soap.writer import write_request

T = TypeVar("T")

_READ_SECONDS = 45
"""The wait for a quick call. It outlasts the service's wait for its store, so that its fault arrives."""
_SOLVE_MARGIN = 120
"""The seconds allowed beyond a time limit, for queueing, reading, compiling, checking and storing."""
_WALKING_MARGIN = 600
"""The seconds allowed beyond the time limit of routes, whose walking times cannot be cut short."""
_REMOVAL_SECONDS = 600
_ERRORS = {"Client.Conflict": ConflictError, "Server.Busy": BusyError}
_MOST_ENTRIES_FOR_ZEEP = 200
"""Beyond about this many zones, sensors and the like, zeep's writing outlasts the rest of the call."""


class Client:
    """Calls a running service, of this release or an earlier one, by the same methods as `Planner`.

    Their arguments, results and errors are documented there. Each also raises a SensorDeployError if the
    service does not answer, refuses the password, is busy, or is too old for the request. Nothing is sent
    until the first call.

    Args:
        url: `local`, `host`, `host:port`, or a URL with or without the service's path.
        password: The service's password. By default it is the first that is set of SENSORDEPLOY_PASSWORD,
            SENSORDEPLOY_REPORT_PASSWORD and SENSORDEPLOY_READ_PASSWORD.

    Attributes:
        url: The full URL of the service.

    Raises:
        InputError: `url` has none of those forms.

    Example:
        >>> from sensordeploy import Client
        >>> Client("local").url
        'http://127.0.0.1:8080/axis/services/DeploySensorsService'
    """

    def __init__(self, url: str, password: str | None = None) -> None:
        self.url = endpoint(url)
        passwords = password, *map(os.environ.get, (PASSWORD, REPORT_PASSWORD, READ_PASSWORD))
        self._transport = Transport(self.url, next(filter(None, passwords), None))

    def compute_deployment(self, scenario: Scenario) -> Deployment:
        """Plan a scenario and store the plan. See `Planner.compute_deployment`."""
        seconds = scenario.time_limit + _SOLVE_MARGIN
        return self._call("computeDeployment", self._signed(scenario), Deployment.from_record, seconds)

    def replan_deployment(self, replan: Replan) -> Deployment:
        """Plan a stored scenario again after a change. See `Planner.replan_deployment`."""
        seconds = longest_replan(replan.time_limit) + _SOLVE_MARGIN
        return self._call("replanDeployment", self._signed(replan), Deployment.from_record, seconds)

    def edit_deployment(
        self,
        id: int | None = None,
        edits: Sequence[Edit] = (),
        *,
        dry_run: bool = False,
        if_current: int | None = None,
        name: str | None = None,
        author: str | None = None,
        draft: bool = False,
    ) -> Deployment:
        """Change a stored plan by hand, and measure it again. See `Planner.edit_deployment`."""
        request = EditRequest(
            id=id, edits=edits, dry_run=dry_run, if_current=if_current, name=name, author=author, draft=draft
        )
        return self._call(
            "editDeployment", to_record(request), Deployment.from_record, LONGEST_EDIT + _SOLVE_MARGIN
        )

    def plan_routes(self, id: int | None = None, teams: Sequence[Team] = (), **options: Any) -> Routes:
        """Plan who walks where to put a stored plan in place. See `Planner.plan_routes`."""
        request = RouteRequest(id=id, teams=teams, **options)
        return self._call(
            "planRoutes", to_record(request), Routes.from_record, request.time_limit + _WALKING_MARGIN
        )

    def get_routes(self, id: int | None = None) -> Routes:
        """Return the routes that are kept with a deployment. See `Planner.get_routes`."""
        return self._call("getRoutes", {} if id is None else _id_request(id), Routes.from_record)

    def get_current_deployment(self, unless_id: int | None = None) -> Deployment:
        """Return the current deployment. See `Planner.get_current_deployment`."""
        request = {} if unless_id is None else _id_request(unless_id, "unlessId")
        return self._call("getCurrentDeployment", request, Deployment.from_record)

    def get_deployment(self, id: int) -> Deployment:
        """Return a stored deployment. See `Planner.get_deployment`."""
        return self._call("getDeployment", _id_request(id), Deployment.from_record)

    def get_scenario(self, id: int) -> Scenario:
        """Return the scenario of a stored deployment. See `Planner.get_scenario`."""
        return self._call("getScenario", _id_request(id), partial(records.build, Scenario))

    def restore_deployment(
        self, id: int, *, if_current: int | None = None, name: str | None = None, author: str | None = None
    ) -> Deployment:
        """Make a stored deployment current. See `Planner.restore_deployment`."""
        request = to_record(Restoration(id, if_current, name, author))
        return self._call("restoreDeployment", request, Deployment.from_record)

    def remove_deployments(self, ids: Sequence[int]) -> int:
        """Remove deployments for good. See `Planner.remove_deployments`."""
        return self._call("removeDeployments", to_record(DeploymentRemoval(ids)), _count, _REMOVAL_SECONDS)

    def list_deployments(self, limit: int | None = None, before_id: int | None = None) -> list[Summary]:
        """List the stored deployments, newest first. See `Planner.list_deployments`."""
        request = {} if before_id is None else _id_request(before_id, "beforeId")
        if limit is not None:
            request["limit"] = fields.whole("limit", limit, 1, 2**31 - 1)
        return self._call("listDeployments", request, _list_of(Summary.from_record))

    def assign_missions(self, tasking: Tasking) -> Allocation:
        """Share sensors among missions. See `Planner.assign_missions`."""
        seconds = tasking.time_limit + _SOLVE_MARGIN
        return self._call("assignMissions", to_record(tasking), Allocation.from_record, seconds)

    def report_detections(self, source: str, detections: Sequence[Detection]) -> Receipt:
        """Store a batch of detections, all or none. See `Planner.report_detections`."""
        request = to_record(Report(source, detections))
        return self._call("reportDetections", request, partial(records.restore, Receipt))

    def list_detections(
        self,
        deployment: int | None = None,
        after_id: int | None = None,
        limit: int | None = None,
        *,
        newest: bool = False,
    ) -> list[StoredDetection]:
        """List stored detections, oldest first. See `Planner.list_detections`."""
        return all_pages(
            DetectionQuery(deployment, after_id, limit, newest),
            lambda page: self._call("listDetections", to_record(page), _list_of(StoredDetection.from_record)),
        )

    def remove_detections(self, before: datetime | str, deployment: int | None = None) -> int:
        """Remove old detections for good. See `Planner.remove_detections`."""
        request = to_record(records.build(Removal, {"before": before, "deployment": deployment}))
        return self._call("removeDetections", request, _count, _REMOVAL_SECONDS)

    @cached_property
    def _stub(self) -> Any:
        """The zeep client, made from the service's own WSDL."""
        with self._understood():
            settings = zeep.Settings(forbid_dtd=True)
            return zeep.Client(f"{self.url}?wsdl", transport=self._transport, settings=settings)

    @cached_property
    def _revision(self) -> int:
        """The service's revision, which is that of the newest operation that it offers."""
        with self._understood():
            self._stub.get_element(f"{{{NAMESPACE}}}getDeployment")  # every release has it
            offered = [OPERATIONS[name] for name, _ in self._stub.service if name in OPERATIONS]
            return max(operation.revision for operation in offered)

    def _signed(self, request: Scenario | Replan) -> Record:
        """Make the request's record, without its author if the service is too old to keep one.

        The commands always name an author, and the plan is the same without.
        """
        record = to_record(request)
        if self._revision < AUTHOR.revision:
            record.pop("author", None)
        return record

    def _call(
        self, name: str, request: Record, build: Callable[[Any], T], seconds: float = _READ_SECONDS
    ) -> T:
        """Send a request, wait up to `seconds` for the reply, and `build` the result from its record."""
        operation = OPERATIONS[name]
        self._refuse_what_is_too_new(operation, request)
        with self._understood():
            body = self._written(operation, request)
        reply = self._transport.call(name, body, seconds)
        with self._understood():
            message = read_reply(operation, reply)
            if message.name != "Fault":
                return build(message.record.get(operation.result.name))
        raise _error(message.record)

    def _written(self, operation: Operation, request: Record) -> bytes:
        """Write a request by zeep, or by our own writer if it is large.

        Replies always go to our own reader, which takes a tenth of zeep's time.
        """
        # The first release refuses a request that so much as states a revision.
        stated = request | {"revision": self._revision} if self._revision > 1 else request
        entries = sum(len(value) for value in request.values() if isinstance(value, list))
        if entries > _MOST_ENTRIES_FOR_ZEEP or "elevation" in request or "surface" in request:
            return write_request(operation, stated)
        message = self._stub.create_message(self._stub.service, operation.name, **stated)
        return bytes(etree.tostring(message, encoding="utf-8"))

    def _refuse_what_is_too_new(self, operation: Operation, request: Record) -> None:
        if operation.revision > self._revision:
            unknown = [operation.name]
        else:
            unknown = [field.name for field in newer_fields(operation.request, [request], self._revision)]
        if unknown:
            raise EarlierReleaseError(
                f"the service at {self.url} is of an earlier release, which does not know {listed(unknown)}; "
                "upgrade sensordeploy there"
            )

    @contextmanager
    def _understood(self) -> Iterator[None]:
        """Turn any failure to make sense of a WSDL or a reply into one plain error."""
        try:
            yield
        except (zeep.exceptions.Error, etree.LxmlError, AttributeError, LookupError, TypeError, ValueError):
            raise SensorDeployError(f"{self.url} did not answer as a sensordeploy service does") from None


def _id_request(value: object, field: str = "id") -> Record:
    return {field: fields.deployment_id(field, value)}


def _list_of(build: Callable[[Record], T]) -> Callable[[list[Record] | None], list[T]]:
    return lambda entries: list(map(build, entries or ()))


def _count(removed: Record) -> int:
    return int(removed["count"])


def _error(fault: Record) -> SensorDeployError:
    code = fault.get("faultcode", "").rpartition(":")[2]
    kind = _ERRORS.get(code, InputError if code.startswith("Client") else SensorDeployError)
    return kind(printable(fault.get("faultstring", code)))
