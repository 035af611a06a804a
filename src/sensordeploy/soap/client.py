"""The planner's methods, called over SOAP."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, TypeVar
from urllib.parse import urlsplit

import requests
import zeep
from lxml import etree

from sensordeploy.deployment.plan import Deployment, Summary
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.missions.allocation import Allocation
from sensordeploy.missions.tasking import Tasking
from sensordeploy.schema import limits
from sensordeploy.schema.errors import AccessError, BusyError, InputError, SensorDeployError
from sensordeploy.schema.records import Record, to_record
from sensordeploy.schema.wording import printable
from sensordeploy.soap.address import PASSWORD, READ_PASSWORD, endpoint, is_loopback
from sensordeploy.soap.contract import OPERATIONS, SERVICE
from sensordeploy.soap.reader import read_reply
from sensordeploy.soap.schema import NAMESPACE

T = TypeVar("T")

_CONNECT_SECONDS = 5
_READ_SECONDS = 30
_SOLVE_MARGIN = 60
"""On top of the time limit: the queue, reading the request, checking and storing."""


class Client:
    """A running service, with the same methods as Planner.

    The password defaults to SENSORDEPLOY_PASSWORD, then SENSORDEPLOY_READ_PASSWORD.
    """

    def __init__(self, url: str, password: str | None = None) -> None:
        self.url = endpoint(url)
        self._session = requests.Session()
        self._session.trust_env = not is_loopback(urlsplit(self.url).hostname)  # no proxy to this machine
        self._session.verify = os.environ.get("REQUESTS_CA_BUNDLE") or True  # which trust_env also governs
        self._use_password(password or os.environ.get(PASSWORD) or os.environ.get(READ_PASSWORD))
        self._transport = zeep.Transport(session=self._session, timeout=_CONNECT_SECONDS)

    def compute_deployment(self, scenario: Scenario) -> Deployment:
        seconds = scenario.time_limit + _SOLVE_MARGIN
        return self._call("computeDeployment", to_record(scenario), Deployment.from_record, seconds)

    def get_current_deployment(self, unless_id: int | None = None) -> Deployment:
        return self._call("getCurrentDeployment", {"unlessId": unless_id}, Deployment.from_record)

    def get_deployment(self, id: int) -> Deployment:
        return self._call("getDeployment", {"id": id}, Deployment.from_record)

    def restore_deployment(self, id: int) -> Deployment:
        return self._call("restoreDeployment", {"id": id}, Deployment.from_record)

    def list_deployments(self, limit: int | None = None, before_id: int | None = None) -> list[Summary]:
        request = {"limit": limit, "beforeId": before_id}
        return self._call(
            "listDeployments", request, lambda found: list(map(Summary.from_record, found or ()))
        )

    def assign_missions(self, tasking: Tasking) -> Allocation:
        seconds = tasking.time_limit + _SOLVE_MARGIN
        return self._call("assignMissions", to_record(tasking), Allocation.from_record, seconds)

    def _use_password(self, password: str | None) -> None:
        if password:
            self._session.auth = (b"commander", password.encode("utf-8", "surrogateescape"))  # type: ignore[assignment]

    @cached_property
    def _service(self) -> Any:
        """At the URL that we were given, whatever address the WSDL advertises."""
        with self._failures(_CONNECT_SECONDS):
            settings = zeep.Settings(raw_response=True, forbid_dtd=True)
            client = zeep.Client(f"{self.url}?wsdl", transport=self._transport, settings=settings)
            return client.create_service(f"{{{NAMESPACE}}}{SERVICE}", self.url)

    def _call(
        self, name: str, request: Record, build: Callable[[Any], T], seconds: float = _READ_SECONDS
    ) -> T:
        """Zeep writes and sends the request. Our reader takes the reply, in a tenth of zeep's time."""
        service = self._service
        with self._failures(seconds), self._transport.settings(timeout=(_CONNECT_SECONDS, seconds)):
            response = service[name](**request)
        self._check_status(response)
        with self._failures(seconds):
            message = read_reply(OPERATIONS[name], response.content)
            if message.name != "Fault":
                return build(message.record.get(OPERATIONS[name].result.name))
        raise _error(message.record)

    def _check_status(self, response: requests.Response) -> None:
        status = response.status_code
        if status == 401:
            wish = "refused the password" if self._session.auth else f"wants a password; set {PASSWORD}"
            raise AccessError(f"the service at {self.url} {wish}")
        if status == 413:
            raise InputError(f"the request is too large; the limit is {limits.BYTES // 2**20} MB")
        if status not in (200, 500):
            plain = response.headers.get("Content-Type", "").startswith("text/plain")
            cause = printable(response.text[:200].strip() if plain else f"HTTP {status}")
            raise (AccessError if status == 403 else SensorDeployError)(
                f"{self.url} refused the call: {cause}"
            )

    @contextmanager
    def _failures(self, seconds: float) -> Iterator[None]:
        """Whatever goes wrong between here and there, as one line."""
        try:
            yield
        except requests.Timeout:
            raise SensorDeployError(
                f"the service at {self.url} did not answer within {seconds:g} s"
            ) from None
        except requests.HTTPError as error:
            status = getattr(error.response, "status_code", "error")
            raise SensorDeployError(f"{self.url} is not a sensordeploy service: HTTP {status}") from None
        except OSError as error:  # as all of requests' errors are
            raise SensorDeployError(
                f"no answer from the service at {self.url}: {_root_cause(error)}"
            ) from None
        except (zeep.exceptions.Error, etree.LxmlError, AttributeError, LookupError, TypeError, ValueError):
            raise SensorDeployError(f"{self.url} did not answer as a sensordeploy service does") from None


def _root_cause(error: BaseException) -> str:
    while deeper := error.__cause__ or error.__context__:
        error = deeper
    return printable(str(getattr(error, "strerror", None) or error)[:200])


def _error(fault: Record) -> SensorDeployError:
    code = fault.get("faultcode", "").rpartition(":")[2]
    kind = (
        InputError if code.startswith("Client") else BusyError if code == "Server.Busy" else SensorDeployError
    )
    return kind(printable(fault.get("faultstring", code)))
