"""The log file."""

import time

from game.sensormod.errors import last_error_in_full
from game.sensormod.text import quoted

DEFAULT_FILE = "sensordeploy.log"
_MOST_SURPRISES = 100


class Log:
    """Collects the lines of one timer call, so that they cost one write."""

    def __init__(self):
        self.path = DEFAULT_FILE
        self.causes = {}  # the causes of the outages that go on, by the complaint they were logged with
        self._lines = []
        self._surprises = {}
        self.write = self._lines.append

    def surprise(self):
        """Log the exception being handled, once: a timer would repeat it many times a second."""
        text = last_error_in_full()
        if text not in self._surprises and len(self._surprises) < _MOST_SURPRISES:
            self._surprises[text] = True
            self.write("error: unexpected " + quoted(text))

    def flush(self):
        if not self._lines:
            return
        stamp = time.strftime("%Y-%m-%dT%H:%M:%SZ ", time.gmtime())
        text = stamp + ("\n" + stamp).join(self._lines) + "\n"
        del self._lines[:]
        if not _append(self.path, text) and self.path != DEFAULT_FILE:
            complaint = "%serror: cannot write to %s; logging here\n" % (stamp, quoted(self.path))
            self.path = DEFAULT_FILE
            _append(self.path, complaint + text)


def _append(path, text):
    """Append to a file, and return whether that worked. It is closed again, so it may be moved away."""
    try:
        stream = open(path, "a")
        try:
            stream.write(text)
        finally:
            stream.close()
    except EnvironmentError:
        return False
    return True
