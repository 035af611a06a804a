"""Decides what a request may do, by its password and its Host header."""

import base64
import hashlib
import hmac
from collections.abc import Mapping
from urllib.parse import urlsplit

from sensordeploy.soap.address import PASSWORD, READ_PASSWORD, REPORT_PASSWORD, is_loopback
from sensordeploy.soap.schema import Right

_VARIABLES = {Right.READ: READ_PASSWORD, Right.REPORT: REPORT_PASSWORD, Right.ALL: PASSWORD}


class Access:
    """The passwords that the environment sets. With none, this machine may do everything."""

    def __init__(self, environment: Mapping[str, str], public_url: str | None = None) -> None:
        passwords = {right: environment.get(variable) for right, variable in _VARIABLES.items()}
        # Browsers and curl send UTF-8; requests, and so zeep, sends Latin-1.
        self._digests = [
            (right, _digest(spelling))
            for right, password in passwords.items()
            if password
            for spelling in _spellings(password)
        ]
        self._public_host = urlsplit(public_url).hostname if public_url else None
        self._public_authority = urlsplit(public_url).netloc if public_url else None

    @property
    def has_password(self) -> bool:
        """Whether any password is set."""
        return bool(self._digests)

    def right(self, authorization: str) -> Right:
        """Return the right that the password in an Authorization header gives."""
        if not self.has_password:
            return Right.ALL
        scheme, _, credentials = authorization.partition(" ")
        if scheme.lower() != "basic":
            return Right.NONE
        try:
            _, _, password = base64.b64decode(credentials).partition(b":")
        except ValueError:
            return Right.NONE
        offered = _digest(password)  # digests are all one length, so the time taken gives away nothing
        return max(
            right if hmac.compare_digest(offered, known) else Right.NONE for right, known in self._digests
        )

    def admits_host(self, header: str | None) -> bool:
        """Tell whether a request with this Host header may be served.

        With no password set, a web page could otherwise reach the service by pointing its own name at this
        machine.
        """
        if self.has_password or header is None:
            return True
        try:
            host = urlsplit(f"//{header}").hostname
        except ValueError:
            return False
        return is_loopback(host) or (host is not None and host == self._public_host)

    def admits_origin(self, origin: str | None, host: str | None, fetch_site: str | None) -> bool:
        """Tell whether a request with these Origin, Host and Sec-Fetch-Site headers may change anything.

        Only browsers send an Origin, and then it must be our own page's. Behind a proxy that rewrites
        the Host, the public URL or the browser's own word says so.
        """
        if origin is None:
            return True
        if not self.allows_planning:
            return False
        if fetch_site is not None:
            return fetch_site == "same-origin"
        return origin.partition("://")[2] in (host, self._public_authority)

    @property
    def allows_planning(self) -> bool:
        """Whether a page may change plans. With no password, the service must be for this machine alone."""
        return self.has_password or self._public_host is None or is_loopback(self._public_host)


def shortfall(right: Right, needed: Right) -> str:
    """Say why a password is not enough, in words that follow the name of what was asked for."""
    wanted = "the full password" if needed is Right.ALL else "the report password"
    allowed = "reads" if right is Right.READ else "reads plans and reports"
    return f"needs {wanted}; this one only {allowed}"


def _spellings(password: str) -> list[bytes]:
    encodings = ["utf-8", "latin-1"] if max(password) <= "\xff" else ["utf-8"]
    return [password.encode(encoding, "surrogateescape") for encoding in encodings]


def _digest(password: bytes) -> bytes:
    return hashlib.sha256(password).digest()
