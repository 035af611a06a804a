"""Which deployment was made from which."""

import sqlite3

_PARENT = """SELECT CASE WHEN json_valid(deployment) THEN json_extract(deployment, '$.basedOn') END
             FROM deployments WHERE id = ?"""


def parent(database: sqlite3.Connection, id: int) -> int | None:
    """Return the deployment on which this one is based, if any."""
    row = database.execute(_PARENT, (id,)).fetchone()
    return row[0] if row else None


def ancestors(database: sqlite3.Connection, id: int, *, until_stored: bool = False) -> list[int]:
    """List a deployment's parent, that one's parent and so on: all, or up to the first that is stored."""
    found = []
    while (earlier := parent(database, id)) and earlier < id:
        found.append(earlier)
        id = earlier
        if until_stored and database.execute("SELECT 1 FROM deployments WHERE id = ?", (id,)).fetchone():
            break
    return found
