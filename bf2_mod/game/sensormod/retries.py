"""When to call the service next, and what to log of its failures."""

from game.sensormod.errors import FetchError, last_error, last_error_in_full
from game.sensormod.text import quoted

_LONGEST_BACK_OFF = 30.0
_MOST_CAUSES = 10  # logged in one outage


class Retries:
    """The wait before the next call, which doubles with each failure. Each cause is logged only once."""

    def __init__(self, interval, log, complaint, recovery):
        self.wait = 0.0
        self._interval = self._back_off = interval
        self._log = log
        self._complaint = complaint
        self._recovery = recovery
        self._has_failed = False
        log.causes[complaint] = []

    def succeed(self):
        """Note a call that worked, and return whether that ends an outage."""
        self.wait = self._back_off = self._interval
        has_failed, self._has_failed = self._has_failed, False
        if self._log.causes[self._complaint]:
            self._log.causes[self._complaint] = []
            self._log.write(self._recovery)
        return has_failed

    def fail(self):
        """Note a call that failed with the exception being handled."""
        self.wait = self._back_off
        self._has_failed = True
        self._back_off = max(min(2 * self._back_off, _LONGEST_BACK_OFF), self._interval)
        if isinstance(last_error(), FetchError):
            cause = str(last_error())
        else:
            cause = "unexpected " + quoted(last_error_in_full())
        own = self._log.causes[self._complaint]
        logged_by_any_caller = sum(self._log.causes.values(), [])
        if cause not in logged_by_any_caller and len(own) < _MOST_CAUSES:
            own.append(cause)
            self._log.write("error: %s: %s" % (self._complaint, cause))
