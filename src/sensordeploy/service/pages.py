"""Which map page to show, drawn once for as long as it stays the same."""

import hashlib
from typing import NamedTuple

from sensordeploy.deployment.plan import Deployment, Summary
from sensordeploy.soap.address import PATH
from sensordeploy.soap.memo import Memo
from sensordeploy.store.deployments import Stamp, Store
from sensordeploy.views.map_page import map_page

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
