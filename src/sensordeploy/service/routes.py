"""What a page is asked, and what it answers. The front has checked the method, the Host and the password."""

from collections.abc import Callable, Mapping
from http import HTTPStatus
from typing import NamedTuple

from sensordeploy.soap.schema import Right

__all__ = ["Request", "Response", "Right", "Route", "refusal"]


class Request(NamedTuple):
    """A GET or a HEAD."""

    query: Mapping[str, str]
    right: Right
    known_tags: str
    """The If-None-Match header."""


class Response(NamedTuple):
    """The front adds the headers that every response has."""

    status: HTTPStatus
    body: bytes
    content_type: str = "text/plain; charset=utf-8"
    headers: tuple[tuple[str, str], ...] = ()
    remark: str = ""
    """For the log."""


class Route(NamedTuple):
    """What is served at a path. An InputError from `answer` becomes a 404, and any other of ours a 503."""

    answer: Callable[[Request], Response]
    needs: Right = Right.READ


def refusal(status: HTTPStatus, text: str, *headers: tuple[str, str]) -> Response:
    """One line of plain text, which is also logged."""
    return Response(status, f"{text}\n".encode(), headers=headers, remark=text)
