"""The HTTP front, a WSGI application: routes, refusals, and one log line a call."""

import io
import logging
import time
from collections.abc import Callable, Iterable
from email.message import Message
from http import HTTPStatus
from pathlib import Path
from urllib.parse import parse_qs
from wsgiref.types import StartResponse, WSGIEnvironment

from sensordeploy.model.edit import EditRequest
from sensordeploy.model.plan import Deployment
from sensordeploy.schema.declarations import REVISION
from sensordeploy.schema.errors import InputError, SensorDeployError
from sensordeploy.schema.records import to_record
from sensordeploy.schema.wording import printable
from sensordeploy.service.access import Access, shortfall
from sensordeploy.service.pages import Pages
from sensordeploy.service.planning import Planning
from sensordeploy.service.routes import HttpRoute, Request, Response, refusal
from sensordeploy.service.workers import Workers
from sensordeploy.soap.address import PATH, url_of
from sensordeploy.soap.contract import OPERATIONS
from sensordeploy.soap.description import wsdl
from sensordeploy.soap.reader import read_reply, requested_operation
from sensordeploy.soap.schema import Operation, Right
from sensordeploy.soap.service import Reply, Service
from sensordeploy.soap.writer import write_request
from sensordeploy.store.deployments import Store

_log = logging.getLogger(__name__)

_XML = "text/xml; charset=utf-8"
# A web page cannot send these types to another site without asking first, and we never say yes.
_REQUEST_TYPES = ("text/xml", "application/xml", "application/soap+xml")


class Front:
    """Serves the SOAP endpoint, the health check, and the routes of the pages."""

    def __init__(self, store: Path, access: Access, public_url: str | None = None) -> None:
        self._store = Store(store)
        self._access = access
        self._public_url = public_url
        self._service = Service(store)
        self._pages = Pages(self._store).routes | Planning(self._store, self._measure).routes
        self.workers = Workers(store)

    def __call__(self, request: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        """Answer one request."""
        began = time.monotonic()
        try:
            response = self._route(request)
        except InputError as error:
            response = refusal(HTTPStatus.NOT_FOUND, str(error))
        except SensorDeployError as error:
            response = refusal(HTTPStatus.SERVICE_UNAVAILABLE, str(error))
        headers = [("Cache-Control", "no-store"), ("X-Content-Type-Options", "nosniff"), *response.headers]
        if response.body:
            headers += [("Content-Type", response.content_type), ("Content-Length", str(len(response.body)))]
        start_response(f"{response.status.value} {response.status.phrase}", headers)
        _log_call(request, response, time.monotonic() - began)
        if request["REQUEST_METHOD"] == "HEAD" or not response.body:
            return []
        # Waitress would copy a large reply to a temporary file. Wrapped, it is sent from where it lies.
        return request["wsgi.file_wrapper"](io.BytesIO(response.body))  # type: ignore[no-any-return]

    def _route(self, request: WSGIEnvironment) -> Response:
        path = request["PATH_INFO"].rstrip("/")
        method = request["REQUEST_METHOD"]
        if path not in (PATH, "/health", *self._pages):
            return refusal(HTTPStatus.NOT_FOUND, f"nothing is here; the service is at {PATH}")
        allowed = ("GET", "HEAD", "POST") if path == PATH else ("GET", "HEAD")
        if method not in allowed:
            text = f"{path or '/'} takes {' and '.join(allowed)}; SOAP requests are posted to {PATH}"
            return refusal(HTTPStatus.METHOD_NOT_ALLOWED, text, ("Allow", ", ".join(allowed)))
        if path == "/health":
            return self._health()
        if path == PATH and method != "POST":
            return Response(HTTPStatus.OK, wsdl(self._public_url or _asked_at(request)), _XML)
        if not self._access.admits_host(request.get("HTTP_HOST")):
            return refusal(HTTPStatus.FORBIDDEN, "with no password set, the Host must be localhost")
        right = self._access.right(request.get("HTTP_AUTHORIZATION", ""))
        if right is Right.NONE:
            challenge = ("WWW-Authenticate", 'Basic realm="sensordeploy"')
            return refusal(HTTPStatus.UNAUTHORIZED, "the password is missing or wrong", challenge)
        return self._soap(request, right) if path == PATH else self._page(self._pages[path], request, right)

    def _health(self) -> Response:
        try:
            self._store.current()
        except SensorDeployError as error:  # anyone may ask, so the cause goes to the log alone
            return Response(
                HTTPStatus.SERVICE_UNAVAILABLE, b"the store cannot be read\n", log_text=str(error)
            )
        return Response(HTTPStatus.OK, b"ok\n")

    def _soap(self, request: WSGIEnvironment, right: Right) -> Response:
        header = Message()
        header["Content-Type"] = request.get("CONTENT_TYPE", "")
        if header.get_content_type() not in _REQUEST_TYPES:
            return refusal(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, "the Content-Type must be text/xml")
        if request.get("HTTP_CONTENT_ENCODING", "identity").lower() != "identity":
            return refusal(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, "the request must not be compressed")
        body = request["wsgi.input"].read()
        charset = header.get_content_charset() or None
        name = "-"  # what the log shows if the request names no operation
        try:
            operation = requested_operation(body, charset)
            name = operation.name
            if right < operation.needs:
                return refusal(HTTPStatus.FORBIDDEN, f"{name} {shortfall(right, operation.needs)}")
            if operation.needs > Right.READ and not self._is_from_our_page_or_none(request):
                return refusal(HTTPStatus.FORBIDDEN, f"{name} cannot be called from this web page")
            reply = self._reply(operation, body, charset, request["waitress.client_disconnected"])
        except SensorDeployError as error:
            reply = self._service.refuse(error)
        status = HTTPStatus.INTERNAL_SERVER_ERROR if reply.fault else HTTPStatus.OK
        return Response(status, reply.body, _XML, log_text=f"{name} {reply.fault or ''}")

    def _is_from_our_page_or_none(self, request: WSGIEnvironment) -> bool:
        headers = ("HTTP_ORIGIN", "HTTP_HOST", "HTTP_SEC_FETCH_SITE")
        return self._access.admits_origin(*map(request.get, headers))

    def _reply(
        self, operation: Operation, body: bytes, charset: str | None, caller_has_gone: Callable[[], bool]
    ) -> Reply:
        if operation.solves:
            return self.workers.answer(body, charset, caller_has_gone)
        return self._service.answer(body, charset)

    def _measure(self, dry_run: EditRequest) -> Deployment:
        """Answer an edit as its SOAP call would be answered, and so in a worker."""
        operation = OPERATIONS["editDeployment"]
        body = write_request(operation, to_record(dry_run) | {"revision": REVISION})
        reply = self._reply(operation, body, None, caller_has_gone=lambda: False)
        if reply.fault:
            code, _, text = reply.fault.partition(": ")
            raise InputError(text) if "Client" in code else SensorDeployError(text)
        return Deployment.from_record(read_reply(operation, reply.body).record[operation.result.name])

    def _page(self, route: HttpRoute, request: WSGIEnvironment, right: Right) -> Response:
        if right < route.needs:
            return refusal(HTTPStatus.FORBIDDEN, f"this page {shortfall(right, route.needs)}")
        query = {name: values[0] for name, values in parse_qs(request.get("QUERY_STRING", "")).items()}
        may_plan = right is Right.ALL and self._access.allows_planning
        return route.answer(Request(query, right, request.get("HTTP_IF_NONE_MATCH", ""), may_plan))


def _asked_at(request: WSGIEnvironment) -> str:
    """Return the endpoint's URL as the caller addressed it."""
    if host := request.get("HTTP_HOST"):
        return f"http://{printable(host)}{PATH}"
    return url_of(request["SERVER_NAME"], request["SERVER_PORT"])


def _log_call(request: WSGIEnvironment, response: Response, seconds: float) -> None:
    """Log one line for a call. It holds neither the headers nor the query, where a password might be."""
    call = f"{request.get('REMOTE_ADDR')} {request['REQUEST_METHOD'][:10]} {request['PATH_INFO'][:100]}"
    outcome = f"{response.status.value} {len(response.body)} B {seconds * 1000:.0f} ms"
    line = f"{call} {outcome} {response.log_text[:300]}"
    _log.info(printable(line.rstrip()))
