import subprocess
import sys
from pathlib import Path

from scripts.harness import environment


def test_a_program_written_against_the_first_release_still_runs(service, store):
    command = [sys.executable, Path(__file__).with_name("program.py"), store, service.url]
    run = subprocess.run(command, capture_output=True, text=True, env=environment(), check=False)
    assert (run.stdout, run.stderr) == ("refused\n", "")
