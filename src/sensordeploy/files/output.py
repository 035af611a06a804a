"""Writing a file whole or not at all."""

import os
from contextlib import suppress
from pathlib import Path

from sensordeploy.schema.errors import SensorDeployError


def write_file(path: Path, data: bytes) -> None:
    """Write a file. A failure leaves any earlier file of that name as it was."""
    target = path.resolve()
    temporary = target.with_name(f".sensordeploy-{os.getpid()}.tmp")
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # a pipe or a device is written to, not replaced
            return
        temporary.write_bytes(data)
        if target.exists():
            temporary.chmod(target.stat().st_mode)
        temporary.replace(target)
    except OSError as error:
        raise SensorDeployError(f"cannot write {path}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            temporary.unlink()
