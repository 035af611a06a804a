"""The detections in the store. Each counts once, however often it is reported, and even once removed."""

import json
import os
import sqlite3
import time
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from operator import attrgetter, itemgetter

from sensordeploy.detections.detection import Detection, Receipt, Report, StoredDetection
from sensordeploy.detections.selection import Removal, Selection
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
        """All are on the disk when this returns."""
        if not report.detections:
            return Receipt(0, 0)
        row = attrgetter(*_REPORTED)
        with self._database.writing() as database:
            new = _mark_reported(database, report)
            database.executemany(
                f"INSERT INTO detections ({', '.join(_STORED)}) VALUES (NULL, ?{', ?' * len(_REPORTED)})",
                [(report.source, *row(each)) for each in new],
            )
        return Receipt(len(new), len(report.detections) - len(new))

    def page(self, selection: Selection) -> list[StoredDetection]:
        """As much of the selection as one call may hold, oldest first."""
        query = f"""SELECT {", ".join(_STORED)} FROM detections WHERE id > :after {_of(selection.deployment)}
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
        chosen = f"FROM detections WHERE id > :after AND time < :before {_of(removal.deployment)}"
        last_of_batch = f"SELECT max(id) FROM (SELECT id {chosen} ORDER BY id LIMIT {_REMOVED_AT_ONCE})"
        values, removed = {"after": 0, **vars(removal)}, 0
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


def _of(deployment: int | None) -> str:
    return "" if deployment is None else "AND deployment = :deployment"


def _mark_reported(database: sqlite3.Connection, report: Report) -> list[Detection]:
    """Adds the report's sequence numbers to its source's ranges. Returns the detections that were new."""
    sequences = [each.sequence for each in report.detections]
    known = _ranges_near(database, report.source, min(sequences), max(sequences))
    new: dict[int, Detection] = {}
    for detection in report.detections:
        place = bisect_right(known, detection.sequence, key=itemgetter(0))
        if not place or known[place - 1][1] < detection.sequence:
            new.setdefault(detection.sequence, detection)
    before, after = set(known), set(_joined([*known, *zip(new, new, strict=True)]))
    database.executemany(
        "DELETE FROM reported WHERE source = ? AND first = ?",
        [(report.source, first) for first, _ in before - after],
    )
    database.executemany(
        "INSERT INTO reported VALUES (?, ?, ?)", [(report.source, *each) for each in after - before]
    )
    return list(new.values())


def _ranges_near(database: sqlite3.Connection, source: str, low: int, high: int) -> list[_Range]:
    """In order: at least those that hold or adjoin a number from `low` to `high`."""
    query = """SELECT first, last FROM reported WHERE source = :source AND first BETWEEN
                   ifnull((SELECT max(first) FROM reported WHERE source = :source AND first < :low), :low)
                   AND :next ORDER BY first"""
    values = {"source": source, "low": low, "next": min(high + 1, limits.ID)}
    return database.execute(query, values).fetchall()


def _joined(ranges: Iterable[_Range]) -> list[_Range]:
    """Disjoint ranges, with those that adjoin made one."""
    joined: list[_Range] = []
    for first, last in sorted(ranges):
        adjoins = joined and joined[-1][1] + 1 == first
        joined.append((joined.pop()[0] if adjoins else first, last))
    return joined
