"""Which map page to show, drawn once for as long as it stays the same."""

import hashlib
from http import HTTPStatus
from typing import NamedTuple

from sensordeploy.deployment.plan import Deployment, Summary
from sensordeploy.schema import fields
from sensordeploy.service.routes import Request, Response, Route
from sensordeploy.soap.address import PATH
from sensordeploy.soap.memo import Memo
from sensordeploy.store.deployments import Stamp, Store
from sensordeploy.views.map_page import CONTENT_SECURITY_POLICY, map_page

_HISTORY = 50


class View(NamedTuple):
    """All that a page depends on."""

    shown: Stamp | None
    current: Stamp | None
    history: tuple[Summary, ...]

    @property
    def tag(self) -> str:
        return f'"{hashlib.sha256(repr(self).encode()).hexdigest()[:16]}"'


class Pages:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._drawn = Memo[bytes](2)
        self.routes = {"": Route(self._map)}

    def _map(self, request: Request) -> Response:
        chosen = request.query.get("id")
        view = self.view(fields.deployment_id("id", chosen) if chosen else None)
        headers = (("ETag", view.tag), ("Content-Security-Policy", CONTENT_SECURITY_POLICY))
        if view.tag in request.known_tags:
            return Response(HTTPStatus.NOT_MODIFIED, b"", headers=headers)
        return Response(HTTPStatus.OK, self.html(view), "text/html; charset=utf-8", headers)

    def view(self, id: int | None) -> View:
        """Of one deployment, or else the current one."""
        current = self._store.current()
        shown = current if id is None else self._store.stamp(id)
        return View(shown, current, tuple(self._store.summaries(_HISTORY)))

    def html(self, view: View) -> bytes:
        return self._drawn.get(view, lambda: self._draw(view))

    def _draw(self, view: View) -> bytes:
        deployment = Deployment.from_record(self._store.deployment(view.shown)) if view.shown else None
        wsdl = f"{PATH.lstrip('/')}?wsdl"  # relative, so that it holds behind a proxy
        return map_page(deployment, view.shown == view.current, view.history, wsdl, view.tag).encode()
