"""Where the service is, and the variables that hold its passwords."""

import ipaddress
import re
from urllib.parse import urlsplit

from sensordeploy.schema.errors import InputError
from sensordeploy.schema.fields import wrong

PATH = "/axis/services/DeploySensorsService"
HOST = "127.0.0.1"
PORT = 8080
PASSWORD = "SENSORDEPLOY_PASSWORD"
READ_PASSWORD = "SENSORDEPLOY_READ_PASSWORD"
REPORT_PASSWORD = "SENSORDEPLOY_REPORT_PASSWORD"


def endpoint(text: str) -> str:
    """Return the full URL for `local`, `host`, `host:port`, or a URL with or without the service's path."""
    text = text.strip()
    if text.lower() == "local":
        return url_of(HOST, PORT)
    if "@" in text:
        raise InputError("url holds a user name or password; expected the password in SENSORDEPLOY_PASSWORD")
    bare = "://" not in text
    try:
        parts = urlsplit(f"http://{text}" if bare else text)
        port = parts.port
    except ValueError:
        parts = None
    if not parts or not parts.hostname or parts.scheme not in ("http", "https") or not _is_plain(text):
        raise wrong("url", text, f"local, host:port, or a URL such as {url_of(HOST, PORT)}")
    authority = f"{parts.netloc}:{PORT}" if bare and port is None else parts.netloc
    return f"{parts.scheme}://{authority}{parts.path.rstrip('/') or PATH}"


def url_of(host: str, port: int | str) -> str:
    """Return the endpoint of a service that listens at this host and port."""
    if ":" in host:  # IPv6
        host = f"[{host}]"
    return f"http://{host}:{port}{PATH}"


def is_loopback(host: str | None) -> bool:
    """Tell by its text alone whether a host is this machine. Any other name might resolve elsewhere."""
    try:
        return ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return (host or "").lower().rstrip(".") == "localhost"


def _is_plain(text: str) -> bool:
    return text.isprintable() and not re.search(r'[\s<>"\\]', text)
