"""Virtual environments under .venv/, made from the pinned versions in scripts/requirements/.

This file and the two that use it run on any Python 3, so that an old one gets a clear message.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def python_of(name: str) -> Path:
    """The interpreter of `run`, `check` or `peers`, made or remade if its pins have changed."""
    folder = ROOT / ".venv" / name
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    pins = [ROOT / "scripts" / "requirements" / f"{each}.txt" for each in sorted({"run", name})]
    recipe = b"".join([os.fsencode(ROOT), *(path.read_bytes() for path in [*pins, ROOT / "pyproject.toml"])])
    stamp = folder / f"made-from-{hashlib.sha256(recipe).hexdigest()[:16]}"
    if not (stamp.exists() and python.exists()):
        print(f"Installing into {folder}. This takes a minute, once.", file=sys.stderr, flush=True)
        _call(_base_python(), "-m", "venv", "--clear", folder)
        install = (python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check")
        _call(*install, *(f"--requirement={path}" for path in pins))
        _call(*install, "--no-deps", "--no-build-isolation", "--editable", ROOT)
        stamp.touch()
    return python


def _base_python() -> str:
    if sys.version_info >= (3, 11):  # noqa: UP036
        return sys.executable
    found = [shutil.which(f"python3.{minor}") for minor in (13, 12, 11)]
    return next(filter(None, found), None) or sys.exit("sensordeploy needs Python 3.11 or later")


def _call(*command: object) -> None:
    if subprocess.call([str(part) for part in command], stdin=subprocess.DEVNULL, stdout=sys.stderr):
        sys.exit(f"This step failed: {' '.join(map(str, command))}")
