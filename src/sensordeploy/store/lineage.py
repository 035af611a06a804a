"""Records which deployment was made from which. The record stays when either is removed."""

import sqlite3

from sensordeploy.store.formats import BASED_ON, format_of

_SINCE_FORMAT = 3


def record(database: sqlite3.Connection, id: int, based_on: int | None) -> None:
    """Note the deployment from which a new one was made, if any."""
    if based_on is not None:
        database.execute("INSERT INTO lineage VALUES (?, ?)", (id, based_on))


def ancestors(database: sqlite3.Connection, id: int, *, until_stored: bool = False) -> list[int]:
    """List a deployment's parent, that one's parent and so on: all, or up to the first that is stored."""
    has_table = format_of(database) >= _SINCE_FORMAT
    source = "based_on FROM lineage" if has_table else f"{BASED_ON} FROM deployments"
    ids = []
    while row := database.execute(f"SELECT {source} WHERE id = ?", (id,)).fetchone():
        if row[0] is None or row[0] >= id:  # only damage could make a loop
            break
        id = row[0]
        ids.append(id)
        if until_stored and database.execute("SELECT 1 FROM deployments WHERE id = ?", (id,)).fetchone():
            break
    return ids
