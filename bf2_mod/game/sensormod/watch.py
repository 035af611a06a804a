"""Follows the players, and reports the edges that they cross."""

from game.sensormod.field import ENTERED, PLACED, Field
from game.sensormod.text import escaped

_LONGEST_MOVE = 1000.0  # between two looks; nothing in the game travels so fast
_NOWHERE = (1e300, 0.0, 1e300)

# Effort is counted in discs tested. Where many sensors overlap, a look stops here and goes on next frame.
_EFFORT_PER_CALL = 3000
_EFFORT_OF_A_DETECTION = 45

_DETECTION = '%s sensor="%s" enabled="%s" player="%s" team=%d x=%.1f y=%.1f height=%.1f'


class _Track:
    """Where a player was last seen alive, and the sensors as they were then."""

    def __init__(self, player):
        self.player = player
        self.index = player.index
        self.is_bot = player.isAIPlayer()
        self.position = None
        self.field = None


class Watch:
    def __init__(self, chat, reporter, log):
        self.field = Field()
        self.tracks = {}
        self._chat = chat
        self._reporter = reporter
        self._log = log
        self._unfinished_look = None

    def add(self, player):
        self.remove(player.index)
        self.tracks[player.index] = _Track(player)

    def remove(self, index):
        self.tracks.pop(index, None)
        self._chat.forget(index)

    def lose_sight(self, index):
        """Forget where a player was, so that no move is assumed from there to the next position."""
        if index in self.tracks:
            self.tracks[index].position = None

    def is_in_mid_look(self):
        return self._unfinished_look is not None

    def look(self):
        """Look at every player, or go on with the last look. Stop early if the effort grows too large."""
        steps = self._unfinished_look or self._look_at_everyone()
        self._unfinished_look = None
        spent = 0
        for effort in steps:
            spent += effort
            if spent > _EFFORT_PER_CALL:
                self._unfinished_look = steps
                break

    def report_placed(self, track, sensor):
        self._report_now(track, PLACED, sensor)

    def announce(self, sensors):
        """Detect the players who are already inside these sensors, which have just come to life."""
        new = dict.fromkeys(sensors)
        for track in self.tracks.values():
            if new and track.position and track.field is self.field:
                for sensor in self.field.over(track.position[0], track.position[2])[1]:
                    if sensor in new and track.position:
                        self._report_now(track, ENTERED, sensor)

    def _report_now(self, track, event, sensor):
        x, height, y = track.position
        try:
            who = track.player.getName(), track.player.getTeam(), height
        except Exception:
            self._give_up(track)
        else:
            self._report(track, who, (event, sensor, x, y))

    def _look_at_everyone(self):
        """Follow each player and report the detections, yielding the effort of each step."""
        tracks, follow = self.tracks, self._follow
        for track in tracks.values():
            if tracks.get(track.index) is not track:
                continue
            try:
                effort, detections = follow(track)
                if detections:
                    who = track.player.getName(), track.player.getTeam(), track.position[1]
            except Exception:
                self._give_up(track)
                continue
            yield effort
            for detection in detections:
                if detection[1][3] not in track.field.dead:
                    self._report(track, who, detection)
                yield _EFFORT_OF_A_DETECTION

    def _follow(self, track):
        """Return the effort, and (event, sensor, x, y) for each detection of a player since the last look."""
        player = track.player
        start = track.position
        field = self.field
        vehicle = None
        if player.isAlive() and not player.isManDown():
            vehicle = player.getVehicle()
        end = track.position = vehicle is not None and vehicle.getPosition() or None
        if not end:
            return 0, ()
        x1, _, y1 = end  # the game's y is up
        x0, _, y0 = start or _NOWHERE
        if not (-_LONGEST_MOVE < x1 - x0 < _LONGEST_MOVE and -_LONGEST_MOVE < y1 - y0 < _LONGEST_MOVE):
            track.field = field
            return self._appear(x1, y1, ())
        if track.field is field:
            return field.crossings(x0, y0, x1, y1)
        # The sensors have changed since the last look.
        known = [sensor for sensor in track.field.over(x0, y0)[1] if sensor[3] not in track.field.dead]
        track.field = field
        effort, detections = self._appear(x0, y0, known)
        return 3 * effort, detections + list(field.crossings(x0, y0, x1, y1)[1])

    def _appear(self, x, y, known):
        """Detect a player who spawns, or over whom new sensors arrive, by those that were not `known`."""
        known = dict.fromkeys(known)
        effort, sensors = self.field.over(x, y)
        return effort, [(ENTERED, sensor, x, y) for sensor in sensors if sensor not in known]

    def _report(self, track, who, detection):
        name, team, height = who
        event, sensor, x, y = detection
        self._log.write(_DETECTION % ((event,) + escaped(sensor[3:] + (name,)) + (team, x, y, height)))
        self._reporter.add((track.field.deployment_id, sensor[3], event, name, team, x, y))
        if not track.is_bot and self.tracks.get(track.index) is track:
            self._chat.tell(track.index, name, event, sensor)

    def _give_up(self, track):
        """Drop a player whose getters raised because they have gone. For any other, log the exception."""
        track.position = None
        if track.player.isValid():
            self._log.surprise()
        else:
            self.remove(track.index)
