"""Stands in for the engine's `host` module."""

import state

_LONGEST_MESSAGE = 239
_EVENTS = ("PlayerConnect", "PlayerDisconnect", "PlayerSpawn", "PlayerDeath", "PlayerKilled")


def _accept(*arguments):
    for argument in arguments:
        if isinstance(argument, (unicode, long)):
            raise RuntimeError("the host takes no %s" % type(argument).__name__)


def registerHandler(name, handler, alwaysCall=0):
    _accept(name, alwaysCall)
    if name not in _EVENTS:
        raise RuntimeError("no event is named " + name)
    state.handlers.setdefault(name, []).append((handler, alwaysCall))


def registerGameStatusHandler(handler):
    state.status_handlers.append(handler)


def timer_getWallTime():
    return state.clock


def rcon_invoke(command):
    _accept(command)
    if command != "sv.internet":
        state.offences.append("ran the console command %r" % command)
    return "%d\n" % state.internet


def sgl_sendTextMessage(index, channel, kind, text, flags):
    _accept(index, channel, kind, text, flags)
    if len(text) > _LONGEST_MESSAGE:
        state.offences.append("sent a message of %d bytes" % len(text))
    if "\xa7" in text:
        state.offences.append("sent a colour code")
    if (index, channel) == (0, 12):
        reader = None
    elif channel == 14 and state.internet and index in state.players:
        reader = state.players[index].name.decode("latin-1")
    else:
        state.offences.append("sent a message that nobody gets")
        return
    state.messages.append({"time": state.clock, "to": reader, "text": text.decode("latin-1")})
