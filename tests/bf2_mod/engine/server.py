"""A stand-in for the game server, for Python 2.7. It reads one JSON command a line, and answers each.

Its time is its own and passes only in `run`, a frame at a time. scripts/game_server.py drives it.
"""

import __builtin__
import itertools
import json
import sys
import time
import traceback

import bf2
import network
import state

FRAME = 0.03
_IMPORTABLE = ("bf2", "errno", "game", "host", "math", "re", "string", "struct", "sys", "time")
_real_import = __import__

_call_seconds = {}


def _import_as_in_the_game(name, importer=None, *rest, **named):
    if (importer or {}).get("__name__", "").startswith("game."):
        if name == "socket":
            return network
        if name.split(".")[0] not in _IMPORTABLE:
            raise ImportError("No module named " + name)
    return _real_import(name, importer, *rest, **named)


def _swallowing(handler, *arguments):
    try:
        handler(*arguments)
    except:
        state.swallowed.append(traceback.format_exc().decode("latin-1"))
        return False
    return True


def _in_live_round():
    """A round that has begun goes on when players leave."""
    if state.status == state.PLAYING and not state.is_live:
        state.is_live = sum(not each.is_bot for each in state.players.values()) >= state.players_needed
    return state.status == state.PLAYING and state.is_live


def _fire(event, *arguments):
    for handler, always in state.handlers.get(event, []):
        if always or _in_live_round():
            _swallowing(handler, *arguments)


def _fire_timers():
    for timer in state.timers[:]:
        if timer.due > state.clock + 1e-9:
            continue
        last_time = timer.destroyed or timer.interval is None
        if timer.always or _in_live_round():
            started = state.stopwatch()
            last_time |= not _swallowing(timer.handler, timer.data)
            _call_seconds.setdefault(timer.interval, []).append(state.stopwatch() - started)
        if last_time:
            state.timers.remove(timer)
        else:
            timer.due = max(timer.due + timer.interval, state.clock)


class Commands:
    def configure(self, internet, windows, players_needed):
        state.internet, network.like_windows, state.players_needed = internet, windows, players_needed

    def start_python(self, mod):
        sys.path.append(mod.encode("utf-8") + "/python")
        __builtin__.__import__ = _import_as_in_the_game
        import game.scoringCommon

        game.scoringCommon.init()

    def set_status(self, status):
        state.status = status
        for handler in state.status_handlers:
            _swallowing(handler, status)

    def load_map(self, size):
        if state.world_size:
            self.set_status(state.END_GAME)
        state.world_size, state.is_live = (size, size), False
        self.reset()
        self.reset()

    def reset(self):
        self.set_status(state.PRE_GAME)
        for player in state.players.values():
            if player.alive:
                self.kill(player.index)
        self.set_status(state.PLAYING)

    def connect(self, name, team, bot):
        index = next(each for each in itertools.count() if each not in state.players)
        state.players[index] = bf2.Player(index, name.encode("latin-1"), team, bot)
        _fire("PlayerConnect", state.players[index])
        _in_live_round()
        return index

    def disconnect(self, index, announced):
        if announced:
            _fire("PlayerDisconnect", state.players[index])
        state.players.pop(index).valid = False

    def spawn(self, index, x, y):
        player = state.players[index]
        player.alive, player.down, player.body = True, False, bf2.Body(x, y)
        _fire("PlayerSpawn", player, player.body)

    def wound(self, index):
        """The player is still alive, until revived or dead."""
        player = state.players[index]
        player.down = True
        _fire("PlayerKilled", player, None, None, [], player.body)

    def revive(self, index):
        state.players[index].down = False

    def kill(self, index):
        player = state.players[index]
        if not player.down:
            self.wound(index)
        soldier, player.alive, player.down, player.body = player.body, False, False, bf2.Body(0, 0, 300)
        _fire("PlayerDeath", player, soldier)

    def board(self, index, x, y, height):
        state.players[index].body = bf2.Body(x, y, height)

    def send(self, index, route, speed):
        body = state.players[index].body
        body.route, body.speed = route, speed

    def run(self, seconds, patience):
        for _ in range(int(round(seconds / FRAME))):
            network.wait_for_answers(patience)
            state.clock += FRAME
            for player in state.players.values():
                if player.body:
                    player.body.travel(FRAME)
            _fire_timers()

    def clock(self):
        return state.clock

    def take_messages(self):
        messages, state.messages = state.messages, []
        return messages

    def time_the_processor(self):
        state.stopwatch = time.clock

    def take_call_seconds(self):
        taken = _call_seconds.items()
        _call_seconds.clear()
        return taken

    def troubles(self):
        return state.offences + state.swallowed

    def evaluate(self, code):
        """Run statements and return what they put in `result`."""
        names = {"state": state, "network": network, "result": None}
        exec(code, names)
        return names["result"]


def main():
    answers, sys.stdout = sys.stdout, sys.stderr
    commands = Commands()
    for line in iter(sys.stdin.readline, ""):
        command, arguments = json.loads(line)
        try:
            answer = {"result": getattr(commands, command)(*arguments)}
        except:
            answer = {"error": traceback.format_exc().decode("latin-1")}
        answers.write(json.dumps(answer) + "\n")
        answers.flush()


if __name__ == "__main__":
    main()
