"""The real service under load, signals and faults."""

import os
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor, as_completed

import pytest

from scripts.harness import running_service
from sensordeploy import Client, Planner
from sensordeploy.service import workers
from tests.scenarios import one_sensor
from tests.soap.envelopes import LONG_SOLVE, compute, envelope, fault_of, post, text_of


def wait_until(condition):
    for _ in range(1200):
        if found := condition():
            return found
        time.sleep(0.05)
    pytest.fail("it never happened")


def is_running(process):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(process)], capture_output=True, check=False).stdout
    return state.strip()[:1] not in (b"", b"Z")


@pytest.fixture
def pool(service):
    with ThreadPoolExecutor(8) as pool:
        yield pool
        service.process.kill()  # or calls under way would be waited for


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_in_mid_solve_stops_it_cleanly(service, pool, tmp_path, number):
    before = Client(service.url).compute_deployment(one_sensor())
    solve = pool.submit(post, service.url, compute(LONG_SOLVE))
    time.sleep(1.5)
    (worker,) = service.workers()
    service.process.send_signal(number)
    assert service.process.wait(60) == 0
    assert "the service is stopping" in fault_of(solve.result().content)[1]
    assert not is_running(worker)
    assert "Traceback" not in service.log.read_text()
    assert Planner(tmp_path / "service.sqlite").get_current_deployment() == before


def test_a_killed_service_leaves_no_solver_behind(service, pool):
    pool.submit(post, service.url, compute(LONG_SOLVE))
    (worker,) = wait_until(service.workers)
    service.process.kill()
    assert wait_until(lambda: not is_running(worker))


def test_a_solver_that_dies_costs_one_call(service, pool):
    solve = pool.submit(post, service.url, compute(LONG_SOLVE))
    os.kill(wait_until(service.workers)[0], signal.SIGKILL)
    assert fault_of(solve.result().content) == (
        "Server",
        "the solve did not finish: the solver's process died",
    )
    assert text_of(post(service.url, compute()).content, "status") == "OPTIMAL"


def test_solves_beyond_the_queue_are_busy_and_readers_still_get_through(service, pool):
    solves = [pool.submit(post, service.url, compute(LONG_SOLVE)) for _ in range(7)]
    assert len(solves) == workers.RUNNING + workers.QUEUED + 1
    code, text = fault_of(next(as_completed(solves)).result().content)
    assert (code, text) == (
        "Server.Busy",
        "the service is busy: 2 solves are running and 4 are waiting; try again shortly",
    )
    assert text_of(post(service.url, envelope()).content, "status") == "NONE"
    assert sum(solve.done() for solve in solves) == 1


def test_two_services_and_the_library_share_one_store(service, pool, tmp_path):
    with running_service(tmp_path / "service.sqlite") as second:
        writers = [lambda: Client(service.url), lambda: Client(second.url)]
        writers.append(lambda: Planner(tmp_path / "service.sqlite"))
        stored = list(pool.map(lambda n: writers[n % 3]().compute_deployment(one_sensor(f"s{n}")), range(12)))
        assert sorted(each.id for each in stored) == list(range(1, 13))
        for writer in writers:
            reader = writer()
            assert [reader.get_deployment(each.id) for each in stored] == stored
            assert reader.get_current_deployment().id == 12


def test_an_address_that_others_can_reach_needs_a_password(sensordeploy, monkeypatch):
    monkeypatch.setattr("socket.create_server", lambda *_, **__: pytest.fail("it tried to listen"))
    result = sensordeploy("serve", "--host", "0.0.0.0")
    assert result.exit_code == 2
    assert "set SENSORDEPLOY_PASSWORD first" in result.stderr


def test_a_port_in_use_is_one_line(sensordeploy, service):
    result = sensordeploy("serve", "--port", service.port)
    assert (result.exit_code, result.stderr.count("\n")) == (1, 1)
    assert "Address already in use" in result.stderr
