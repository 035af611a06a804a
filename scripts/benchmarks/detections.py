"""Reporting and listing detections, with a million stored and with none, on two services side by side."""

import http.client
import statistics
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.benchmarks.kills import batch
from scripts.benchmarks.report import Report
from scripts.harness import running_service
from sensordeploy import Planner
from sensordeploy.schema import limits
from sensordeploy.schema.records import Record, to_record
from sensordeploy.soap.address import PATH
from sensordeploy.soap.contract import OPERATIONS
from sensordeploy.soap.writer import write_request

STORED = 1_000_000
DEPLOYMENTS = 10
BATCH = 100
ROUNDS = 60


def fill(store: Path) -> None:
    """In full reports, each from a source of its own."""
    batches = [batch(0, limits.DETECTIONS, deployment) for deployment in range(1, DEPLOYMENTS + 1)]
    for number in range(STORED // limits.DETECTIONS):
        Planner(store).report_detections(f"game {number}", batches[number % DEPLOYMENTS])


def cases(round: int, stored: int) -> Iterator[tuple[str, str, Record]]:
    """Each with its operation and request. Every listing gives the batch that was just reported."""
    detections = [to_record(each) for each in batch(limits.DETECTIONS + round * BATCH, BATCH)]
    newest = {"limit": BATCH, "newest": True}
    yield f"Report {BATCH}", "reportDetections", {"source": "game 0", "detections": detections}
    yield f"List the newest {BATCH}", "listDetections", newest
    yield "The same, of one deployment", "listDetections", newest | {"deployment": 1}
    yield "The same, by afterId", "listDetections", {"afterId": stored + round * BATCH}


def seconds_of(port: int, operation: str, request: Record) -> float:
    """From the request's first byte to the reply's last, so no client's own work thins out the ratio."""
    body = write_request(OPERATIONS[operation], request)
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.connect()
        began = time.perf_counter()
        connection.request("POST", PATH, body, {"Content-Type": "text/xml"})
        reply = connection.getresponse().read()
        seconds = time.perf_counter() - began
    if f"<stored>{BATCH}<".encode() not in reply and reply.count(b"<subject>") != BATCH:
        raise RuntimeError(f"{operation} answered {reply[:400]!r}")
    return seconds


def main() -> None:
    """The two services take turns, so that both meet the same machine."""
    report, seconds = Report(), defaultdict[str, dict[int, list[float]]](lambda: {0: [], STORED: []})
    with TemporaryDirectory() as folder:
        fill(store := Path(folder, "full.sqlite"))
        with running_service(Path(folder, "empty.sqlite")) as empty, running_service(store) as full:
            for round in range(ROUNDS):
                for stored, service in ((0, empty), (STORED, full)):
                    for name, operation, request in cases(round, stored):
                        seconds[name][stored].append(seconds_of(service.port, operation, request))
        megabytes = store.stat().st_size / 2**20
    report.table("Median call", "With none", f"With {STORED:,} ({megabytes:.0f} MB)")
    for name, times in seconds.items():
        few, many = map(statistics.median, times.values())
        report.row(name, f"{few * 1000:.1f} ms", f"{many * 1000:.1f} ms")
        report.target(name, f"{many / few:.2f}×", "≤ 2×", many <= 2 * few)
    report.finish()


if __name__ == "__main__":
    main()
