"""A kernel gives today's answer whatever state its cache is in."""

import subprocess
import sys

import pytest

from scripts.harness import environment

KERNEL = """
from sensordeploy.numerics.compiled import kernel
from settings import FACTOR, halved

@kernel
def weigh(pair):
    return FACTOR * halved(pair.first)
"""
SETTINGS = """
from typing import NamedTuple
from sensordeploy.numerics.compiled import kernel

FACTOR = 3

class Pair(NamedTuple):
    first: int
    second: int

@kernel
def halved(number):
    return number // 2

PAIR = Pair(10, 100)
"""
PROGRAM = """
import kernels, settings
print(kernels.weigh(settings.PAIR), "hit" if kernels.weigh.stats.cache_hits else "miss")
"""
FULL_DISK = """
import resource, signal
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "kernels.py").write_text(KERNEL)

    def run(settings=SETTINGS, first=""):
        (tmp_path / "settings.py").write_text(settings)
        program = "import sys; sys.dont_write_bytecode = True\n" + first + PROGRAM
        env = environment({"NUMBA_CACHE_DIR": str(tmp_path / "cache")})
        done = subprocess.run(
            [sys.executable, "-c", program],
            cwd=tmp_path,
            env=env,
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.stderr == ""
        return done.stdout.strip()

    assert run() == "15 miss"
    return run


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_damaged_cache_is_a_miss_and_is_mended(run, tmp_path, ending):
    for path in tmp_path.rglob(f"*.{ending}"):
        path.write_bytes(b"")
    assert [run(), run()] == ["15 miss", "15 hit"]


def test_a_change_in_another_file_is_never_missed(run):
    assert run(SETTINGS.replace("FACTOR = 3", "FACTOR = 4")) == "20 miss"
    assert run(SETTINGS.replace("// 2", "// 5")) == "6 miss"
    assert run(SETTINGS.replace("Pair", "Couple")) == "15 miss"
    assert run(SETTINGS.replace("first: int\n    second", "second: int\n    first")) == "150 miss"


@pytest.mark.skipif(sys.platform == "win32", reason="it limits the size of files as POSIX does")
def test_a_cache_that_cannot_be_written_is_no_error(run):
    changed = SETTINGS.replace("FACTOR = 3", "FACTOR = 4")
    assert [run(changed, first=FULL_DISK), run(changed)] == ["20 miss", "20 miss"]
