"""Reports detections to the service in batches, and keeps them while it is away."""

import time

import host

from game.sensormod.answer import Answer
from game.sensormod.errors import ClientFault, Forbidden, last_error
from game.sensormod.exchange import Exchange
from game.sensormod.retries import Retries
from game.sensormod.text import for_xml

_LARGEST_BATCH = 500
_SECONDS_BETWEEN_LOSSES = 60.0  # in the log
_SECONDS_AFTER_REFUSAL = 300.0
_FARTHEST = 1e8  # the service's limit

_LOSS = "error: dropped %d detections without reporting them; this log has them"
_DETECTION = (
    "<detections><sequence>%d</sequence><deployment>%s</deployment><sensor>%s</sensor><event>%s</event>"
    "<time>%s</time><subject>%s</subject><team>%d</team>%s</detections>"
)


class Reporter:
    """Sends each batch until the service acknowledges it. Source and sequence make a repeat harmless."""

    def __init__(self, settings, log):
        self._settings = settings
        self._log = log
        complaint = "no report to " + settings.host
        self._retries = Retries(settings.report_seconds, log, complaint, "detections are reported again")
        self._source = None
        self._sequence = 0
        self._unwritten = []  # detections that are not yet XML
        self._queue = []  # their elements, waiting to be sent
        self._batch = []  # the elements of the call under way
        self._exchange = None
        self._lost = 0  # how many were dropped since the log last said so
        self._loss_wait = 0.0
        self._refusal = None
        self._refused_until = 0.0

    def add(self, detection):
        """Take (deployment, sensor id, event, player's name, team, x, y), to be written in a later frame."""
        if self._settings.report:
            self._unwritten.append((time.time(), detection))

    def is_busy(self):
        return bool(self._unwritten or self._queue or self._batch or self._lost)

    def advance(self, elapsed):
        """Do one frame's share of the work."""
        self._loss_wait -= elapsed
        self._retries.wait -= elapsed
        if self._unwritten:
            self._write()
        if self._retries.wait <= 0 and (self._queue or self._batch):
            self._send(elapsed)
        excess = len(self._queue) - self._settings.report_queue
        if excess > 0:
            del self._queue[:excess]
            self._lost += excess
        if self._lost and self._loss_wait <= 0:
            self._log.write(_LOSS % self._lost)
            self._lost = 0
            self._loss_wait = _SECONDS_BETWEEN_LOSSES

    def _write(self):
        detections, self._unwritten = self._unwritten, []
        if host.timer_getWallTime() < self._refused_until:
            return
        self._source = self._source or _new_source(detections[0][0])
        for now, detection in detections:
            self._sequence += 1
            self._queue.append(_element(self._sequence, now, *detection))

    def _send(self, elapsed):
        try:
            if not self._exchange:
                self._exchange = self._start()
            if not self._exchange.advance(elapsed):
                return
            self._on_receipt()
        except Forbidden:
            self._refuse("the password does not allow it; install the mod with SENSORDEPLOY_REPORT_PASSWORD")
        except ClientFault:
            self._on_client_fault()
        except Exception:
            self._retries.fail()
            self._queue[:0] = self._batch
        self._batch = []
        exchange, self._exchange = self._exchange, None
        if exchange:
            exchange.close()

    def _start(self):
        self._batch = self._queue[:_LARGEST_BATCH]
        del self._queue[:_LARGEST_BATCH]
        arguments = "<source>%s</source>%s" % (self._source, "".join(self._batch))
        return Exchange(self._settings, arguments, Answer("reportDetections"))

    def _on_receipt(self):
        if self._retries.succeed():
            self._loss_wait = 0.0  # the outage is over, so its losses are all known
        self._refusal = None
        if len(self._queue) >= _LARGEST_BATCH:
            self._retries.wait = 0.0

    def _on_client_fault(self):
        """Give up a batch that the service refuses: sending it again would hold up those behind it."""
        if "unknown operation" in str(last_error()):
            self._refuse("the service is too old to take them")
        else:
            self._retries.fail()
            self._lost += len(self._batch)

    def _refuse(self, cause):
        """Stop reporting for a while. That is the operator's choice, so it is not logged as an error."""
        self._queue = []
        self._refused_until = host.timer_getWallTime() + _SECONDS_AFTER_REFUSAL
        if cause != self._refusal:
            self._refusal = cause
            self._log.write("detections are not reported, only logged here: " + cause)


def _element(sequence, now, deployment, sensor_id, event, name, team, x, y):
    moment = "%s.%03dZ" % (time.strftime("%Y-%m-%dT%H:%M:%S", time.gmtime(now)), int(now % 1 * 1000))
    place = ""
    if abs(x) <= _FARTHEST and abs(y) <= _FARTHEST:
        place = "<x>%.2f</x><y>%.2f</y>" % (x, y)
    return _DETECTION % (sequence, deployment, for_xml(sensor_id), event, moment, for_xml(name), team, place)


def _new_source(now):
    """Make a name that no other run has, from the first detection's microsecond and a memory address."""
    second = time.strftime("%Y%m%dT%H%M%S", time.gmtime(now))
    return "bf2-%s.%06dZ-%x" % (second, int(now % 1 * 1e6), abs(id(now)))
