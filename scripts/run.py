"""Runs sensordeploy, or with -m one of these scripts, installing what it needs the first time.

python3 scripts/run.py deploy --example base
python3 scripts/run.py -m scripts.benchmarks.grid
"""

import os
import signal
import subprocess
import sys

from environments import ROOT, python_of

WITH_PEERS = {"scripts.benchmarks.cover", "scripts.benchmarks.disc_goals"}


def main() -> None:
    arguments = sys.argv[1:]
    python = str(python_of("peers" if set(arguments[1:2]) & WITH_PEERS else "run"))
    if arguments[:1] == ["-m"]:
        os.environ["PYTHONPATH"] = str(ROOT)
    else:
        arguments = ["-P", "-m", "sensordeploy", *arguments]
    if os.name == "nt":
        signal.signal(signal.SIGINT, lambda *_: None)  # the command gets Ctrl-C too, and answers it
        sys.exit(subprocess.call([python, *arguments]))
    os.execv(python, [python, *arguments])  # so that signals reach the command itself


if __name__ == "__main__":
    main()
