"""The requests and responses of the page's routes. The front has checked the method, Host and password."""

from collections.abc import Callable, Mapping
from http import HTTPStatus
from typing import NamedTuple

from sensordeploy.soap.schema import Right

__all__ = ["HttpRoute", "Request", "Response", "Right", "refusal"]


class Request(NamedTuple):
    """A GET or a HEAD."""

    query: Mapping[str, str]
    right: Right
    known_tags: str
    """The If-None-Match header."""
    may_plan: bool = False
    """Whether the caller gets the planning page."""


class Response(NamedTuple):
    """A response, without the headers that the front adds to every one."""

    status: HTTPStatus
    body: bytes
    content_type: str = "text/plain; charset=utf-8"
    headers: tuple[tuple[str, str], ...] = ()
    log_text: str = ""
    """Words to add to the call's line in the log."""


class HttpRoute(NamedTuple):
    """The handler of a path. An InputError from `answer` becomes a 404, and any other of ours a 503."""

    answer: Callable[[Request], Response]
    needs: Right = Right.READ


def refusal(status: HTTPStatus, text: str, *headers: tuple[str, str]) -> Response:
    """Make a response of one line of plain text, which is also logged."""
    return Response(status, f"{text}\n".encode(), headers=headers, log_text=text)
