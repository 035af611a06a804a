"""Everything that exists only while someone is connected."""

from game.sensormod.chat import Chat
from game.sensormod.feed import Feed
from game.sensormod.field import Field
from game.sensormod.placing import Placing
from game.sensormod.watch import Watch


class Match:
    """Leads a deployment from the feed, through placing, to the watch. The old sensors work meanwhile."""

    def __init__(self, settings, reporter, log):
        self._log = log
        self.world_size = None
        self._feed = Feed(settings, log)
        self._chat = Chat(settings)
        self._deployment = None
        self._placing = None
        self.watch = Watch(self._chat, reporter, log)

    def advance(self, elapsed, is_playing):
        """Poll the feed, do a share of placing or else of an unfinished look, and send the chat."""
        deployment = self._feed.advance(elapsed)
        if deployment:
            self._deployment = deployment
            self._start_placing()
        elif self._placing:
            field = self._placing.advance()
            if field:
                self.watch.field = field
                self._placing = None
        elif is_playing and self.watch.is_in_mid_look():
            self.watch.look()
        self._chat.advance(elapsed)

    def set_world_size(self, world_size):
        if world_size != self.world_size:
            self.world_size = world_size
            self.watch.field = Field()
            self._start_placing()

    def close(self):
        self._feed.close()

    def _start_placing(self):
        if self._deployment and self.world_size:
            self._placing = Placing(self._deployment, self.world_size, self._log)
