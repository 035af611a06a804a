"""Keeps asking the service for the current deployment."""

from game.sensormod.errors import ClientFault
from game.sensormod.exchange import Exchange
from game.sensormod.reply import Reply
from game.sensormod.retries import Retries

_REVISION = "<revision>2</revision>"


class Feed:
    """Polls for revision 2, which has footprints. The first release faults on that, and is asked without.

    Such a service may be upgraded at any time, and would then leave the footprints out. So an answer without
    the revision brings a new deployment only right after a refusal; otherwise the revision is tried again
    first.
    """

    def __init__(self, settings, log):
        self._settings = settings
        complaint = "no deployment from " + settings.host
        self._retries = Retries(settings.poll_seconds, log, complaint, "the service answers again")
        self._exchange = None
        self._unless_id = None
        self._current = None
        self._revision = _REVISION
        self._was_just_refused = False

    def advance(self, elapsed):
        """Do one frame's share of the work. Return a Reply when the current deployment has changed."""
        self._retries.wait -= elapsed
        if self._retries.wait > 0:
            return None
        try:
            if not self._exchange:
                unless = ""
                if self._unless_id:
                    unless = "<unlessId>%s</unlessId>" % self._unless_id
                self._exchange = Exchange(self._settings, unless + self._revision, Reply())
            reply = self._exchange.advance(elapsed)
        except ClientFault:
            if not self._revision:
                return self._fail()
            self._revision = ""
            self._was_just_refused = True
            return self.close()
        except Exception:
            return self._fail()
        return reply and self._accept(reply)

    def close(self):
        exchange, self._exchange = self._exchange, None
        if exchange:
            exchange.close()

    def _accept(self, reply):
        self.close()
        is_news = reply.status != "UNCHANGED" and (reply.id, reply.created_at) != self._current
        if is_news and not self._revision and not self._was_just_refused:
            self._revision = _REVISION
            return None
        self._was_just_refused = False
        self._retries.succeed()
        if reply.status != "UNCHANGED":
            self._unless_id = reply.id
            self._current = (reply.id, reply.created_at)
        return is_news and reply or None

    def _fail(self):
        self._retries.fail()
        self._unless_id = None  # the service may come back with another store, where that id is another plan
        self._revision = _REVISION
        self._was_just_refused = False
        self.close()
