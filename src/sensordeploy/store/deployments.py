"""Every deployment with its scenario, and which one is current, in one SQLite file.

Each call is one transaction on a connection of its own, so threads and processes may share the file. It keeps
SQLite's rollback journal rather than a write-ahead log: the store stays one file, and can still be read on a
full disk.
"""

import json
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

import platformdirs

from sensordeploy.deployment.plan import Deployment, Summary
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.schema import limits
from sensordeploy.schema.errors import InputError, SensorDeployError
from sensordeploy.schema.records import Record, to_record

FORMAT_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"SnDp")
_LOCK_SECONDS = 30
# The short columns come first, so that listing never reads through the long ones.
_SCHEMA = (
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
    f"PRAGMA application_id = {_APPLICATION_ID}",
    f"PRAGMA user_version = {FORMAT_VERSION}",
)


class Stamp(NamedTuple):
    """Names a stored deployment, which never changes, even if the file is swapped for another."""

    id: int
    created_at: str


def store_path(given: str | os.PathLike[str] | None) -> Path:
    if given is not None:
        return Path(os.path.expanduser(given))
    return platformdirs.user_data_path("sensordeploy", appauthor=False) / "deployments.sqlite"


class Store:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._refuse_foreign_file()

    def prepare(self) -> None:
        """Makes the file if there is none, and fails now if it cannot be written."""
        with self._transaction(write=True) as database:
            database.execute("DELETE FROM current WHERE 0")

    def add(self, scenario: Scenario, deployment: Deployment) -> Deployment:
        """Stores the deployment and makes it current. It is on the disk when this returns."""
        texts = [_json(each) for each in (_summary(deployment), to_record(deployment), to_record(scenario))]
        with self._transaction(write=True) as database:
            now = datetime.now(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")
            id = database.execute(
                "INSERT INTO deployments VALUES (NULL, ?, ?, ?, ?)", (now, *texts)
            ).lastrowid
            database.execute("REPLACE INTO current VALUES (1, ?)", (id,))
        return replace(deployment, id=id, created_at=now)

    def make_current(self, id: int) -> Stamp:
        stamp = self.stamp(id)
        with self._transaction(write=True) as database:
            database.execute("REPLACE INTO current VALUES (1, ?)", (id,))
        return stamp

    def current(self) -> Stamp | None:
        with self._transaction() as database:
            row = database.execute(
                "SELECT id, created_at FROM current JOIN deployments USING (id)"
            ).fetchone()
        return Stamp(*row) if row else None

    def stamp(self, id: int) -> Stamp:
        return Stamp(id, self._column("created_at", id))

    def deployment(self, stamp: Stamp) -> Record:
        record = self._parsed(self._column("deployment", stamp.id))
        return {"status": record["status"], "id": stamp.id, "createdAt": stamp.created_at} | record

    def summaries(self, limit: int | None = None, before_id: int | None = None) -> list[Summary]:
        """Newest first."""
        query = """SELECT id, created_at, id IN (SELECT id FROM current), summary FROM deployments
                   WHERE id < ? ORDER BY id DESC LIMIT ?"""
        with self._transaction() as database:
            rows = database.execute(
                query, (limits.ID if before_id is None else before_id, limit or -1)
            ).fetchall()
        return [
            Summary.from_record(self._parsed(text) | {"id": id, "createdAt": when, "current": bool(current)})
            for id, when, current, text in rows
        ]

    def _column(self, name: str, id: int) -> str:
        with self._transaction() as database:
            if row := database.execute(f"SELECT {name} FROM deployments WHERE id = ?", (id,)).fetchone():
                return str(row[0])
            (newest,) = database.execute("SELECT max(id) FROM deployments").fetchone()
        expected = f"expected a stored one, from 1 to {newest}" if newest else "none is stored yet"
        raise InputError(f"id is {id}, and there is no such deployment; {expected}")

    def _parsed(self, text: str) -> Record:
        try:
            return dict(json.loads(text))
        except (TypeError, ValueError):
            raise SensorDeployError(f"the store {self.path} holds a damaged deployment") from None

    @contextmanager
    def _transaction(self, *, write: bool = False) -> Iterator[sqlite3.Connection]:
        """Reading makes no file: where there is none yet, it sees an empty store in memory."""
        try:
            if write:
                self.path.parent.mkdir(parents=True, exist_ok=True)
            with closing(_connect(self.path, write) if write or self.path.exists() else _empty()) as database:
                if self._is_laid_out(database):
                    yield database
                elif write:
                    yield _laid_out(database)
                else:
                    with closing(_empty()) as empty:
                        yield empty
                database.commit()
        except (sqlite3.Error, OSError) as error:
            if getattr(error, "sqlite_errorname", None) == "SQLITE_NOTADB":
                raise self._foreign() from None
            cause = getattr(error, "strerror", None) or error
            verb = "write" if write else "read"
            raise SensorDeployError(f"cannot {verb} the store {self.path}: {cause}") from None

    def _refuse_foreign_file(self) -> None:
        """Looks without opening in earnest, which would replay another program's journal into its file."""
        with suppress(sqlite3.Error, OSError):  # whatever is wrong, a transaction will name it
            uri = f"{self.path.absolute().as_uri()}?mode=ro&immutable=1"
            with closing(sqlite3.connect(uri, uri=True)) as database:
                if not self._is_laid_out(database) and self.path.stat().st_size:
                    raise self._foreign()

    def _is_laid_out(self, database: sqlite3.Connection) -> bool:
        """False for a blank file. Anything else that is not a store of ours is refused."""
        (owner,) = database.execute("PRAGMA application_id").fetchone()
        (version,) = database.execute("PRAGMA user_version").fetchone()
        if owner != _APPLICATION_ID:
            if owner or version or database.execute("SELECT 1 FROM sqlite_master").fetchone():
                raise self._foreign()
            return False
        if version > FORMAT_VERSION:
            raise SensorDeployError(
                f"the store {self.path} has format {version}, newer than this release's {FORMAT_VERSION}, "
                "and was left untouched; upgrade sensordeploy"
            )
        return True

    def _foreign(self) -> SensorDeployError:
        return SensorDeployError(
            f"{self.path} is not a sensordeploy store, and was left untouched; name another file with --store"
        )


def _connect(path: Path, write: bool) -> sqlite3.Connection:
    database = sqlite3.connect(path.absolute(), timeout=_LOCK_SECONDS, isolation_level=None)
    try:
        if write:
            database.execute("PRAGMA synchronous = EXTRA")  # a commit also outlives a power cut
        database.execute("BEGIN IMMEDIATE" if write else "BEGIN")
    except sqlite3.Error:
        database.close()
        raise
    return database


def _empty() -> sqlite3.Connection:
    return _laid_out(sqlite3.connect(":memory:"))


def _laid_out(database: sqlite3.Connection) -> sqlite3.Connection:
    for statement in _SCHEMA:
        database.execute(statement)
    return database


def _summary(deployment: Deployment) -> Record:
    return {
        "status": deployment.status,
        "layout": deployment.layout,
        "objective": deployment.objective,
        "coveredArea": deployment.covered_area,
        "zoneArea": deployment.zone_area,
        "zoneCount": len(deployment.zones),
        "sensorCount": len(deployment.sensors),
        "assignedCount": sum(sensor.assigned for sensor in deployment.sensors),
    }


def _json(record: Record) -> str:
    return json.dumps(record, separators=(",", ":"), allow_nan=False, check_circular=False)
