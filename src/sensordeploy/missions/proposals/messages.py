"""What the agents tell each other."""

from enum import Enum, auto
from typing import NamedTuple


class Subject(Enum):
    """What a message says. Sensors send the first two kinds, and missions the others."""

    PROPOSE = auto()
    """The sensor asks to serve, and states its utility and profit."""
    LEFT = auto()
    """The sensor confirms that it no longer serves the mission."""
    ACCEPT = auto()
    REFUSE = auto()
    DISMISS = auto()
    """The mission has given the sensor's share of its demand to better sensors."""
    ROOM = auto()
    """The mission now has room for a sensor that it once turned away."""


class AgentMessage(NamedTuple):
    """One message between a sensor and a mission, in either direction."""

    subject: Subject
    sensor: int
    mission: int
    utility: float = 0.0
    profit: float = 0.0
