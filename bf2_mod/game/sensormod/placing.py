"""With `placing_team`, that side's players walk the routes, and a sensor is dead until they have put it."""

from game.sensormod.guide import Guide
from game.sensormod.routes import RoutesFeed
from game.sensormod.text import for_chat
from game.sensormod.unplaced import Unplaced

_LOOK_SECONDS = 0.25
_PLAYERS_PER_CALL = 16
_ID_LENGTH = 80


class _Placer:
    """What one player of the placing side is doing."""

    def __init__(self, track, now):
        self.track = track
        self.guide = None
        self.sensor = None  # the one that the player is standing by
        self.seconds = 0.0
        self.last_look = now


class Placing:
    def __init__(self, settings, watch, chat, log):
        self._settings = settings
        self._watch = watch
        self._chat = chat
        self._log = log
        self._feed = RoutesFeed(settings, log)
        self._unplaced = Unplaced()
        self._in_place = {}  # the (x, y) of each id; it outlasts a replan, so only changes are placed again
        self._routes = []
        self._placers = {}
        self._waiting = []  # the tracks that this look has not yet reached
        self._now = 0.0
        self._next_look = 0.0

    def is_in_place(self, sensor):
        """Tell whether this sensor has been put where it is wanted, under this plan or an earlier one."""
        return self._in_place.get(sensor[3]) == sensor[:2]

    def begin(self, unplaced):
        """Go over to another deployment, of which these sensors are still to be placed."""
        self._unplaced = unplaced
        self._routes = []
        self._placers = {}
        self._feed.start_afresh()
        if self._watch.field.deployment_id:
            line = "deployment %s: sensors for team %d to place: %d"
            self._log.write(
                line % (self._watch.field.deployment_id, self._settings.placing_team, len(unplaced.sensors))
            )

    def advance(self, elapsed, is_playing):
        """Do one frame's share of fetching the routes and of looking at the players."""
        reply = self._feed.advance(elapsed)
        if reply and reply.are_kept and reply.deployment == self._watch.field.deployment_id:
            self._take_routes(reply)
        if not is_playing:
            return
        self._now += elapsed
        if not self._waiting and self._now >= self._next_look:
            self._next_look = self._now + _LOOK_SECONDS
            self._waiting = self._watch.tracks.values()
            self._waiting.sort(lambda one, other: one.index - other.index)
        tracks, self._waiting = self._waiting[:_PLAYERS_PER_CALL], self._waiting[_PLAYERS_PER_CALL:]
        for track in tracks:
            try:
                self._look_at(track)
            except RuntimeError:  # the player has just gone
                self._placers.pop(track.index, None)

    def close(self):
        self._feed.close()

    def _take_routes(self, reply):
        """Follow these routes. What they neither visit nor miss was in place under an earlier plan."""
        unplaced = self._unplaced
        wanted = dict.fromkeys(reply.unreached)
        for route in reply.routes:
            for vertex, name in route.stops:
                wanted[name] = None
                x, y = route.point(vertex)
                relay = (x, y, 0.0, name, "relay")
                if name in unplaced.sensors:
                    unplaced.add_spot(name, x, y)
                elif name not in unplaced.known and not self.is_in_place(relay):
                    unplaced.add(relay)
        self._put([sensor for sensor in unplaced.sensors.values() if sensor[3] not in wanted])
        self._routes = reply.routes
        for placer in self._placers.values():
            placer.guide = None
        self._log.write("deployment %s: %d routes are given out" % (reply.deployment, len(reply.routes)))

    def _look_at(self, track):
        if self._watch.tracks.get(track.index) is not track:
            return
        if track.player.getTeam() != self._settings.placing_team:
            self._placers.pop(track.index, None)
            return
        placer = self._placers.get(track.index)
        if not placer or placer.track is not track:
            placer = self._placers[track.index] = _Placer(track, self._now)
        elapsed = self._now - placer.last_look
        placer.last_look = self._now
        if not track.position:
            placer.sensor = None
            return
        x, _, y = track.position
        self._work(placer, self._unplaced.near(x, y), elapsed)
        if self._routes and self._unplaced.sensors and not placer.guide and not track.is_bot:
            placer.guide = Guide(self._least_manned_route())
        if placer.guide and not placer.sensor:
            self._say(track, placer.guide.advise(x, y, self._unplaced, elapsed))

    def _work(self, placer, sensor, elapsed):
        """Count the seconds that a player stays by one sensor, and put it when they are enough."""
        track = placer.track
        if sensor is not placer.sensor:
            placer.sensor = sensor
            placer.seconds = 0.0
            if sensor:
                name = for_chat(sensor[3], _ID_LENGTH)
                self._say(track, "stay here for %g s to place %s" % (self._settings.placing_seconds, name))
        else:
            placer.seconds += elapsed
        if sensor and placer.seconds >= self._settings.placing_seconds:
            placer.sensor = None
            self._watch.report_placed(track, sensor)
            self._put([sensor])

    def _put(self, sensors):
        for sensor in sensors:
            self._in_place[sensor[3]] = sensor[:2]
            del self._unplaced.sensors[sensor[3]]
        self._watch.announce(sensors)

    def _least_manned_route(self):
        players = [0] * len(self._routes)
        for placer in self._placers.values():
            if placer.guide and self._watch.tracks.get(placer.track.index) is placer.track:
                players[self._routes.index(placer.guide.route)] += 1
        return self._routes[players.index(min(players))]

    def _say(self, track, text):
        if text and not track.is_bot:
            self._chat.say(track.index, track.player.getName(), text)
