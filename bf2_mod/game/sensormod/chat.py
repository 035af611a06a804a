"""Tells players of their detections and their way, at a limited rate."""

import host

from game.sensormod.text import for_chat

_LONGEST_QUEUE = 20
# An audience is a player's index and one of the engine's chat channels.
_EVERYONE = (0, 12)
_ONE_PLAYER = 14

# With the words between them, these stay under the 239 bytes above which a message crashes the server.
_NAME_LENGTH = 40
_ID_LENGTH = 80
_ENABLED_LENGTH = 90


class Chat:
    """Sends the players' messages, from one outbox for each.

    A LAN server cannot address one player, so there all share one outbox.
    """

    def __init__(self, settings):
        self._gap = 1.0 / settings.messages_per_second
        self._private = not settings.messages_to_everyone and host.rcon_invoke("sv.internet").strip() == "1"
        self._outboxes = {}

    def tell(self, index, name, event, sensor):
        self._queue(index, (name, event, sensor))

    def say(self, index, name, text):
        """Send a line of our own, which is already fit for the chat."""
        self._queue(index, (name, text, None))

    def _queue(self, index, message):
        audience = self._private and (index, _ONE_PLAYER) or _EVERYONE
        outbox = self._outboxes.get(audience)
        if outbox is None:
            outbox = self._outboxes[audience] = _Outbox()
        if outbox.untold or len(outbox.queue) == _LONGEST_QUEUE:
            outbox.untold += 1
        else:
            outbox.queue.append(message)

    def forget(self, index):
        """Drop a player's messages, so that the next player with this index does not get them."""
        self._outboxes.pop((index, _ONE_PLAYER), None)

    def advance(self, elapsed):
        for (index, channel), outbox in self._outboxes.items():
            outbox.wait -= elapsed
            if outbox.wait > 0:
                continue
            if outbox.queue or outbox.untold:
                outbox.wait = self._gap
                host.sgl_sendTextMessage(index, channel, 1, outbox.take(), 0)
            else:
                del self._outboxes[index, channel]


class _Outbox:
    """The messages that wait for one audience. Those that find the queue full are only counted."""

    def __init__(self):
        self.queue = []
        self.untold = 0
        self.wait = 0.0

    def take(self):
        if not self.queue:
            untold, self.untold = self.untold, 0
            return "Sensors: %d more in the server's log" % untold
        name, event, sensor = self.queue.pop(0)
        if sensor is None:
            return "%s: %s" % (for_chat(name, _NAME_LENGTH), event)
        _, _, _, sensor_id, enabled = sensor
        return "%s %s sensor %s (%s)" % (
            for_chat(name, _NAME_LENGTH),
            event,
            for_chat(sensor_id, _ID_LENGTH),
            for_chat(enabled, _ENABLED_LENGTH),
        )
