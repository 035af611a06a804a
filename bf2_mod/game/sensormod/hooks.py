"""Ties the mod to the engine's events and timers."""

import bf2
import host

from game.sensormod.errors import SettingsError, last_error
from game.sensormod.log import Log
from game.sensormod.match import Match
from game.sensormod.reporter import Reporter
from game.sensormod.settings import Settings

_FRAME = 0.03
_LONGEST_FRAME = 1.0  # timers stand still while a map loads, and that is not the service's slowness
_ALWAYS = 1  # otherwise nothing runs until enough humans have joined for a live round

_started = []


def start(settings_path):
    if _started:  # handlers cannot be removed, so a second set would double every message
        return
    log = Log()
    try:
        settings = Settings(settings_path, log)
        log.path = settings.log_file
        _started.append(Hooks(settings, log))
        log.write("started; the service is http://%s%s" % (settings.host, settings.path))
        _started[0].adopt_players()
    except SettingsError:
        log.write("error: the sensors are off: %s" % last_error())
    log.flush()


class Hooks:
    def __init__(self, settings, log):
        self._settings = settings
        self._log = log
        self._reporter = Reporter(settings, log)
        self._is_playing = True  # Python may have started in mid-round, and then no status is announced
        self._match = None
        self._timers = {}
        self._last_frame = 0.0
        host.registerGameStatusHandler(self._guarded(self._on_status))
        host.registerHandler("PlayerConnect", self._guarded(self._on_connect), _ALWAYS)
        host.registerHandler("PlayerDisconnect", self._guarded(self._on_disconnect), _ALWAYS)
        host.registerHandler("PlayerSpawn", self._guarded(self._on_spawn), _ALWAYS)
        host.registerHandler("PlayerDeath", self._guarded(self._on_death), _ALWAYS)

    def adopt_players(self):
        """Start to follow the players who connected before Python started."""
        self._guarded(lambda: map(self._on_connect, bf2.playerManager.getPlayers()))()

    def _guarded(self, handler):
        """Wrap a handler to log its exceptions. The engine hides them, and removes a timer that raises."""

        def call(*arguments):
            try:
                handler(*arguments)
            except:
                self._log.surprise()
            self._log.flush()

        return call

    def _on_status(self, status):
        self._is_playing = status == bf2.GameStatus.Playing
        if self._is_playing and self._match:
            self._match.set_world_size(_world_size())
        elif status != bf2.GameStatus.Paused and self._match:
            for index in self._match.watch.tracks:
                self._match.watch.lose_sight(index)

    def _on_connect(self, player):
        if player.isAIPlayer() and not self._settings.bots:
            self._on_disconnect(player)  # forget whoever had this index before
            return
        if not self._match:
            self._wake()
        self._match.watch.add(player)

    def _on_disconnect(self, player):
        if self._match:
            self._match.watch.remove(player.index)
            self._sleep_if_empty()

    def _on_spawn(self, player, soldier):
        if self._match and player.index in self._match.watch.tracks:
            self._match.watch.lose_sight(player.index)
        else:
            self._on_connect(player)

    def _on_death(self, player, soldier):
        if self._match:
            self._match.watch.lose_sight(player.index)

    def _on_frame(self):
        now = host.timer_getWallTime()
        elapsed = min(max(now - self._last_frame, 0.0), _LONGEST_FRAME)
        self._last_frame = now
        self._reporter.advance(elapsed)
        if self._match:
            self._match.advance(elapsed, self._is_playing)
        elif not self._reporter.is_busy():
            self._timers.pop(self._on_frame).destroy()

    def _on_look(self):
        if self._is_playing:
            if not self._match.world_size:
                self._match.set_world_size(_world_size())
            self._match.watch.look()
            self._sleep_if_empty()

    def _wake(self):
        self._match = Match(self._settings, self._reporter, self._log)
        if self._on_frame not in self._timers:  # it outlasts a match until the last report has gone
            self._last_frame = host.timer_getWallTime()
            self._repeat(self._on_frame, _FRAME)
        self._repeat(self._on_look, self._settings.look_seconds)

    def _repeat(self, handler, interval):
        timer = bf2.Timer(self._guarded(self._on_timer), interval, _ALWAYS, handler)
        timer.setRecurring(interval)
        self._timers[handler] = timer

    def _on_timer(self, handler):
        if handler in self._timers:  # a destroyed timer may fire once more
            handler()

    def _sleep_if_empty(self):
        if self._match.watch.tracks:
            return
        match, self._match = self._match, None
        self._timers.pop(self._on_look).destroy()
        match.close()
        self._log.write("the last player has gone; the sensors are dropped")


def _world_size():
    """Return the map's width and height, or None until a map is loaded."""
    try:
        size = tuple(bf2.gameLogic.getWorldSize())
    except RuntimeError:
        return None
    return min(size) > 0 and size or None
