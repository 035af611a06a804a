"""The routes of the map page: the page itself, its downloads, and its feed of detections."""

import hashlib
import threading
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import partial
from http import HTTPStatus
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from sensordeploy.detections.detection import StoredDetection
from sensordeploy.files.plans import SUFFIXES, plan_bytes
from sensordeploy.model.plan import Deployment, Summary
from sensordeploy.model.routes import Routes, with_progress
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema import fields, records
from sensordeploy.schema.errors import BusyError, InputError
from sensordeploy.service.routes import HttpRoute, Request, Response, Right, refusal
from sensordeploy.soap.address import PATH
from sensordeploy.soap.memo import Memo
from sensordeploy.store.deployments import Stamp, Store
from sensordeploy.store.detections import DetectionStore
from sensordeploy.store.routes import RouteStore
from sensordeploy.views.page.detection_feed import detection_feed
from sensordeploy.views.page.document import CONTENT_SECURITY_POLICY, document

if TYPE_CHECKING:
    from sensordeploy.views.page.drawing import PlanDrawing

T = TypeVar("T")

WAITING = 24
"""How many requests may wait for a drawing or a file. The service has a thread to spare for each."""
_HISTORY = 50
_DETECTIONS = 200
_CONTENT_TYPES = {
    ".json": "application/json",
    ".csv": "text/csv; charset=utf-8",
    ".geojson": "application/geo+json",
    ".kml": "application/vnd.google-earth.kml+xml",
    ".gpx": "application/gpx+xml",
}


class _View(NamedTuple):
    """Everything that a page depends on, and so the key under which it is remembered."""

    shown: Stamp | None
    current: Stamp | None
    history: tuple[Summary, ...]
    shows_detections: bool
    may_plan: bool
    routes: Routes | None


class Pages:
    """Serves the page's routes. Drawings, documents and files are slow to make, so the last few are kept."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._drawings = Memo["PlanDrawing"](3)
        self._documents = Memo[bytes](2)
        self._files = Memo[bytes](2)
        self._waiting = threading.Semaphore(WAITING)
        self.routes = {"": HttpRoute(self._map), "/detections": HttpRoute(self._detections, Right.ALL)}
        self.routes |= {f"/plan{suffix}": HttpRoute(partial(self._download, suffix)) for suffix in SUFFIXES}

    def _map(self, request: Request) -> Response:
        """Serve the page. Its script polls this, and fetches the detections when `Detections-Tag` changes."""
        current = self._store.current()
        history = tuple(self._store.summaries(_HISTORY))
        shown = self._named(request) or current
        view = _View(
            shown,
            current,
            history,
            shows_detections=request.right is Right.ALL,
            may_plan=request.may_plan,
            routes=self._kept_routes(shown) if shown else None,
        )
        headers = [("ETag", _tag(view)), ("Content-Security-Policy", CONTENT_SECURITY_POLICY)]
        if view.shown and view.shows_detections and (newest := self._newest_detections(view.shown)):
            headers.append(("Detections-Tag", _tag([detection.id for detection in newest])))
        if _tag(view) in request.known_tags:
            return Response(HTTPStatus.NOT_MODIFIED, b"", headers=tuple(headers))
        try:
            html = self._made(self._documents, view, lambda: self._document(view))
        except BusyError as error:
            if request.known_tags:  # an open page keeps what it shows, and asks again
                return Response(HTTPStatus.NOT_MODIFIED, b"")
            return refusal(HTTPStatus.SERVICE_UNAVAILABLE, str(error), ("Refresh", "2"))
        return Response(HTTPStatus.OK, html, "text/html; charset=utf-8", tuple(headers))

    def _detections(self, request: Request) -> Response:
        stamp = self._asked_for(request)
        routes = self._kept_routes(stamp)
        drawing = self._made(self._drawings, (stamp, routes), partial(self._draw, stamp, routes))
        feed = detection_feed(self._newest_detections(stamp), drawing)
        return Response(HTTPStatus.OK, feed, "application/json")

    def _download(self, suffix: str, request: Request) -> Response:
        stamp = self._asked_for(request)
        mgrs = request.query.get("mgrs") in ("1", "true")

        def write() -> bytes:
            deployment = self._deployment(stamp)
            return plan_bytes(suffix, deployment, self._scenario(deployment), mgrs=mgrs)

        body = self._made(self._files, (stamp, suffix, mgrs), write)
        content_type = _CONTENT_TYPES.get(suffix, "application/octet-stream")
        disposition = ("Content-Disposition", f'attachment; filename="deployment-{stamp.id}{suffix}"')
        return Response(HTTPStatus.OK, body, content_type, (disposition,))

    def _newest_detections(self, stamp: Stamp) -> list[StoredDetection]:
        """List the newest detections of a plan and its ancestors: an exercise goes on through replans."""
        return DetectionStore(self._store.database).newest(self._store.lineage(stamp.id), _DETECTIONS)

    def _made(self, memo: Memo[T], key: Hashable, make: Callable[[], T]) -> T:
        """Return what is ready, or wait for it to be made, unless all the threads for that are waiting."""
        if (ready := memo.ready(key)) is not None:
            return ready
        if not self._waiting.acquire(blocking=False):
            raise BusyError("the plan is still being drawn; try again shortly")
        try:
            return memo.get(key, make)
        finally:
            self._waiting.release()

    def _named(self, request: Request) -> Stamp | None:
        id = request.query.get("id")
        return self._store.stamp(fields.deployment_id("id", id)) if id else None

    def _asked_for(self, request: Request) -> Stamp:
        if stamp := self._named(request) or self._store.current():
            return stamp
        raise InputError("no deployment is current yet")

    def _document(self, view: _View) -> bytes:
        drawing = None
        if view.shown:
            draw = partial(self._draw, view.shown, view.routes)
            drawing = self._drawings.get((view.shown, view.routes), draw)
        return document(
            drawing,
            view.history,
            is_current=view.shown == view.current,
            shows_detections=view.shows_detections,
            may_plan=view.may_plan,
            wsdl=f"{PATH.lstrip('/')}?wsdl",  # relative, so that it holds behind a proxy
            tag=_tag(view),
        ).encode()

    def _kept_routes(self, stamp: Stamp) -> Routes | None:
        routes = RouteStore(self._store.database).kept(stamp.id)
        return routes and with_progress(routes, DetectionStore(self._store.database).placings(stamp.id))

    def _draw(self, stamp: Stamp, routes: Routes | None) -> "PlanDrawing":
        from sensordeploy.views.page.drawing import PlanDrawing

        deployment = self._deployment(stamp)
        return PlanDrawing(deployment, self._scenario(deployment), self._plan_before(deployment), routes)

    def _plan_before(self, deployment: Deployment) -> Deployment | None:
        """Find the plan to compare with: the one that was replanned, or else the last that is no draft."""
        history = self._store.summaries(_HISTORY, before_id=deployment.id)
        earlier = (summary.id for summary in history if not summary.draft)
        if id := deployment.based_on or next(earlier, None):
            with suppress(InputError):  # it was removed
                return self._deployment(self._store.stamp(id))
        return None

    def _deployment(self, stamp: Stamp) -> Deployment:
        return Deployment.from_record(self._store.deployment(stamp))

    def _scenario(self, deployment: Deployment) -> Scenario | None:
        """Load the scenario of a siting plan. In other layouts it adds nothing to the map."""
        if deployment.layout != "siting" or deployment.id is None:
            return None
        return records.build(Scenario, self._store.scenario(deployment.id))


def _tag(state: object) -> str:
    return f'"{hashlib.sha256(repr(state).encode()).hexdigest()[:16]}"'
