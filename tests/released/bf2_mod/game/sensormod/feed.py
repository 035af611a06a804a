"""Keeps asking the service for the current deployment."""

from game.sensormod.errors import FetchError, last_error, last_error_in_full
from game.sensormod.exchange import Exchange
from game.sensormod.text import quoted

_LONGEST_BACK_OFF = 30.0
_MOST_CAUSES = 10  # logged in one outage


class Feed:
    def __init__(self, settings, log):
        self._settings = settings
        self._log = log
        self._exchange = None
        self._wait = 0.0
        self._back_off = settings.poll_seconds
        self._causes = []
        self._unless_id = None
        self._current = None

    def advance(self, elapsed):
        """Do one frame's share of the work. Returns a Reply when the current deployment has changed."""
        self._wait -= elapsed
        if self._wait > 0:
            return None
        try:
            if not self._exchange:
                self._exchange = Exchange(self._settings, self._unless_id)
            reply = self._exchange.advance(elapsed)
        except FetchError:
            return self._fail(str(last_error()))
        except Exception:
            return self._fail("unexpected " + quoted(last_error_in_full()))
        return reply and self._accept(reply)

    def close(self):
        exchange, self._exchange = self._exchange, None
        if exchange:
            exchange.close()

    def _accept(self, reply):
        self._wait = self._back_off = self._settings.poll_seconds
        self.close()
        if self._causes:
            self._causes = []
            self._log.write("the service answers again")
        if reply.status == "UNCHANGED":
            return None
        self._unless_id = reply.id
        if (reply.id, reply.created_at) == self._current:
            return None
        self._current = (reply.id, reply.created_at)
        return reply

    def _fail(self, cause):
        self._wait = self._back_off
        self._back_off = max(min(2 * self._back_off, _LONGEST_BACK_OFF), self._settings.poll_seconds)
        self._unless_id = None  # the service may come back with another store, where that id is another plan
        self.close()
        if cause not in self._causes and len(self._causes) < _MOST_CAUSES:
            self._causes.append(cause)
            self._log.write("error: no deployment from %s: %s" % (self._settings.host, cause))
