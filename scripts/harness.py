"""The real command and the real service, in processes of their own, for tests and benchmarks."""

import os
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

COMMAND = (sys.executable, "-m", "sensordeploy")


class RunningService(NamedTuple):
    """A service that listens at `url`."""

    url: str
    process: subprocess.Popen[str]
    log: Path

    @property
    def root(self) -> str:
        """The URL of the map page."""
        return self.url[: self.url.index("/axis/") + 1]

    @property
    def port(self) -> int:
        """On 127.0.0.1."""
        return int(self.root.rstrip("/").rpartition(":")[2])

    def workers(self) -> list[int]:
        """The ids of the processes that solve for it."""
        listing = subprocess.run(["pgrep", "-P", str(self.process.pid)], capture_output=True, check=False)
        return [int(each) for each in listing.stdout.split()]


def environment(extra: Mapping[str, str] | None = None) -> dict[str, str]:
    """Ours, without the user's own store, service and passwords."""
    clean = {name: value for name, value in os.environ.items() if not name.startswith("SENSORDEPLOY_")}
    return clean | dict(extra or {})


@contextmanager
def running_service(
    store: Path,
    env: Mapping[str, str] | None = None,
    port: int = 0,
    options: Sequence[str] = (),
    limits: str = "",
) -> Iterator[RunningService]:
    """On loopback. Its log lies beside the store. `limits` is a shell's ulimit command to run it under."""
    log = Path(store).with_suffix(".log")
    command = [*COMMAND, "serve", "--port", str(port), "--store", str(store), *options]
    if limits:
        command = ["sh", "-c", f'{limits} && exec "$@"', "sh", *command]
    with (
        log.open("ab") as errors,
        subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=errors, env=environment(env), text=True
        ) as process,
    ):
        try:
            assert process.stdout
            url = process.stdout.readline().strip()
            if not url:
                raise RuntimeError(f"the service did not start:\n{log.read_text()}")
            yield RunningService(url, process, log)
        finally:
            process.kill()
