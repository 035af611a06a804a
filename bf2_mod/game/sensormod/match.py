"""Everything that exists only while someone is connected."""

from game.sensormod.chat import Chat
from game.sensormod.feed import Feed
from game.sensormod.field import Field
from game.sensormod.loading import Loading
from game.sensormod.placing import Placing
from game.sensormod.watch import Watch


class Match:
    """Leads a deployment from the feed, through loading, to the watch. The old sensors work meanwhile."""

    def __init__(self, settings, reporter, log):
        self._log = log
        self.world_size = None
        self._feed = Feed(settings, log)
        self._chat = Chat(settings)
        self._deployment = None
        self._loading = None
        self.watch = Watch(self._chat, reporter, log)
        self._placing = None
        if settings.placing_team:
            self._placing = Placing(settings, self.watch, self._chat, log)

    def advance(self, elapsed, is_playing):
        """Poll the feed, do a share of loading or else of an unfinished look, and send the chat."""
        deployment = self._feed.advance(elapsed)
        if deployment:
            self._deployment = deployment
            self._start_loading()
        elif self._loading:
            field = self._loading.advance()
            if field:
                self.watch.field = field
                if self._placing:
                    self._placing.begin(self._loading.unplaced)
                self._loading = None
        elif is_playing and self.watch.is_in_mid_look():
            self.watch.look()
        if self._placing and not self._loading:
            self._placing.advance(elapsed, is_playing)
        self._chat.advance(elapsed)

    def set_world_size(self, world_size):
        if world_size != self.world_size:
            self.world_size = world_size
            self.watch.field = Field()
            self._start_loading()

    def close(self):
        self._feed.close()
        if self._placing:
            self._placing.close()

    def _start_loading(self):
        if self._deployment and self.world_size:
            self._loading = Loading(self._deployment, self.world_size, self._placing, self._log)
