"""One SOAP request in, one reply out."""

import logging
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from lxml import etree

from sensordeploy.deployment.housekeeping import Restoration
from sensordeploy.deployment.replan import Replan
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.detections.detection import Report
from sensordeploy.detections.selection import Removal, Removed, Selection
from sensordeploy.missions.tasking import Tasking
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

_log = logging.getLogger(__name__)


_ABOUT_THE_ENVELOPE = ("MustUnderstand", "VersionMismatch")
"""SOAP 1.1, section 4.4, keeps a fault's detail for what is wrong with the Body."""
_REMEMBERED_REPLIES = 6


class Reply(NamedTuple):
    """A response or a fault, ready to send."""

    body: bytes
    fault: str | None = None
    """The code and text, if it is one."""


class Service:
    """The operations on one store. Threads may share it."""

    def __init__(self, store: Path) -> None:
        self._store = Store(store)
        self._planner = Planner(store)
        self._server = _Server(application())
        self._replies = Memo[bytes](_REMEMBERED_REPLIES)

    def answer(self, body: bytes, charset: str | None = None) -> Reply:
        """Whatever the request holds, the reply is SOAP."""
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
        """The fault for a request that never reached `answer`."""
        return self._fault_reply(fault_for(error))

    def _call(self, operation: Operation, request: Record) -> bytes:
        try:
            revision = reply_revision(operation, request.pop("revision", 1), request)
            result = self._result(operation.name, request)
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
        deployment, get_scenario = self._store.deployment(stamp), OPERATIONS["getScenario"]
        if get_scenario.revision <= revision < REVISION:
            scenario = self._store.scenario(stamp.id)
            return noting_newer_scenario(deployment, get_scenario.returns, scenario, revision)
        return deployment

    def _result(self, operation: str, request: Record) -> Any:
        match operation:
            case "computeDeployment":
                return self._planner.compute_deployment(records.build(Scenario, request))
            case "replanDeployment":
                return self._planner.replan_deployment(records.build(Replan, request))
            case "getCurrentDeployment":
                return find_current(self._store, request.get("unlessId"))
            case "getDeployment":
                return self._store.stamp(fields.deployment_id("id", request.get("id")))
            case "restoreDeployment":
                return self._store.restore(records.build(Restoration, request))
            case "removeDeployments":
                return Removed(self._planner.remove_deployments(request.get("ids", ())))
            case "listDeployments":
                return self._planner.list_deployments(request.get("limit"), request.get("beforeId"))
            case "assignMissions":
                return self._planner.assign_missions(records.build(Tasking, request))
            case "getScenario":
                return self._store.scenario(fields.deployment_id("id", request.get("id")))
            case "reportDetections":
                return self._planner.report_detections(**vars(records.build(Report, request)))
            case "listDetections":
                chosen = records.build(Selection, request)
                return self._planner.list_detections(**vars(replace(chosen, limit=chosen.page_size)))
            case "removeDetections":
                return Removed(self._planner.remove_detections(**records.arguments(Removal, request)))

    def _fault_reply(self, fault: Any) -> Reply:
        """Java's stubs throw their typed exception only when the detail holds the declared element."""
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
