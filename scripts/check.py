"""Runs ruff, mypy and the tests, installing what they need the first time. Arguments go to pytest."""

import subprocess
import sys

from environments import ROOT, python_of

CHECKS = (
    ("ruff", "check", "."),
    ("ruff", "format", "--check", "."),
    ("mypy",),
    ("pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal", *sys.argv[1:]),
)


def main() -> None:
    python = str(python_of("check"))
    failed = []
    for check in CHECKS:
        print("==", *check, flush=True)
        if subprocess.call([python, "-m", *check], cwd=ROOT):
            failed.append(" ".join(check[:2]))
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()
