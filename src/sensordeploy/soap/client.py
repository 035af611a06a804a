"""The planner's methods, called over SOAP."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import cached_property, partial
from typing import Any, TypeVar

import zeep
from lxml import etree

from sensordeploy.deployment.housekeeping import DeploymentRemoval, Restoration
from sensordeploy.deployment.plan import Deployment, Summary
from sensordeploy.deployment.replan import Replan, longest_replan
from sensordeploy.deployment.scenario import AUTHOR, Scenario
from sensordeploy.detections.detection import Detection, Receipt, Report, StoredDetection
from sensordeploy.detections.selection import Removal, Selection, all_pages
from sensordeploy.missions.allocation import Allocation
from sensordeploy.missions.tasking import Tasking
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
"""Longer than the service waits for its store, so that its own account of a failure arrives."""
_SOLVE_MARGIN = 120
"""On top of the time limit: the queue, reading the request, compiling, checking and storing."""
_REMOVAL_SECONDS = 600
_ERRORS = {"Client.Conflict": ConflictError, "Server.Busy": BusyError}
_MOST_ENTRIES_FOR_ZEEP = 200
"""Beyond about this many zones, sensors and the like, zeep's writing outlasts the rest of the call."""


class Client:
    """A running service, of this release or an earlier one, with the same methods as Planner.

    The password defaults to SENSORDEPLOY_PASSWORD, then the variables of the report and read passwords.
    """

    def __init__(self, url: str, password: str | None = None) -> None:
        self.url = endpoint(url)
        passwords = password, *map(os.environ.get, (PASSWORD, REPORT_PASSWORD, READ_PASSWORD))
        self._transport = Transport(self.url, next(filter(None, passwords), None))

    def compute_deployment(self, scenario: Scenario) -> Deployment:
        """Plan the scenario. The plan is stored unless it is a dry run, and is current unless it is a draft.

        Raises a ConflictError if the scenario's `if_current` is not the current deployment.
        """
        seconds = scenario.time_limit + _SOLVE_MARGIN
        return self._call("computeDeployment", self._signed(scenario), Deployment.from_record, seconds)

    def replan_deployment(self, replan: Replan) -> Deployment:
        """Plan a stored scenario again, by default the current one. It is stored unless it is a dry run.

        With no `id`, it never undoes a plan that became current meanwhile. It is done again on that plan if
        that descends from the same one, and otherwise raises a ConflictError.
        """
        seconds = longest_replan(replan.time_limit) + _SOLVE_MARGIN
        return self._call("replanDeployment", self._signed(replan), Deployment.from_record, seconds)

    def get_current_deployment(self, unless_id: int | None = None) -> Deployment:
        """Its status is NONE if no plan is current, and UNCHANGED if its id is `unless_id`."""
        request = {} if unless_id is None else _id(unless_id, "unlessId")
        return self._call("getCurrentDeployment", request, Deployment.from_record)

    def get_deployment(self, id: int) -> Deployment:
        """A stored deployment."""
        return self._call("getDeployment", _id(id), Deployment.from_record)

    def get_scenario(self, id: int) -> Scenario:
        """The scenario of a stored deployment, as it was asked."""
        return self._call("getScenario", _id(id), partial(records.build, Scenario))

    def restore_deployment(
        self, id: int, *, if_current: int | None = None, name: str | None = None, author: str | None = None
    ) -> Deployment:
        """Make a stored deployment current. It keeps its id, and its name and author unless those are given.

        Raises a ConflictError if `if_current` is not the current deployment.
        """
        request = to_record(Restoration(id, if_current, name, author))
        return self._call("restoreDeployment", request, Deployment.from_record)

    def remove_deployments(self, ids: Sequence[int]) -> int:
        """Remove these deployments for good, and return how many. Their detections stay.

        Raises an InputError, and removes none, if any of them is unknown or current.
        """
        return self._call("removeDeployments", to_record(DeploymentRemoval(ids)), _count, _REMOVAL_SECONDS)

    def list_deployments(self, limit: int | None = None, before_id: int | None = None) -> list[Summary]:
        """Newest first."""
        request = {} if before_id is None else _id(before_id, "beforeId")
        if limit is not None:
            request["limit"] = fields.whole("limit", limit, 1, 2**31 - 1)
        return self._call("listDeployments", request, _each(Summary.from_record))

    def assign_missions(self, tasking: Tasking) -> Allocation:
        """With neither sensors nor offers in the tasking, it draws on the current deployment."""
        seconds = tasking.time_limit + _SOLVE_MARGIN
        return self._call("assignMissions", to_record(tasking), Allocation.from_record, seconds)

    def report_detections(self, source: str, detections: Sequence[Detection]) -> Receipt:
        """Stores all or none. A source and sequence that were reported before count once."""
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
        """Oldest first: the first `limit` of them, or with `newest` the last."""
        return all_pages(
            Selection(deployment, after_id, limit, newest),
            lambda page: self._call("listDetections", to_record(page), _each(StoredDetection.from_record)),
        )

    def remove_detections(self, before: datetime | str, deployment: int | None = None) -> int:
        """Removes those of an earlier time, and returns how many. If they are sent again, they stay away."""
        request = to_record(records.build(Removal, {"before": before, "deployment": deployment}))
        return self._call("removeDetections", request, _count, _REMOVAL_SECONDS)

    @cached_property
    def _stub(self) -> Any:
        """Zeep's, from the service's own WSDL."""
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
        """By zeep, unless it is large. Replies go to our own reader, which takes a tenth of zeep's time."""
        # The first release refuses a request that so much as states a revision.
        stated = request | {"revision": self._revision} if self._revision > 1 else request
        entries = sum(len(each) for each in request.values() if isinstance(each, list))
        if entries > _MOST_ENTRIES_FOR_ZEEP or "elevation" in request:
            return write_request(operation, stated)
        message = self._stub.create_message(self._stub.service, operation.name, **stated)
        return bytes(etree.tostring(message, encoding="utf-8"))

    def _refuse_what_is_too_new(self, operation: Operation, request: Record) -> None:
        if operation.revision > self._revision:
            unknown = [operation.name]
        else:
            unknown = [each.name for each in newer_fields(operation.request, [request], self._revision)]
        if unknown:
            raise EarlierReleaseError(
                f"the service at {self.url} is of an earlier release, which does not know {listed(unknown)}; "
                "upgrade sensordeploy there"
            )

    @contextmanager
    def _understood(self) -> Iterator[None]:
        try:
            yield
        except (zeep.exceptions.Error, etree.LxmlError, AttributeError, LookupError, TypeError, ValueError):
            raise SensorDeployError(f"{self.url} did not answer as a sensordeploy service does") from None


def _id(value: object, field: str = "id") -> Record:
    return {field: fields.deployment_id(field, value)}


def _each(build: Callable[[Record], T]) -> Callable[[list[Record] | None], list[T]]:
    return lambda found: list(map(build, found or ()))


def _count(removed: Record) -> int:
    return int(removed["count"])


def _error(fault: Record) -> SensorDeployError:
    code = fault.get("faultcode", "").rpartition(":")[2]
    kind = _ERRORS.get(code, InputError if code.startswith("Client") else SensorDeployError)
    return kind(printable(fault.get("faultstring", code)))
