"""The store's tables, as the migrations that lead from a blank file to each format.

A new format is one more entry in MIGRATIONS. Earlier entries never change, since their files exist. Only a
write migrates, so whatever reads must also cope with the earlier formats.
"""

import sqlite3

APPLICATION_ID = int.from_bytes(b"SnDp")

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

MIGRATIONS = (_DEPLOYMENTS, _DETECTIONS)
"""Entry n leads from format n to format n + 1. A blank file has format 0."""
FORMAT_VERSION = len(MIGRATIONS)


def migrate(database: sqlite3.Connection, version: int) -> None:
    """From `version` to the newest format, within the caller's transaction, so whole or not at all."""
    for reached, statements in enumerate(MIGRATIONS[version:], start=version + 1):
        for statement in statements:
            database.execute(statement)
        database.execute(f"PRAGMA user_version = {reached}")
