"""When to call the service next, and what to log of its failures."""

from game.sensormod.errors import FetchError, last_error, last_error_in_full
from game.sensormod.text import quoted

_LONGEST_BACK_OFF = 30.0
_MOST_CAUSES = 10  # logged in one outage


class Retries:
    """The wait doubles with each failure, and each cause is logged once."""

    def __init__(self, interval, log, complaint, recovery):
        self.wait = 0.0
        self._interval = self._back_off = interval
        self._log = log
        self._complaint, self._recovery = complaint, recovery
        self._causes = []

    def succeed(self):
        """Returns whether that ends an outage."""
        self.wait = self._back_off = self._interval
        causes, self._causes = self._causes, []
        if causes:
            self._log.write(self._recovery)
        return bool(causes)

    def fail(self):
        """With the exception being handled."""
        self.wait = self._back_off
        self._back_off = max(min(2 * self._back_off, _LONGEST_BACK_OFF), self._interval)
        if isinstance(last_error(), FetchError):
            cause = str(last_error())
        else:
            cause = "unexpected " + quoted(last_error_in_full())
        if cause not in self._causes and len(self._causes) < _MOST_CAUSES:
            self._causes.append(cause)
            self._log.write("error: %s: %s" % (self._complaint, cause))
