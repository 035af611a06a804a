import csv
import json
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path
from statistics import fmean

import pytest

from scripts.harness import COMMAND
from sensordeploy.missions.experiment import cluster
from sensordeploy.missions.tasking import ALGORITHMS

SMALL = ("experiment", "--sensors", "60", "--missions", "4,8", "--runs", "2", "--time-limit", "60")


def results(folder="experiment"):
    """Without the times, which never repeat."""
    rows = csv.DictReader(Path(folder, "results.csv").read_text().splitlines())
    return [row | {"seconds": None} for row in rows]


def test_it_writes_every_run_and_a_plot_for_each_number_of_sensors(sensordeploy):
    result = sensordeploy("experiment", "--quick", "--missions", "5", "--jobs", 1, "--json")
    rows = results()
    assert [row["algorithm"] for row in rows] == list(ALGORITHMS) * 6
    for row in rows:
        assert float(row["percentOfLp"]) == pytest.approx(100 * float(row["profit"]) / float(row["lpBound"]))
        assert 0 <= float(row["percentOfLp"]) <= 100 + 1e-6
    assert {row["algorithm"] for row in rows if row["messages"]} == {"proposals"}
    first = json.loads(result.stdout)[0]
    assert first["percentOfLp"] == pytest.approx(
        fmean(float(rows[at]["percentOfLp"]) for at in (0, len(ALGORITHMS)))
    )
    for sensors in (200, 500, 1000):
        assert Path(f"experiment/experiment-{sensors}.png").read_bytes().startswith(b"\x89PNG")
    assert "6 of 6 runs done" in result.stderr


def test_only_the_seed_and_the_parameters_change_the_results(sensordeploy):
    for folder, options in {"one": "--jobs 1", "two": "--jobs 2", "seed": "--jobs 1 --seed 1"}.items():
        assert "ordered-greedy" in sensordeploy(*SMALL, "--output", folder, *options.split()).stdout
    assert results("one") == results("two") != results("seed")
    assert "Resuming" not in sensordeploy(*SMALL, "--output", "one", "--jobs", 1, "--side", 300).stderr
    assert results("one") != results("two")


@pytest.mark.skipif(os.name != "posix", reason="sends Ctrl-C to a process group")
def test_ctrl_c_keeps_the_finished_runs_and_the_same_command_resumes(sensordeploy):
    sweep = (
        "experiment",
        "--sensors",
        "20,2000",
        "--missions",
        "200",
        "--runs",
        "2",
        "--algorithms",
        "ilp",
        "--time-limit",
        "600",
    )
    with subprocess.Popen(
        [*COMMAND, *sweep, "--jobs", "2"],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
    ) as process:
        try:
            assert [process.stderr.readline() for _ in range(2)][-1] == "2 of 4 runs done\n"
            os.killpg(process.pid, signal.SIGINT)
            said = process.communicate(timeout=60)[1]  # ends only when the workers, too, let go of the pipe
        finally:
            process.kill()
    assert said == "Error: interrupted with 2 of 4 runs kept in experiment; the same command resumes\n"
    resumed = sensordeploy(*sweep, "--sensors", "20,21", "--jobs", 1)
    assert resumed.stderr.splitlines()[:2] == ["Resuming: 2 of 4 runs already done.", "3 of 4 runs done"]
    assert len(results()) == 4


def local_cluster(workers):
    distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    )


def test_a_cluster_gives_the_same_results(sensordeploy):
    with local_cluster(2) as running:
        assert sensordeploy(*SMALL, "--scheduler", running.scheduler_address).exit_code == 0
        assert sum(worker.state.executed_count for worker in running.workers.values()) == 4
    sensordeploy(*SMALL, "--jobs", 1, "--output", "here")
    assert results() == results("here")


def test_a_cluster_that_cannot_work_is_named(sensordeploy, monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE_SECONDS", 1)
    with local_cluster(0) as running, socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        empty = sensordeploy(*SMALL, "--scheduler", running.scheduler_address)
        absent = sensordeploy(*SMALL, "--scheduler", f"127.0.0.1:{closed.getsockname()[1]}")
    assert (empty.exit_code, absent.exit_code) == (1, 1)
    assert "has no workers" in empty.stderr
    assert "no Dask scheduler answers" in absent.stderr


def test_without_dask_the_extra_is_named(sensordeploy, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = sensordeploy(*SMALL, "--scheduler", "127.0.0.1:0")
    assert (result.exit_code, "cluster extra" in result.stderr) == (1, True)


def test_a_folder_that_cannot_be_written_fails_before_any_run(sensordeploy, write):
    result = sensordeploy(*SMALL, "--output", write("file", "") / "inside")
    assert (result.exit_code, result.stderr.startswith("Error: cannot write")) == (1, True)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--sensors 200,many", 'sensors is "many"'),
        ("--runs 0", "runs is"),
        ("--runs 100000", "runs are too many"),
        ("--algorithms best,simplex", 'algorithms is "simplex"'),
        ("--mean-demand nan", "mean-demand is"),
        ("--time-limit -1", "timeLimit is"),
    ],
)
def test_bad_options_are_named_and_nothing_is_written(sensordeploy, options, cause):
    result = sensordeploy("experiment", *options.split())
    assert (result.exit_code, Path("experiment").exists()) == (2, False)
    assert cause in result.stderr
