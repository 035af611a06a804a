import shutil
import subprocess
from pathlib import Path

BIOME = "@biomejs/biome@2.6.11"


def test_the_pages_scripts_pass_the_linter(require):
    npx = require(shutil.which("npx"), "Node.js with npm")
    command = [npx, "--yes", "--prefer-offline", BIOME, "ci", "--error-on-warnings", "--colors=off"]
    lint = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True, check=False)
    assert lint.returncode == 0, lint.stdout + lint.stderr
