"""Stands in for the engine's `bf2` package."""

import math

import state


class GameStatus:
    Playing, EndGame, PreGame, Paused, RestartServer, NotConnected = range(1, 7)


class Timer:
    def __init__(self, handler, delta, alwaysTrigger, data=None):
        self.handler, self.always, self.data = handler, alwaysTrigger, data
        self.due = state.clock + delta
        self.interval = None
        self.destroyed = False
        state.timers.append(self)

    def setRecurring(self, interval):
        self.interval = interval

    def destroy(self):
        self.destroyed = True  # it fires once more


class Body:
    """A soldier, a vehicle or the free camera. It follows its route at a steady speed."""

    def __init__(self, x, y, height=0.0):
        self.x, self.y, self.height = float(x), float(y), float(height)
        self.route, self.speed = [], 0.0

    def getPosition(self):
        return self.x, self.height, self.y

    def travel(self, seconds):
        reach = self.speed * seconds
        while self.route and reach > 0:
            x, y = self.route[0]
            distance = math.hypot(x - self.x, y - self.y)
            if distance <= reach:
                self.x, self.y = map(float, self.route.pop(0))
            else:
                self.x += (x - self.x) * reach / distance
                self.y += (y - self.y) * reach / distance
            reach -= distance


class Player:
    def __init__(self, index, name, team, is_bot):
        self.index, self.name, self.team, self.is_bot = index, name, team, is_bot
        self.valid, self.alive, self.down = True, False, False
        self.body = Body(0, 0, 300)

    def _get(self, value):
        if not self.valid:
            raise RuntimeError("the player has left")
        return value

    def isValid(self):
        return int(self.valid)

    def isAlive(self):
        return self._get(int(self.alive))

    def isManDown(self):
        return self._get(int(self.down))

    def isAIPlayer(self):
        return self._get(int(self.is_bot))

    def getName(self):
        return self._get(self.name)

    def getTeam(self):
        return self._get(self.team)

    def getVehicle(self):
        return self._get(self.body)


class _PlayerManager:
    def getPlayers(self):
        return state.players.values()

    def getPlayerByIndex(self, index):
        return state.players.get(index)

    def getNumberOfPlayers(self):
        return len(state.players)


class _GameLogic:
    def getWorldSize(self):
        if not state.world_size:
            raise RuntimeError("no map is loaded")
        return state.world_size


playerManager = _PlayerManager()
gameLogic = _GameLogic()
