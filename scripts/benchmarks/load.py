"""The service under load, on loopback. Every loop ends after a set count or time."""

import argparse
import http.client
import re
import subprocess
import sys
import time
import zlib
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple
from urllib.parse import urlsplit

from scripts.benchmarks.kills import tiled
from scripts.benchmarks.report import Report, percentile_99
from scripts.harness import running_service
from sensordeploy import Client, Planner, Sensor, SensorDeployError, deploy
from sensordeploy.schema.errors import BusyError
from sensordeploy.schema.records import to_record
from sensordeploy.soap.contract import OPERATIONS
from sensordeploy.soap.schema import ENVELOPE, NAMESPACE
from sensordeploy.soap.writer import write_reply

SENSORS = 10_000
LARGE = 100_000
READERS, COMPUTERS = 32, 4
SECONDS = 20
MOST_CALLS = 20_000
"""Of each client."""
REQUEST = f'<Envelope xmlns="{ENVELOPE}"><Body><getCurrentDeployment xmlns="{NAMESPACE}"/></Body></Envelope>'


class Read(NamedTuple):
    """One call."""

    seconds: float
    id: int | None
    """None for a call that failed."""
    checksum: int


def reads(url: str, seconds: float) -> Iterator[Read]:
    """One client, calling again as soon as it has its answer."""
    parts, end = urlsplit(url), time.monotonic() + seconds
    with closing(http.client.HTTPConnection(parts.netloc, timeout=60)) as connection:
        for _ in range(MOST_CALLS):
            began = time.monotonic()
            if began > end:
                return
            try:
                connection.request("POST", parts.path, REQUEST.encode(), {"Content-Type": "text/xml"})
                body = connection.getresponse().read()
            except (OSError, http.client.HTTPException):
                connection.close()
                body = b""
            found = re.search(rb"id>(\d+)<", body[:1000])
            yield Read(time.monotonic() - began, found and int(found[1]), zlib.crc32(body))


def rate(url: str) -> float:
    """Calls a second, after a second of warming up."""
    list(reads(url, 1))
    calls = list(reads(url, SECONDS / 4))
    if not all(call.id for call in calls):
        raise RuntimeError(f"{url} did not serve the deployment")
    return len(calls) / sum(call.seconds for call in calls)


def against_stock_spyne(report: Report, url: str, store: Path) -> None:
    """One reader of each service."""
    command = [sys.executable, "-m", "scripts.benchmarks.stock_service", str(store)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as stock:
        try:
            theirs, ours = rate(stock.stdout.readline().strip()), rate(url)
        finally:
            stock.kill()
    report.row("One reader, stock spyne", f"{theirs:.1f} calls/s")
    report.row("One reader, sensordeploy", f"{ours:.0f} calls/s")
    report.target("Calls ÷ stock spyne's", f"{ours / theirs:.0f}×", "≥ 20×", ours / theirs >= 20)


def crowd(url: str) -> list[Read]:
    """The calls of many readers at once."""
    with ThreadPoolExecutor(READERS) as pool:
        return [each for own in pool.map(lambda _: list(reads(url, SECONDS)), range(READERS)) for each in own]


def computes(url: str, number: int) -> Counter[str]:
    """Every other client asks for a search that uses all its time. All plans become current."""
    client, outcomes, end = Client(url), Counter[str](), time.monotonic() + SECONDS + 2
    while time.monotonic() < end and outcomes.total() < MOST_CALLS:
        name = f"client {number}, call {outcomes.total()}"
        scenario = replace(tiled(SENSORS, name), layout="cover" if number % 2 else "grid", time_limit=2)
        try:
            plan = client.compute_deployment(scenario)
            outcomes["plan" if plan.id and plan.zones[0].id == name else "mixed up"] += 1
        except SensorDeployError as error:
            outcomes["busy" if isinstance(error, BusyError) else "error"] += 1
    return outcomes


def readers_beside_solves(report: Report, url: str, store: Path) -> None:
    """The crowd alone, and then while the current deployment keeps changing."""
    calm = crowd(url)
    with ProcessPoolExecutor(COMPUTERS) as pool:
        solves = [pool.submit(computes, url, number) for number in range(COMPUTERS)]
        time.sleep(2)
        busy = crowd(url)
        outcomes = sum((each.result() for each in solves), Counter[str]())

    tails = [percentile_99(each.seconds for each in phase) for phase in (calm, busy)]
    for name, phase, tail in zip(("no solve", f"{COMPUTERS} computing"), (calm, busy), tails, strict=True):
        report.row(
            f"{READERS} readers, {name}", f"{len(phase):,} calls, 99th percentile {tail * 1000:.0f} ms"
        )
    report.row("The computing clients", f"{outcomes['plan']} plans, {outcomes['busy']} busy")

    stored = {id: _checksum(store, id) for id in {each.id for each in calm + busy if each.id}}
    failed = sum(each.id is None for each in calm + busy) + outcomes["error"]
    torn = sum(each.checksum != stored[each.id] for each in calm + busy if each.id) + outcomes["mixed up"]
    ratio = tails[1] / tails[0]
    report.target("Errors other than busy", str(failed), "0", not failed)
    report.target("Torn or mixed-up replies", str(torn), "0", not torn)
    report.target("99th percentile ÷ that with no solve", f"{ratio:.1f}×", "≤ 10×", ratio <= 10)


def _checksum(store: Path, id: int) -> int:
    record = to_record(Planner(store).get_deployment(id))
    return zlib.crc32(write_reply(OPERATIONS["getCurrentDeployment"], record, revision=1))


def large_request(report: Report, url: str) -> None:
    """The same dry run in process and over SOAP, with every sensor listed on its own."""
    sensors = [Sensor("A", 8, id=f"mic {number}") for number in range(LARGE)]
    scenario, seconds = replace(tiled(1), sensors=sensors, dry_run=True), []
    for plan in (deploy, Client(url).compute_deployment):
        plan(replace(tiled(1), dry_run=True))
        began = time.perf_counter()
        plan(scenario)
        seconds.append(time.perf_counter() - began)
    report.row(f"{LARGE:,} sensors", f"{seconds[0]:.1f} s in process, {seconds[1]:.1f} s over SOAP")


def main() -> None:
    """Runs the parts that were asked for, on one service."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("reader", "crowd", "large"))
    only, report = parser.parse_args().only, Report()
    report.table("Case", "Measured")
    with TemporaryDirectory() as folder, running_service(store := Path(folder, "load.sqlite")) as service:
        Client(service.url).compute_deployment(tiled(SENSORS))
        if only in (None, "reader"):
            against_stock_spyne(report, service.url, store)
        if only in (None, "crowd"):
            readers_beside_solves(report, service.url, store)
        if only in (None, "large"):
            large_request(report, service.url)
    report.finish()


if __name__ == "__main__":
    main()
