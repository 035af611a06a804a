"""HTTP to a service. Whatever goes wrong between here and there becomes one line that names the cause."""

import os
from http import HTTPStatus
from typing import Any
from urllib.parse import urljoin, urlsplit

import requests
import zeep

from sensordeploy.schema import limits
from sensordeploy.schema.errors import AccessError, InputError, SensorDeployError
from sensordeploy.schema.wording import printable
from sensordeploy.soap.address import PASSWORD, is_loopback

_CONNECT_SECONDS = 5
_PROXY_FAILURES = {
    HTTPStatus.BAD_GATEWAY: "a proxy answers, but cannot reach the service behind it",
    HTTPStatus.SERVICE_UNAVAILABLE: "the service is down or overloaded",
    HTTPStatus.GATEWAY_TIMEOUT: "a proxy gave up waiting for the service behind it",
    HTTPStatus.PROXY_AUTHENTICATION_REQUIRED: "a proxy on the way wants a password of its own",
}


class _Session(requests.Session):
    def get_redirect_target(self, resp: requests.Response) -> str | None:
        """Follow only the two redirections that keep a POST and its body."""
        kept = resp.status_code in (HTTPStatus.TEMPORARY_REDIRECT, HTTPStatus.PERMANENT_REDIRECT)
        return super().get_redirect_target(resp) if kept else None


class Transport(zeep.Transport):  # type: ignore[misc]
    """Sends each call to the URL that was given, whatever address the WSDL advertises."""

    session: requests.Session

    def __init__(self, url: str, password: str | None) -> None:
        self._url = url
        super().__init__(session=_Session())
        self.session.trust_env = not is_loopback(urlsplit(url).hostname)  # no proxy to this machine
        self.session.verify = os.environ.get("REQUESTS_CA_BUNDLE") or True  # which trust_env also governs
        if password:
            self.session.auth = (b"commander", password.encode("utf-8", "surrogateescape"))  # type: ignore[assignment]

    def load(self, url: str) -> bytes:
        """Fetch the service's WSDL for zeep. Ours imports nothing, so no other document is fetched."""
        if url != f"{self._url}?wsdl":
            raise SensorDeployError(f"{self._url} is not a sensordeploy service: its WSDL imports another")
        response = self._send("GET", url, _CONNECT_SECONDS)
        if response.status_code != HTTPStatus.OK:
            cause = f"{self._url} is not a sensordeploy service: HTTP {response.status_code}"
            raise self._refusal(response) or SensorDeployError(cause)
        return response.content

    def call(self, action: str, body: bytes, seconds: float) -> bytes:
        """Post a request, and return the SOAP reply, which may be a fault."""
        if len(body) > limits.BYTES:
            size = len(body) / 2**20
            most = limits.BYTES // 2**20
            raise InputError(f"the request is too large: {size:,.1f} MB; the limit is {most} MB")
        headers = {"Content-Type": "text/xml; charset=utf-8", "SOAPAction": f'"{action}"'}
        response = self._send("POST", self._url, seconds, data=body, headers=headers)
        if response.status_code not in (HTTPStatus.OK, HTTPStatus.INTERNAL_SERVER_ERROR):
            raise self._refusal(response) or SensorDeployError(self._refusal_text(response))
        return response.content

    def _send(self, method: str, url: str, seconds: float, **content: Any) -> requests.Response:
        try:
            return self.session.request(method, url, timeout=(_CONNECT_SECONDS, seconds), **content)
        except requests.ConnectTimeout:
            cause = f"did not answer within {_CONNECT_SECONDS:g} s"
        except requests.Timeout:
            cause = f"did not answer within {seconds:g} s"
        except (OSError, ValueError) as error:  # requests' own errors are OSErrors
            raise SensorDeployError(
                f"no answer from the service at {self._url}: {_root_cause(error)}"
            ) from None
        raise SensorDeployError(f"the service at {self._url} {cause}")

    def _refusal(self, response: requests.Response) -> SensorDeployError | None:
        """Return the error for an HTTP status whose meaning is known, or None for any other."""
        status = response.status_code
        if status == HTTPStatus.UNAUTHORIZED:
            complaint = "refused the password" if self.session.auth else f"wants a password; set {PASSWORD}"
            return AccessError(f"the service at {self._url} {complaint}")
        if status == HTTPStatus.FORBIDDEN:
            return AccessError(self._refusal_text(response))
        if status == HTTPStatus.REQUEST_ENTITY_TOO_LARGE:
            return InputError(f"the request is too large for a proxy in front of {self._url}: HTTP {status}")
        if response.is_redirect:
            target = printable(urljoin(response.url, response.headers["Location"]).partition("?")[0][:200])
            return SensorDeployError(f"{self._url} redirects to {target} (HTTP {status}); use that URL")
        if status in _PROXY_FAILURES:
            cause = _PROXY_FAILURES[HTTPStatus(status)]
            return SensorDeployError(f"{self._url} refused the call: HTTP {status}: {cause}")
        return None

    def _refusal_text(self, response: requests.Response) -> str:
        plain = response.headers.get("Content-Type", "").startswith("text/plain")
        cause = response.text[:200].strip() if plain else f"HTTP {response.status_code}"
        return f"{self._url} refused the call: {printable(cause)}"


def _root_cause(error: BaseException) -> str:
    while deeper := error.__cause__ or error.__context__:
        error = deeper
    return printable(str(getattr(error, "strerror", None) or error)[:200])
