"""The command line of a benchmark whose parts each take a report and a folder of data."""

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path

from scripts.benchmarks.report import Report


def run_parts(parts: Sequence[Callable[[Report, Path], None]], description: str, *, holding: str) -> None:
    """Run the parts that `--only` names, or all in order. `holding` says what `--data` must hold."""
    by_name = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--data", type=Path, required=True, help=f"the folder with {holding}")
    parser.add_argument("--only", choices=by_name, action="append")
    options = parser.parse_args()
    report = Report()
    for name in options.only or by_name:
        by_name[name](report, options.data)
    report.finish()
