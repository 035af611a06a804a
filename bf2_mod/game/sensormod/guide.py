"""Leads one player along a route, from turn to turn."""

from math import atan2, degrees, hypot

from game.sensormod.text import for_chat
from game.sensormod.unplaced import NEAR

_REPEAT_SECONDS = 10.0
_TURNS_AHEAD = 8  # a player who cuts a corner may skip this many turns
_ID_LENGTH = 80


class Guide:
    def __init__(self, route):
        self.route = route
        self._vertex = 0
        self._stop = 0  # the first of the route's stops that is not placed
        self._told = None
        self._wait = 0.0

    def advise(self, x, y, unplaced, elapsed):
        """Return what to tell a player who is at this point, if there is news or it is time to repeat it."""
        stops = self.route.stops
        while self._stop < len(stops) and stops[self._stop][1] not in unplaced.sensors:
            self._vertex = max(self._vertex, stops[self._stop][0] + 1)
            self._stop += 1
        last = len(self.route.vertices) - 1
        goal = "the start"
        if self._stop < len(stops):
            last = stops[self._stop][0]
            goal = "%s, stop %d of %d" % (
                for_chat(stops[self._stop][1], _ID_LENGTH),
                self._stop + 1,
                len(stops),
            )
        self._vertex = min(self._vertex, last)
        for vertex in range(self._vertex, min(self._vertex + _TURNS_AHEAD, last)):
            if self._offset(vertex, x, y)[0] <= NEAR:
                self._vertex = vertex + 1

        distance, bearing = self._offset(self._vertex, x, y)
        is_done = self._stop == len(stops) and self._vertex == last and distance <= NEAR
        if self._told == "done":
            return None
        if is_done:
            self._told = "done"
            return "your route is done"
        self._wait -= elapsed
        if self._told == (self._vertex, self._stop) and self._wait > 0:
            return None
        self._told = (self._vertex, self._stop)
        self._wait = _REPEAT_SECONDS
        if self._vertex < last:
            goal = "the next turn, on the way to " + goal
        return "%d m on bearing %03d to %s" % (round(distance), round(bearing) % 360, goal)

    def _offset(self, vertex, x, y):
        """Return the distance to a vertex, and its bearing in degrees clockwise from north."""
        there_x, there_y = self.route.point(vertex)
        return hypot(there_x - x, there_y - y), degrees(atan2(there_x - x, there_y - y))
