"""Runs the manual's examples, whose stubs we did not write, against a real service."""

import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from scripts.harness import environment

EXAMPLES = Path(__file__).parents[2] / "docs" / "clients"


def has_php():
    return shutil.which("php") and b"soap" in subprocess.check_output(["php", "-m"])


def has_axis():
    return shutil.which("javac") and Path("/usr/share/java/axis.jar").exists()


CLIENTS = {
    "suds": (sys.executable, "suds_client.py", lambda: find_spec("suds")),
    "PHP with SOAP": ("php", "client.php", has_php),
    "Axis 1.4": ("sh", "axis.sh", has_axis),
    "Mono": ("sh", "dotnet.sh", lambda: all(map(shutil.which, ("wsdl", "mcs", "mono")))),
}


def output_of(*command):
    env = environment({"no_proxy": "127.0.0.1"})
    run = subprocess.run(command, capture_output=True, text=True, env=env, timeout=300, check=False)
    assert run.returncode == 0, run.stdout + run.stderr
    return run.stdout.splitlines()


def check_example(name, wsdl, url, require):
    """Each computes a deployment, reads it back and catches a fault."""
    program, example, is_installed = CLIENTS[name]
    require(is_installed(), name)
    status, placed, fault = output_of(program, EXAMPLES / example, wsdl, url)
    assert (status, placed) == ("OPTIMAL", "mic at -32, 32 with AUDIO")
    assert fault.startswith('sensors[0] ("mic"): radius is "-1')
