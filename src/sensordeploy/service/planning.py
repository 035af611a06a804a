"""The routes of the planning page. They only read: the page writes by calling the SOAP operations."""

import json
import math
import threading
from collections.abc import Callable
from functools import partial
from http import HTTPStatus

from sensordeploy.model.edit import EditRequest
from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema import fields, records
from sensordeploy.schema.errors import BusyError, InputError
from sensordeploy.schema.records import Record, to_record
from sensordeploy.service.routes import HttpRoute, Request, Response, Right, refusal
from sensordeploy.soap.address import PATH
from sensordeploy.soap.memo import Memo
from sensordeploy.store.deployments import Store
from sensordeploy.views.page.planning.document import (
    CONTENT_SECURITY_POLICY,
    planning_document,
    planning_files,
)

DRAWING = 4
"""How many of these routes may be drawing at once. The service has a thread to spare for each."""
_RASTERS = ("elevation", "surface")


class Planning:
    """Serves the planning page, its scripts, and what they ask to have drawn.

    `measure` answers an edit that is a dry run. So a dragged sensor is drawn without a plan being stored.
    """

    def __init__(self, store: Store, measure: Callable[[EditRequest], Deployment]) -> None:
        self._store = store
        self._measure = measure
        self._scenarios = Memo[Scenario](3)
        self._drawing = threading.Semaphore(DRAWING)
        answers: dict[str, Callable[[Request], Response]] = {
            "/planning": _page,
            "/planning/current": self._current,
            "/planning/hills": partial(self._drawn, self._hills),
            "/planning/comparison": partial(self._drawn, self._comparison),
            "/planning/start": partial(self._drawn, self._start),
            "/planning/picture": partial(self._drawn, self._picture),
        }
        answers |= {
            f"/planning/{name}": partial(_file, name, text) for name, text in planning_files().items()
        }
        self.routes = {
            path: HttpRoute(partial(_if_allowed, answer), Right.ALL) for path, answer in answers.items()
        }

    def _drawn(self, draw: Callable[[Request], Record], request: Request) -> Response:
        if not self._drawing.acquire(blocking=False):
            raise BusyError("the service is busy drawing other plans; try again shortly")
        try:
            return _json(draw(request))
        finally:
            self._drawing.release()

    def _current(self, request: Request) -> Response:
        """Say which plan is current, without the plan itself, which may be large."""
        stamp = self._store.current()
        return _json({"id": stamp.id, "name": stamp.name, "author": stamp.author} if stamp else {"id": 0})

    def _hills(self, request: Request) -> Record:
        """Give a stored plan's rasters, for a scenario that cannot use `groundOf`."""
        scenario = self._store.scenario(_id(request))
        return {key: scenario[key] for key in _RASTERS if key in scenario}

    def _start(self, request: Request) -> Record:
        """Give the scenario of an example or a stored plan. A stored plan's rasters stay in the store."""
        from sensordeploy.examples.catalogue import EXAMPLES
        from sensordeploy.views.page.planning.pictures import backdrop

        if name := request.query.get("example"):
            if name not in EXAMPLES:
                raise fields.wrong("example", name, f"one of {', '.join(EXAMPLES)}")
            scenario = EXAMPLES[name]()
            record = to_record(scenario)
        else:
            id = _id(request)
            scenario = self._scenario(id)
            record = {key: value for key, value in self._store.scenario(id).items() if key not in _RASTERS}
        return {
            "scenario": record,
            "hasHills": scenario.elevation is not None,
            "backdrop": backdrop(scenario),
        }

    def _picture(self, request: Request) -> Record:
        """Draw the stored plan `id` on a `sheet`, as it would be after the `edits`."""
        from sensordeploy.views.page.planning.pictures import plan_picture
        from sensordeploy.views.page.planning.sheet import Sheet

        sheet = Sheet(*_sheet_numbers(request, len(Sheet._fields)))
        id = _id(request)
        return plan_picture(self._plan(id, _parsed(request, "edits")), self._scenario(id), sheet)

    def _comparison(self, request: Request) -> Record:
        """Draw what changes from the stored plan `first` to the plan `id` with its `edits`."""
        from sensordeploy.views.page.planning.pictures import comparison_picture

        first = _id(request, "first")
        second = _id(request)
        plans = self._plan(first), self._plan(second, _parsed(request, "edits"))
        return comparison_picture(plans, (self._scenario(first), self._scenario(second)))

    def _plan(self, id: int, edits: object = None) -> Deployment:
        if edits:
            return self._measure(records.build(EditRequest, {"id": id, "edits": edits, "dryRun": True}))
        return Deployment.from_record(self._store.deployment(self._store.stamp(id)))

    def _scenario(self, id: int) -> Scenario:
        return self._scenarios.get(
            self._store.stamp(id), lambda: records.build(Scenario, self._store.scenario(id))
        )


def _if_allowed(answer: Callable[[Request], Response], request: Request) -> Response:
    if request.may_plan:
        return answer(request)
    return refusal(
        HTTPStatus.FORBIDDEN, "a service with a public URL needs a password before its page may plan"
    )


def _page(request: Request) -> Response:
    from sensordeploy.examples.catalogue import EXAMPLES

    html = planning_document(PATH.lstrip("/"), list(EXAMPLES))
    policy = ("Content-Security-Policy", CONTENT_SECURITY_POLICY)
    return Response(HTTPStatus.OK, html.encode(), "text/html; charset=utf-8", (policy,))


def _file(name: str, text: str, request: Request) -> Response:
    content_type = "text/css" if name.endswith(".css") else "text/javascript"
    return Response(HTTPStatus.OK, text.encode(), f"{content_type}; charset=utf-8")


def _json(record: Record) -> Response:
    return Response(HTTPStatus.OK, json.dumps(record).encode(), "application/json")


def _id(request: Request, name: str = "id") -> int:
    return fields.deployment_id(name, request.query.get(name))


def _parsed(request: Request, name: str) -> object:
    text = request.query.get(name, "null")
    try:
        return json.loads(text, parse_int=float)
    except (ValueError, RecursionError):
        raise fields.wrong(name, text, "JSON") from None


def _sheet_numbers(request: Request, count: int) -> list[float]:
    values = _parsed(request, "sheet")
    numbers = values if isinstance(values, list) else []
    are_finite = all(isinstance(number, float) and math.isfinite(number) for number in numbers)
    if len(numbers) != count or not are_finite or numbers[-1] <= 0:
        raise InputError(f"sheet is not what planning/start gave; expected its {count} numbers")
    return numbers
