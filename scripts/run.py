"""Runs sensordeploy, or with -m one of these scripts, installing what it needs the first time.

python3 scripts/run.py deploy --example base
python3 scripts/run.py -m scripts.benchmark_grid
"""

import os
import subprocess
import sys

from environments import ROOT, python_of


def main() -> None:
    arguments = sys.argv[1:]
    python = str(python_of("peers" if arguments[:2] == ["-m", "scripts.benchmark_cover"] else "run"))
    if arguments[:1] == ["-m"]:
        os.environ["PYTHONPATH"] = str(ROOT)
    else:
        arguments = ["-P", "-m", "sensordeploy", *arguments]
    if os.name == "nt":
        sys.exit(subprocess.call([python, *arguments]))
    os.execv(python, [python, *arguments])  # so that signals reach the command itself


if __name__ == "__main__":
    main()
