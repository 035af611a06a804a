"""The detections in the store. Each counts once, however often it is reported, and even once removed."""

import json
import os
import sqlite3
import time
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from operator import attrgetter, itemgetter

from sensordeploy.detections.detection import PLACED, Detection, Receipt, Report, StoredDetection
from sensordeploy.detections.selection import DetectionQuery, Removal
from sensordeploy.schema import limits
from sensordeploy.schema.errors import SensorDeployError
from sensordeploy.schema.wording import counted
from sensordeploy.store.database import Database

_SINCE_FORMAT = 2
_REPORTED = ("sequence", "deployment", "sensor", "event", "time", "subject", "team", "x", "y")
_STORED = ("id", "source", *_REPORTED)
_REMOVED_AT_ONCE = 20_000
_REMOVAL_PAUSE_SECONDS = 0.1
"""The longest that SQLite lets a waiting reader sleep."""

_Range = tuple[int, int]
"""The first and last of some consecutive sequence numbers."""


class DetectionStore:
    """Adds, lists and removes detections."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, report: Report) -> Receipt:
        """Store those of a report's detections that are new. All are on the disk when this returns."""
        if not report.detections:
            return Receipt(0, 0)
        row = attrgetter(*_REPORTED)
        with self._database.writing() as database:
            new = _mark_reported(database, report)
            database.executemany(
                f"INSERT INTO detections ({', '.join(_STORED)}) VALUES (NULL, ?{', ?' * len(_REPORTED)})",
                [(report.source, *row(detection)) for detection in new],
            )
        return Receipt(len(new), len(report.detections) - len(new))

    def placings(self, deployment: int) -> dict[str, str]:
        """Return when each sensor was last reported as placed under a deployment."""
        query = "SELECT sensor, max(time) FROM detections WHERE deployment = ? AND event = ? GROUP BY sensor"
        with self._database.reading(_SINCE_FORMAT) as database:
            return dict(database.execute(query, (deployment, PLACED)))

    def page(self, selection: DetectionQuery, *, with_placings: bool = True) -> list[StoredDetection]:
        """List as much of a selection as one call may hold, oldest first."""
        events = "" if with_placings else f"AND event != '{PLACED}'"
        query = f"""SELECT {", ".join(_STORED)} FROM detections
                    WHERE id > :after {_only(selection.deployment)} {events}
                    ORDER BY id {"DESC" if selection.newest else ""} LIMIT :size"""
        values = {"after": selection.after_id or 0, "size": selection.page_size, **vars(selection)}
        with self._database.reading(_SINCE_FORMAT) as database:
            return _in_order(database.execute(query, values))

    def newest(self, deployments: Sequence[int], count: int) -> list[StoredDetection]:
        """List the last detections under any of these deployments, oldest first."""
        query = f"""SELECT {", ".join(_STORED)} FROM detections
                    WHERE deployment IN (SELECT value FROM json_each(?)) ORDER BY id DESC LIMIT ?"""
        with self._database.reading(_SINCE_FORMAT) as database:
            return _in_order(database.execute(query, (json.dumps(deployments), count)))

    def remove(self, removal: Removal) -> int:
        """Remove the detections, leave no trace of them in the file, and return how many they were.

        Overwriting a deleted row is not enough, since SQLite leaves copies behind when it moves rows between
        pages. So the file is rewritten, even if nothing was left to remove: an earlier try may have failed.
        """
        removed = self._delete(removal)
        with self._database.reading(_SINCE_FORMAT) as database:
            ever_held_any = database.execute("SELECT 1 FROM reported").fetchone()
        if ever_held_any and os.access(self._database.path, os.W_OK):
            try:
                self._database.rewrite()
            except SensorDeployError as error:
                done = f"removed {counted(removed, 'detection')}, but names may still be legible in the file"
                raise type(error)(f"{done}: {error}") from None
        return removed

    def _delete(self, removal: Removal) -> int:
        """Delete in many short transactions, so that readers and reports go on."""
        chosen = f"FROM detections WHERE id > :after AND time < :before {_only(removal.deployment)}"
        last_of_batch = f"SELECT max(id) FROM (SELECT id {chosen} ORDER BY id LIMIT {_REMOVED_AT_ONCE})"
        values = {"after": 0, **vars(removal)}
        removed = 0
        while True:
            with self._database.reading(_SINCE_FORMAT) as database:
                (last,) = database.execute(last_of_batch, values).fetchone()
            if last is None:
                return removed
            with self._database.writing() as database:
                deletion = database.execute(f"DELETE {chosen} AND id <= :last", values | {"last": last})
                removed += deletion.rowcount
            values["after"] = last
            time.sleep(_REMOVAL_PAUSE_SECONDS)


def _in_order(rows: sqlite3.Cursor) -> list[StoredDetection]:
    return [StoredDetection(**dict(zip(_STORED, row, strict=True))) for row in sorted(rows)]


def _only(deployment: int | None) -> str:
    """Return the SQL that narrows a query to one deployment, if one is given."""
    return "" if deployment is None else "AND deployment = :deployment"


def _mark_reported(database: sqlite3.Connection, report: Report) -> list[Detection]:
    """Add the report's sequence numbers to its source's ranges, and return the detections that were new."""
    sequences = [detection.sequence for detection in report.detections]
    known = _ranges_near(database, report.source, min(sequences), max(sequences))
    new: dict[int, Detection] = {}
    for detection in report.detections:
        if not _is_within(known, detection.sequence):
            new.setdefault(detection.sequence, detection)
    before = set(known)
    after = set(_joined(known + [(sequence, sequence) for sequence in new]))
    database.executemany(
        "DELETE FROM reported WHERE source = ? AND first = ?",
        [(report.source, first) for first, _ in before - after],
    )
    database.executemany(
        "INSERT INTO reported VALUES (?, ?, ?)",
        [(report.source, first, last) for first, last in after - before],
    )
    return list(new.values())


def _is_within(ranges: Sequence[_Range], number: int) -> bool:
    """Tell whether any of some sorted, disjoint ranges holds a number."""
    index = bisect_right(ranges, number, key=itemgetter(0)) - 1
    return index >= 0 and number <= ranges[index][1]


def _ranges_near(database: sqlite3.Connection, source: str, low: int, high: int) -> list[_Range]:
    """List, in order, at least those of a source's ranges that hold or adjoin one of `low` to `high`."""
    query = """SELECT first, last FROM reported WHERE source = :source AND first BETWEEN
                   ifnull((SELECT max(first) FROM reported WHERE source = :source AND first < :low), :low)
                   AND :next ORDER BY first"""
    values = {"source": source, "low": low, "next": min(high + 1, limits.ID)}
    return database.execute(query, values).fetchall()


def _joined(ranges: Iterable[_Range]) -> list[_Range]:
    """Sort disjoint ranges, and make one of those that adjoin."""
    joined: list[_Range] = []
    for first, last in sorted(ranges):
        if joined and joined[-1][1] + 1 == first:
            first, _ = joined.pop()
        joined.append((first, last))
    return joined
