"""Every deployment with its scenario, and which one is current."""

import json
import os
import sqlite3
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

import platformdirs

from sensordeploy.detections.detection import utc_text
from sensordeploy.model.housekeeping import Restoration
from sensordeploy.model.plan import Deployment, Summary
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema import limits
from sensordeploy.schema.declarations import declared
from sensordeploy.schema.errors import ConflictError, InputError, SensorDeployError
from sensordeploy.schema.record_encoder import RecordEncoder
from sensordeploy.schema.records import Record, assemble
from sensordeploy.schema.wording import quoted
from sensordeploy.store import lineage, parts
from sensordeploy.store.database import Database
from sensordeploy.store.formats import format_of

_PARTS_SINCE_FORMAT = 3
_NO_LIMIT = -1  # as SQLite writes it


class Stamp(NamedTuple):
    """A key to all that a stored deployment holds, which differs even if the file is swapped for another.

    Its name, author and draft are the only fields that can change. They are kept in the deployment's summary.
    """

    id: int
    created_at: str
    name: str | None = None
    author: str | None = None
    draft: bool | None = None


def store_path(given: str | os.PathLike[str] | None) -> Path:
    """Return the file that was named, or else the one in the user's data folder."""
    if given is not None:
        return Path(os.path.expanduser(given))
    return platformdirs.user_data_path("sensordeploy", appauthor=False) / "deployments.sqlite"


class Store:
    """The deployments in one file. Each call is one transaction."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.database = Database(path)

    def prepare(self) -> None:
        """Make or migrate the file, and fail now if it cannot be written."""
        if self.database.is_up_to_date() and os.access(self.path, os.W_OK):
            return  # a write would have to wait for any outside reader
        with self.database.writing() as database:
            database.execute("DELETE FROM current WHERE 0")

    def add(self, scenario: Scenario, deployment: Deployment, if_current: int | None = None) -> Deployment:
        """Store the deployment and, unless it is a draft, make it current. It is then on the disk.

        With `if_current`, raise a ConflictError unless that deployment is current at the moment of writing.
        """
        summary = parts.compact_json(_summary(deployment))
        plan = RecordEncoder(compact=True).text(replace(deployment, name=None, author=None, draft=False))
        asked = parts.split_scenario(_reusable(scenario))
        with self.database.writing(shrink=True) as database:
            self._expect(database, if_current)
            now = utc_text(datetime.now(UTC))
            insertion = "INSERT INTO deployments VALUES (NULL, ?, ?, ?, ?)"
            id = database.execute(insertion, (now, summary, plan, asked.rest)).lastrowid
            assert id
            parts.keep(database, id, asked.parts)
            lineage.record(database, id, deployment.based_on)
            if not deployment.draft:
                database.execute("REPLACE INTO current VALUES (1, ?)", (id,))
        return replace(deployment, id=id, created_at=now)

    def restore(self, request: Restoration) -> Stamp:
        """Make a stored deployment current, so that it is a draft no longer."""
        self.stamp(request.id)  # a mistyped id should not make or migrate a file
        with self.database.writing() as database:
            (text,) = _row(database, "summary", request.id)
            self._expect(database, request.if_current)
            before = self._parsed(text)
            summary = before | _present(name=request.name, author=request.author)
            summary.pop("draft", None)
            if summary != before:
                update = "UPDATE deployments SET summary = ? WHERE id = ?"
                database.execute(update, (parts.compact_json(summary), request.id))
            database.execute("REPLACE INTO current VALUES (1, ?)", (request.id,))
            return self._stamp(database, request.id)

    def remove(self, ids: Sequence[int]) -> None:
        """Remove all of these deployments, or none if any is unknown or current."""
        with self.database.reading() as database:  # a mistyped id should not make or migrate a file
            self._check_removable(database, ids)
        with self.database.writing(shrink=True) as database:
            self._check_removable(database, ids)
            rows = [(id,) for id in ids]
            database.executemany("DELETE FROM routes WHERE deployment = ?", rows)
            database.executemany("DELETE FROM deployments WHERE id = ?", rows)
            parts.drop_unused(database)

    def expect(self, if_current: int | None) -> None:
        """Fail now if the store cannot be read, or if `add` would meet a conflict."""
        with self.database.reading() as database:
            self._expect(database, if_current)

    def current(self) -> Stamp | None:
        """Return the current deployment's stamp, or None while no plan is current."""
        with self.database.reading() as database:
            return self._current(database)

    def stamp(self, id: int, field: str = "id") -> Stamp:
        """Return a deployment's stamp. An unknown id is an InputError, which names `field`."""
        with self.database.reading() as database:
            return self._stamp(database, id, field)

    def lineage(self, id: int) -> list[int]:
        """List this id and those of all the deployments that it descends from, newest first."""
        with self.database.reading() as database:
            return [id, *lineage.ancestors(database, id)]

    def scenario(self, id: int) -> Record:
        """Return what a deployment was planned from."""
        with self.database.reading() as database:
            (text,) = _row(database, "scenario", id)
            long_fields = parts.fetch(database, id) if format_of(database) >= _PARTS_SINCE_FORMAT else {}
        record = self._parsed(text)
        for field, content in long_fields.items():
            record |= self._parsed(f'{{"{field}":{content}}}')
        return record

    def deployment(self, stamp: Stamp) -> Record:
        """Return a deployment as `--json` prints it."""
        with self.database.reading() as database:
            (text,) = _row(database, "deployment", stamp.id)
        record = self._parsed(text)
        head = {"status": record["status"], "id": stamp.id, "createdAt": stamp.created_at}
        return head | record | _present(name=stamp.name, author=stamp.author, draft=stamp.draft)

    def summaries(self, limit: int | None = None, before_id: int | None = None) -> list[Summary]:
        """List the deployments, newest first."""
        query = """SELECT id, created_at, id IN (SELECT id FROM current), summary FROM deployments
                       WHERE id < ? ORDER BY id DESC LIMIT ?"""
        id_bound = limits.ID if before_id is None else before_id
        records: list[Record] = []
        with self.database.reading() as database:
            rows = database.execute(query, (id_bound, limit or _NO_LIMIT)).fetchall()
            for id, created_at, is_current, text in rows:
                ancestors = lineage.ancestors(database, id, until_stored=True)
                record = self._parsed(text)
                record.update(id=id, createdAt=created_at, current=bool(is_current))
                if "cost" not in record:  # an earlier release stored it only with the plan
                    (record["cost"],) = _row(database, "json_extract(deployment, '$.cost')", id)
                record["basedOn"] = ancestors[0] if ancestors else None
                record["ancestors"] = ancestors[1:]
                records.append(record)
        return [Summary.from_record(record) for record in records]

    def _stamp(self, database: sqlite3.Connection, id: int, field: str = "id") -> Stamp:
        created_at, text = _row(database, "created_at, summary", id, field)
        summary = self._parsed(text)
        return Stamp(id, created_at, summary.get("name"), summary.get("author"), summary.get("draft"))

    def _current(self, database: sqlite3.Connection) -> Stamp | None:
        row = database.execute("SELECT id FROM current JOIN deployments USING (id)").fetchone()
        return self._stamp(database, row[0]) if row else None

    def _expect(self, database: sqlite3.Connection, if_current: int | None) -> None:
        if if_current is None:
            return
        current = self._current(database)
        if if_current != (current.id if current else 0):
            raise conflict(current, if_current)

    def _check_removable(self, database: sqlite3.Connection, ids: Sequence[int]) -> None:
        for id in ids:
            _row(database, "id", id)
        if (current := self._current(database)) and current.id in ids:
            raise InputError(
                f"deployment {current.id} is the current one, so nothing was removed; "
                "leave it out, or restore another first"
            )

    def _parsed(self, text: str) -> Record:
        try:
            return dict(json.loads(text))
        except (TypeError, ValueError):
            raise SensorDeployError(f"the store {self.path} holds a damaged deployment") from None


def conflict(current: Stamp | None, expected: int) -> ConflictError:
    """Build the error for a request that expected another plan to be current, or with 0 none."""
    if current is None:
        return ConflictError(
            f"no plan is current, where deployment {expected} was expected; nothing was stored"
        )
    name = f" {quoted(current.name)}" if current.name else ""
    author = f" by {current.author}" if current.author else ""
    instead = f"not {expected}" if expected else "where none was expected"
    return ConflictError(
        f"the current plan is now deployment {current.id}{name}{author}, {instead}; "
        "nothing was stored, so look at that plan and ask again"
    )


def _row(database: sqlite3.Connection, columns: str, id: int, field: str = "id") -> tuple[Any, ...]:
    """Fetch columns of one deployment, or raise an InputError that says why there is no such one."""
    if row := database.execute(f"SELECT {columns} FROM deployments WHERE id = ?", (id,)).fetchone():
        return tuple(row)
    oldest, newest = database.execute("SELECT min(id), max(id) FROM deployments").fetchone()
    expected = f"expected a stored one, from {oldest} to {newest}" if newest else "none is stored yet"
    was_issued = database.execute(
        "SELECT 1 FROM sqlite_sequence WHERE name = 'deployments' AND ? BETWEEN 1 AND seq", (id,)
    ).fetchone()
    if was_issued:
        raise InputError(f"{field} is {id}, and that deployment was removed; expected one in the history")
    raise InputError(f"{field} is {id}, and there is no such deployment; {expected}")


def _reusable(scenario: Scenario) -> Scenario:
    """Leave out what held for one request only, and would be wrong if the scenario were deployed again."""
    once = {"if_current": None, "author": None, "draft": False}
    return assemble(Scenario, {name: getattr(scenario, name) for name in declared(Scenario)} | once)


def _present(**values: object) -> Record:
    return {key: value for key, value in values.items() if value}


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
        "cost": deployment.cost,
    } | _present(name=deployment.name, author=deployment.author, draft=deployment.draft)
