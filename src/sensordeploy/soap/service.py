"""Answers one SOAP request: reads it, calls the planner or the store, and writes the reply."""

import logging
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from lxml import etree

from sensordeploy.detections.detection import PLACED, Report
from sensordeploy.detections.selection import DetectionQuery, Removal, Removed
from sensordeploy.model.edit import EditRequest
from sensordeploy.model.housekeeping import Restoration
from sensordeploy.model.route_request import RouteRequest
from sensordeploy.planner import Planner, find_current
from sensordeploy.schema import fields, records
from sensordeploy.schema.declarations import REVISION
from sensordeploy.schema.errors import SensorDeployError
from sensordeploy.schema.records import Record, to_record
from sensordeploy.schema.wording import printable
from sensordeploy.soap.contract import FAULT, OPERATIONS
from sensordeploy.soap.corrections import ServerBase, fault_for, spyne
from sensordeploy.soap.description import application
from sensordeploy.soap.memo import Memo
from sensordeploy.soap.revisions import noting_newer_scenario, noting_omissions, reply_revision
from sensordeploy.soap.schema import NAMESPACE, TRANSPORT, Operation
from sensordeploy.soap.writer import write_reply
from sensordeploy.store.deployments import Stamp, Store
from sensordeploy.store.detections import DetectionStore

_log = logging.getLogger(__name__)


_ABOUT_THE_ENVELOPE = ("MustUnderstand", "VersionMismatch")
"""The fault codes that carry no detail: SOAP 1.1, section 4.4, keeps that for faults in the Body."""
_REMEMBERED_REPLIES = 6
_PLACINGS_SINCE = 3
"""The first revision whose callers know the event `placed`."""


class Reply(NamedTuple):
    """A response or a fault, ready to send."""

    body: bytes
    fault: str | None = None
    """The fault's code and text, or None for a response."""


class Service:
    """The operations on one store. Threads may share it."""

    def __init__(self, store: Path) -> None:
        self._store = Store(store)
        self._planner = Planner(store)
        self._server = _Server(application())
        self._replies = Memo[bytes](_REMEMBERED_REPLIES)

    def answer(self, body: bytes, charset: str | None = None) -> Reply:
        """Answer a request. Whatever it holds, the reply is SOAP."""
        ctx = spyne.MethodContext(self._server, spyne.MethodContext.SERVER)
        ctx.in_string = [body]
        ctx = self._server.generate_contexts(ctx, charset)[0]
        if ctx.in_error is None:
            ctx.udc = self._call
            self._server.get_in_object(ctx)
            self._server.get_out_object(ctx)
        if ctx.out_error is not None:
            return self._fault_reply(ctx.out_error)
        return Reply(ctx.out_string[0])

    def refuse(self, error: SensorDeployError) -> Reply:
        """Write the fault for a request that never reached `answer`."""
        return self._fault_reply(fault_for(error))

    def _call(self, operation: Operation, request: Record) -> bytes:
        try:
            revision = reply_revision(operation, request.pop("revision", 1), request)
            result = self._result(operation, request, revision)
            write = partial(self._written, operation, result, revision)
            if isinstance(result, Stamp):  # the stamp tells all that it holds, so it is written out once
                return self._replies.get((operation.name, result, revision), write)
            return write()
        except SensorDeployError as error:
            raise fault_for(error) from None
        except Exception:
            _log.exception("%s failed", operation.name)
            raise spyne.Fault("Server", f"{operation.name} failed; the service's log has the cause") from None

    def _written(self, operation: Operation, result: Any, revision: int) -> bytes:
        if isinstance(result, list):
            return write_reply(operation, [to_record(each) for each in result], revision)
        if isinstance(result, Stamp):
            result = self._stored(result, revision)
        record = result if isinstance(result, dict) else to_record(result)
        return write_reply(operation, noting_omissions(operation.returns, record, revision), revision)

    def _stored(self, stamp: Stamp, revision: int) -> Record:
        deployment = self._store.deployment(stamp)
        get_scenario = OPERATIONS["getScenario"]
        if get_scenario.revision <= revision < REVISION:
            scenario = self._store.scenario(stamp.id)
            return noting_newer_scenario(deployment, get_scenario.returns, scenario, revision)
        return deployment

    def _result(self, operation: Operation, request: Record, revision: int) -> Any:
        """Carry out an operation. Return a dataclass or a list of them, a record, or a deployment's stamp.

        An operation needs no case here if the planner's method takes the request's dataclass as it is.
        """
        match operation.name:
            case "getCurrentDeployment":
                return find_current(self._store, request.get("unlessId"))
            case "getDeployment":
                return self._store.stamp(fields.deployment_id("id", request.get("id")))
            case "restoreDeployment":
                return self._store.restore(records.build(Restoration, request))
            case "editDeployment":
                return self._planner.edit_deployment(**records.arguments(EditRequest, request))
            case "planRoutes":
                return self._planner.plan_routes(**records.arguments(RouteRequest, request))
            case "getRoutes":
                return self._planner.get_routes(request.get("id"))
            case "removeDeployments":
                return Removed(self._planner.remove_deployments(request.get("ids", ())))
            case "listDeployments":
                return self._planner.list_deployments(request.get("limit"), request.get("beforeId"))
            case "getScenario":
                return self._store.scenario(fields.deployment_id("id", request.get("id")))
            case "reportDetections":
                report = records.build(Report, request)
                return self._planner.report_detections(report.source, report.detections)
            case "listDetections":
                selection = records.build(DetectionQuery, request)
                one_page = replace(selection, limit=selection.page_size)
                detections = self._planner.list_detections(**vars(one_page))
                if revision < _PLACINGS_SINCE and any(each.event == PLACED for each in detections):
                    return DetectionStore(self._store.database).page(one_page, with_placings=False)
                return detections
            case "removeDetections":
                return Removed(self._planner.remove_detections(**records.arguments(Removal, request)))
        assert isinstance(operation.parameters, type), f"{operation.name} needs a dataclass, or a case above"
        method = getattr(self._planner, operation.method_name)
        return method(records.build(operation.parameters, request))

    def _fault_reply(self, fault: Any) -> Reply:
        """Write a fault with the declared detail, without which Java's stubs throw no typed exception."""
        text = printable(fault.faultstring)
        detail = etree.Element(f"{{{NAMESPACE}}}{FAULT.name}", nsmap={None: NAMESPACE})
        etree.SubElement(detail, f"{{{NAMESPACE}}}reason").text = text
        ctx = spyne.MethodContext(self._server, spyne.MethodContext.SERVER)
        ctx.out_error = spyne.Fault(
            fault.faultcode, text, detail=None if fault.faultcode in _ABOUT_THE_ENVELOPE else detail
        )
        self._server.get_out_string(ctx)
        return Reply(b"".join(ctx.out_string), f"{fault.faultcode}: {text}")


class _Server(ServerBase):  # type: ignore[misc]
    transport = TRANSPORT
