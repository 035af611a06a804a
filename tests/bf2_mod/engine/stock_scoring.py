"""Stands in for the game's own scoringCommon.py."""

import host

SCORE_KILL = 2
_scores = {}


class RPL:
    SKILL = 1


def init():
    host.registerHandler("PlayerKilled", onPlayerKilled)


def addScore(player, points):
    _scores[player.index] = _scores.get(player.index, 0) + points


def onPlayerKilled(victim, attacker, weapon, assists, soldier):
    addScore(victim, -SCORE_KILL)
