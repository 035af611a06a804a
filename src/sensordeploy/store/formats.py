"""The store's tables, as the migrations that lead from a blank file to each format.

A new format is one more entry in MIGRATIONS. Earlier entries never change, since their files exist. Only a
write migrates, so whatever reads must also cope with the earlier formats.
"""

import sqlite3
from collections.abc import Callable

from sensordeploy.store.parts import split_stored_scenarios

APPLICATION_ID = int.from_bytes(b"SnDp")
BASED_ON = "CASE WHEN json_valid(deployment) THEN json_extract(deployment, '$.basedOn') END"
"""The SQL for the parent of a row of `deployments`."""

_Step = str | Callable[[sqlite3.Connection], None]

_DEPLOYMENTS = (
    # The short columns come first, so that listing never reads through the long ones.
    """CREATE TABLE deployments (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        created_at TEXT NOT NULL,
        summary TEXT NOT NULL,
        deployment TEXT NOT NULL,
        scenario TEXT NOT NULL
    )""",
    """CREATE TABLE current (
        only_row INTEGER PRIMARY KEY CHECK (only_row = 1),
        id INTEGER NOT NULL REFERENCES deployments
    )""",
    f"PRAGMA application_id = {APPLICATION_ID}",
)
_DETECTIONS = (
    """CREATE TABLE detections (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        source TEXT NOT NULL,
        sequence INTEGER NOT NULL,
        deployment INTEGER NOT NULL,
        sensor TEXT NOT NULL,
        event TEXT NOT NULL,
        time TEXT NOT NULL,
        subject TEXT NOT NULL,
        team INTEGER,
        x REAL,
        y REAL
    )""",
    "CREATE INDEX detections_by_deployment ON detections (deployment)",
    # The sequence numbers that each source has ever reported, as ranges. They outlast removed detections.
    """CREATE TABLE reported (
        source TEXT NOT NULL,
        first INTEGER NOT NULL,
        last INTEGER NOT NULL,
        PRIMARY KEY (source, first)
    ) WITHOUT ROWID""",
)
_SHARED_GROUND = (
    """CREATE TABLE parts (
        digest TEXT NOT NULL PRIMARY KEY,
        content TEXT NOT NULL
    )""",
    """CREATE TABLE scenario_parts (
        deployment INTEGER NOT NULL REFERENCES deployments,
        field TEXT NOT NULL,
        digest TEXT NOT NULL REFERENCES parts,
        PRIMARY KEY (deployment, field)
    ) WITHOUT ROWID""",
    split_stored_scenarios,
    # Its rows outlast removed deployments, so that a chain of replans stays whole.
    """CREATE TABLE lineage (
        id INTEGER PRIMARY KEY,
        based_on INTEGER NOT NULL
    )""",
    f"""INSERT INTO lineage SELECT * FROM (SELECT id, {BASED_ON} AS based_on FROM deployments)
        WHERE based_on IS NOT NULL""",
    # At most one JSON document for each deployment, which is removed with it.
    """CREATE TABLE routes (
        deployment INTEGER PRIMARY KEY REFERENCES deployments,
        document TEXT NOT NULL
    )""",
)

MIGRATIONS: tuple[tuple[_Step, ...], ...] = (_DEPLOYMENTS, _DETECTIONS, _SHARED_GROUND)
"""Entry n leads from format n to format n + 1. A blank file has format 0."""
FORMAT_VERSION = len(MIGRATIONS)


def format_of(database: sqlite3.Connection) -> int:
    """Return the format that the file says it has."""
    return int(database.execute("PRAGMA user_version").fetchone()[0])


def migrate(database: sqlite3.Connection, version: int) -> None:
    """Bring a store from `version` to the newest format, within the caller's transaction."""
    for reached, steps in enumerate(MIGRATIONS[version:], start=version + 1):
        for step in steps:
            if isinstance(step, str):
                database.execute(step)
            else:
                step(database)
        database.execute(f"PRAGMA user_version = {reached}")
