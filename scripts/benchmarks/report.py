"""What the benchmarks share: timing a whole command, and reporting against targets."""

import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from scripts.harness import COMMAND, environment


class Run(NamedTuple):
    result: dict[str, Any]
    seconds: float
    megabytes: float


def run_deploy(scenario: dict[str, Any]) -> Run:
    """The whole of `sensordeploy deploy FILE --json`, from starting Python to the stored plan."""
    with TemporaryDirectory() as folder:
        source, printed = Path(folder, "scenario.json"), Path(folder, "plan.json")
        source.write_text(json.dumps(scenario))
        command = [*COMMAND, "deploy", str(source), "--json", "--store", str(Path(folder, "store.sqlite"))]
        with printed.open("wb") as out:
            began = time.perf_counter()
            _, status, usage = os.wait4(subprocess.Popen(command, stdout=out, env=environment()).pid, 0)
            seconds = time.perf_counter() - began
        if status:
            raise RuntimeError(f"deploy ended with status {os.waitstatus_to_exitcode(status)}")
        return Run(json.loads(printed.read_bytes()), seconds, peak_megabytes(usage.ru_maxrss))


def peak_megabytes(ru_maxrss: int) -> float:
    return ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def percentile_99(seconds: Iterable[float]) -> float:
    return statistics.quantiles(seconds, n=100)[-1]


class Report:
    """Prints Markdown as it goes."""

    def __init__(self) -> None:
        self._targets: list[Sequence[str]] = []

    def table(self, *headings: str) -> None:
        print()
        self.row(*headings)
        print("|---" * len(headings) + "|")

    def row(self, *cells: object) -> None:
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)

    def target(self, what: str, measured: str, wanted: str, met: bool) -> None:
        self._targets.append((what, measured, wanted, "met" if met else "missed"))

    def finish(self) -> None:
        """Exits with status 1 if a target was missed."""
        self.table("Target", "Measured", "Wanted", "")
        for target in self._targets:
            self.row(*target)
        sys.exit(any(target[-1] == "missed" for target in self._targets))
