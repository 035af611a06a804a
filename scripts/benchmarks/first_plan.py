"""How soon the siting layout has a good plan: within a limit of one second, and at its first compilation.

python -m scripts.benchmarks.first_plan --data DIR [--only PART] [--earlier-python PATH]
"""

import argparse
import os
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.benchmarks import sight_cases as cases
from scripts.benchmarks.exact_sight import ExactSight
from scripts.benchmarks.report import Report, run_deploy
from scripts.benchmarks.sight_peers import greedy_plan
from sensordeploy import Deployment
from sensordeploy.schema.records import to_record

PARTS = ("second", "compilation")
JUDGED_POINTS = 200_000
EXAMPLES = ("ridge", "town")
"""Between them, these examples use the kernels for hills and those for walls."""


def second(report: Report, data: Path) -> None:
    """Whole commands with a limit of 1 s, beside greedy choice on the pool of a search of 10 s."""
    scenarios = {
        "White Mountains, 60 towers": cases.white_mountains(data),
        "Helsinki, 50 all-round cameras": cases.helsinki(data),
        "Helsinki, 150 cameras of 90°": cases.helsinki(data, 150, 90),
    }
    report.table("Case", "In 1 s, judged", "Greedy choice, judged", "Whole command, seconds")
    for name, scenario in scenarios.items():
        judge = ExactSight(scenario)
        record = to_record(replace(scenario, time_limit=1))
        run_deploy(record)  # compiles, where that is still to do
        run = run_deploy(record)
        ours = judge.covered_share(Deployment.from_record(run.result), JUDGED_POINTS)
        greedy = judge.covered_share(greedy_plan(scenario), JUDGED_POINTS)
        report.row(name, f"{ours:.2%}", f"{greedy:.2%}", f"{run.seconds:.1f}")
        report.target(f"{name}, in 1 s", f"{ours:.2%}", f"at least {greedy:.2%}", ours >= greedy)


def compilation(report: Report, earlier_python: Path | None) -> None:
    """The time that an empty cache of kernels adds to the examples, here and in an earlier checkout."""
    report.table("Checkout", "Compiling, seconds")
    ours = _compiling_seconds(Path(sys.executable))
    report.row("This one", f"{ours:.1f}")
    if earlier_python:
        earlier = _compiling_seconds(earlier_python)
        report.row("The earlier one", f"{earlier:.1f}")
        report.target("First compilation", f"{ours:.1f} s", f"at most {earlier:.1f} s", ours <= earlier)


def _compiling_seconds(python: Path) -> float:
    with TemporaryDirectory() as folder:
        first = _examples_seconds(python, Path(folder))
        again = _examples_seconds(python, Path(folder))
    return first - again


def _examples_seconds(python: Path, folder: Path) -> float:
    """Plan the examples with the folder as the cache of kernels, and return how long that takes."""
    settings = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    settings["NUMBA_CACHE_DIR"] = str(folder)
    began = time.perf_counter()
    for example in EXAMPLES:
        flags = ["--example", example, "--time-limit", "2", "--json", "--store", "store.sqlite"]
        command = [str(python.absolute()), "-m", "sensordeploy", "deploy", *flags]
        subprocess.run(command, cwd=folder, env=settings, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - began


def main() -> None:
    """Run the parts that are asked for, or all."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder with hills/ and streets/")
    parser.add_argument("--only", choices=PARTS, action="append")
    parser.add_argument(
        "--earlier-python", type=Path, help="the Python of an environment that has an earlier checkout"
    )
    options = parser.parse_args()
    report = Report()
    parts = options.only or PARTS
    if "second" in parts:
        second(report, options.data)
    if "compilation" in parts:
        compilation(report, options.earlier_python)
    report.finish()


if __name__ == "__main__":
    main()
