"""Every deployment with its scenario, and which one is current."""

import json
import os
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

import platformdirs

from sensordeploy.deployment.plan import Deployment, Summary
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.detections.detection import utc_text
from sensordeploy.schema import limits
from sensordeploy.schema.errors import InputError, SensorDeployError
from sensordeploy.schema.record_encoder import RecordEncoder
from sensordeploy.schema.records import Record
from sensordeploy.store.database import Database


class Stamp(NamedTuple):
    """Names a stored deployment, which never changes, even if the file is swapped for another."""

    id: int
    created_at: str


def store_path(given: str | os.PathLike[str] | None) -> Path:
    """The file that was named, or else the one in the user's data folder."""
    if given is not None:
        return Path(os.path.expanduser(given))
    return platformdirs.user_data_path("sensordeploy", appauthor=False) / "deployments.sqlite"


class Store:
    """The deployments in one file. Each call is one transaction."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.database = Database(path)

    def prepare(self) -> None:
        """Makes or migrates the file, and fails now if it cannot be written."""
        if self.database.is_up_to_date() and os.access(self.path, os.W_OK):
            return  # a write would have to wait for any outside reader
        with self.database.writing() as database:
            database.execute("DELETE FROM current WHERE 0")

    def add(self, scenario: Scenario, deployment: Deployment) -> Deployment:
        """Stores the deployment and makes it current. It is on the disk when this returns."""
        encoder = RecordEncoder(compact=True)
        texts = _json(_summary(deployment)), encoder.text(deployment), encoder.text(scenario)
        with self.database.writing() as database:
            now = utc_text(datetime.now(UTC))
            id = database.execute(
                "INSERT INTO deployments VALUES (NULL, ?, ?, ?, ?)", (now, *texts)
            ).lastrowid
            database.execute("REPLACE INTO current VALUES (1, ?)", (id,))
        return replace(deployment, id=id, created_at=now)

    def make_current(self, id: int) -> Stamp:
        """Of a deployment that is already stored."""
        stamp = self.stamp(id)
        with self.database.writing() as database:
            database.execute("REPLACE INTO current VALUES (1, ?)", (id,))
        return stamp

    def current(self) -> Stamp | None:
        """None while nothing is stored."""
        with self.database.reading() as database:
            row = database.execute(
                "SELECT id, created_at FROM current JOIN deployments USING (id)"
            ).fetchone()
        return Stamp(*row) if row else None

    def stamp(self, id: int, field: str = "id") -> Stamp:
        """An unknown id is an InputError, which names `field`."""
        return Stamp(id, self._column("created_at", id, field))

    def scenario(self, id: int) -> Record:
        """What a deployment was planned from."""
        return self._parsed(self._column("scenario", id))

    def deployment(self, stamp: Stamp) -> Record:
        """As `--json` prints it."""
        record = self._parsed(self._column("deployment", stamp.id))
        return {"status": record["status"], "id": stamp.id, "createdAt": stamp.created_at} | record

    def summaries(self, limit: int | None = None, before_id: int | None = None) -> list[Summary]:
        """Newest first."""
        query = """SELECT id, created_at, id IN (SELECT id FROM current), summary FROM deployments
                   WHERE id < ? ORDER BY id DESC LIMIT ?"""
        with self.database.reading() as database:
            rows = database.execute(
                query, (limits.ID if before_id is None else before_id, limit or -1)
            ).fetchall()
        return [
            Summary.from_record(self._parsed(text) | {"id": id, "createdAt": when, "current": bool(current)})
            for id, when, current, text in rows
        ]

    def _column(self, name: str, id: int, field: str = "id") -> str:
        with self.database.reading() as database:
            if row := database.execute(f"SELECT {name} FROM deployments WHERE id = ?", (id,)).fetchone():
                return str(row[0])
            (newest,) = database.execute("SELECT max(id) FROM deployments").fetchone()
        expected = f"expected a stored one, from 1 to {newest}" if newest else "none is stored yet"
        raise InputError(f"{field} is {id}, and there is no such deployment; {expected}")

    def _parsed(self, text: str) -> Record:
        try:
            return dict(json.loads(text))
        except (TypeError, ValueError):
            raise SensorDeployError(f"the store {self.path} holds a damaged deployment") from None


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
    return json.dumps(record, separators=(",", ":"), allow_nan=False)
