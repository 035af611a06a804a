"""How much input is accepted."""

from sensordeploy.schema.errors import InputError

SENSORS = 200_000
COVER_SENSORS = 20_000
SITING_SENSORS = 5_000
FEATURES = 200_000
ELEVATION_CELLS = 4_000_000
BASES = 100
RELAYS = 1_000
TEAMS = 100
STOPS = 2_000
EDITS = 5_000
DETECTIONS = 10_000
REDUNDANCY = 8
HEIGHT = 100_000
ZONES = 50_000
MISSIONS = 50_000
VERTICES = 1_000_000
OFFERS = 2_000_000
CAPABILITIES = 32
NAME_LENGTH = 200
LENGTH = 1e8
WEIGHT = 1e15
BYTES = 64 * 2**20
TIME_LIMIT = 600
SEED = 2**31 - 1
ID = 2**63 - 1


def at_most(limit: int, count: int, what: str) -> None:
    """Refuse a count that is past its limit."""
    if count > limit:
        raise InputError(f"{count:,} {what} are too many; the limit is {limit:,}")
