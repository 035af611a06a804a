"""Keeps asking the service for the routes of the current deployment."""

from game.sensormod.answer import Answer
from game.sensormod.errors import FetchError
from game.sensormod.exchange import Exchange
from game.sensormod.markup import unescaped
from game.sensormod.retries import Retries

_SLOWER_ONCE_KNOWN = 5  # routes seldom change, and they come whole each time


class Route:
    """One team's line, and its stops as (vertex, sensor id). A vertex is parsed only when it is needed."""

    def __init__(self, team, outline, stops):
        self.team = team
        self.stops = stops
        self.vertices = outline[outline.find("(") + 1 : outline.rfind(")")].split(",")

    def point(self, vertex):
        x, y = self.vertices[vertex].split()
        return float(x), float(y)


class RoutesReply(Answer):
    """Reads a `deployment`'s `routes` and the ids that are `unreached`. `are_kept` says if it has any."""

    def __init__(self):
        Answer.__init__(self, "getRoutes", "outline")
        self.deployment = None
        self.are_kept = False
        self.routes = []
        self.unreached = []
        self._route = {}
        self._stops = []
        self._stop = {}

    def content(self):
        """Return a value that differs when the routes do."""
        lines = [(route.team, route.vertices, route.stops) for route in self.routes]
        return self.deployment, self.are_kept, self.unreached, lines

    def _on_element(self, path, name, text):
        parent = path and path[-1]
        if parent == "stops":
            self._stop[name] = unescaped(text)
        elif parent == "routes" and name == "stops":
            self._end_stop()
        elif parent == "routes":
            if name in ("team", "outline"):
                self._route[name] = unescaped(text, len(text))
        elif parent == self._result:
            self._on_result_field(name, text)
        else:
            Answer._on_element(self, path, name, text)

    def _on_result_field(self, name, text):
        if name == "deployment":
            self.deployment = unescaped(text)
        elif name == "time":
            self.are_kept = True
        elif name == "unreached":
            self.unreached.append(unescaped(text))
        elif name == "routes":
            self._end_route()

    def _end_stop(self):
        stop, self._stop = self._stop, {}
        if "sensor" not in stop or not stop.get("vertex", "").isdigit():
            raise FetchError("a stop of the routes has no usable sensor and vertex")
        self._stops.append((int(stop["vertex"]), stop["sensor"]))

    def _end_route(self):
        route = Route(self._route.get("team", ""), self._route.get("outline", ""), self._stops)
        self._route = {}
        self._stops = []
        try:
            for vertex, _ in route.stops:
                route.point(vertex)
        except (IndexError, ValueError):
            raise FetchError("a route's outline does not hold its stops")
        self.routes.append(route)


class RoutesFeed:
    def __init__(self, settings, log):
        self._settings = settings
        complaint = "no routes from " + settings.host
        self._retries = Retries(settings.poll_seconds, log, complaint, "routes come again")
        self._exchange = None
        self._content = None

    def advance(self, elapsed):
        """Do one frame's share of the work. Return a RoutesReply when the routes have changed."""
        self._retries.wait -= elapsed
        if self._retries.wait > 0:
            return None
        try:
            if not self._exchange:
                self._exchange = Exchange(self._settings, "", RoutesReply())
            reply = self._exchange.advance(elapsed)
        except Exception:
            self._retries.fail()
            return self.close()
        if not reply:
            return None
        self.close()
        self._retries.succeed()
        if reply.are_kept:
            self._retries.wait *= _SLOWER_ONCE_KNOWN
        content, self._content = self._content, reply.content()
        return content != self._content and reply or None

    def start_afresh(self):
        """Ask at once, and report whatever comes, since another deployment has gone live."""
        self.close()
        self._retries.wait = 0.0
        self._content = None

    def close(self):
        exchange, self._exchange = self._exchange, None
        if exchange:
            exchange.close()
