"""The real service under load, signals and faults."""

import os
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, closing
from http.client import HTTPConnection

import pytest

from scripts.harness import running_service
from sensordeploy import Client, Planner, SensorDeployError
from sensordeploy.service import workers
from tests.detections.reports import seen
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


def start_call(service, body):
    """The caller goes when the connection is closed."""
    connection = HTTPConnection("127.0.0.1", service.port, timeout=120)
    connection.request("POST", service.url, body.encode(), {"Content-Type": "text/xml"})
    return closing(connection)


def test_a_solve_whose_caller_has_gone_is_stopped_and_stores_nothing(service):
    with start_call(service, compute(LONG_SOLVE)):
        (worker,) = wait_until(service.workers)
    wait_until(lambda: not is_running(worker))
    wait_until(lambda: "did not finish: its caller has closed the connection" in service.log.read_text())
    assert Client(service.url).compute_deployment(one_sensor()).id == 1


def test_a_queued_solve_whose_caller_has_gone_never_starts(service):
    with start_call(service, compute(LONG_SOLVE)), start_call(service, compute(LONG_SOLVE)):
        wait_until(lambda: len(service.workers()) == workers.RUNNING)
        with start_call(service, compute()):
            time.sleep(0.3)
        wait_until(lambda: "did not start: its caller has closed the connection" in service.log.read_text())
    assert Client(service.url).list_deployments() == []


def test_a_reader_that_shuts_down_its_sending_side_is_answered(service):
    with start_call(service, envelope()) as connection:
        connection.sock.shutdown(socket.SHUT_WR)
        assert text_of(connection.getresponse().read(), "status") == "NONE"


@pytest.mark.skipif(sys.platform != "linux", reason="it looks in /proc")
def test_a_worker_takes_its_requests_on_a_descriptor_of_their_own(service):
    Client(service.url).compute_deployment(one_sensor())
    (worker,) = service.workers()
    assert os.readlink(f"/proc/{worker}/fd/0") == os.devnull


def test_readers_go_on_while_an_outside_reader_keeps_writers_out(service, pool, tmp_path):
    first = Client(service.url).compute_deployment(one_sensor())
    with closing(sqlite3.connect(tmp_path / "service.sqlite")) as outsider:
        outsider.execute("BEGIN")
        outsider.execute("SELECT * FROM deployments").fetchone()
        solve = pool.submit(Client(service.url).compute_deployment, one_sensor("later"))
        reports = [pool.submit(Client(service.url).report_detections, "game", [seen(n)]) for n in range(2)]
        with pytest.raises(SensorDeployError, match="another program keeps it locked"):
            next(as_completed(reports)).result()  # one waits on, and the other frees its thread
        assert Client(service.url).get_current_deployment() == first
        assert not solve.done()
    assert solve.result().id == 2
    assert [each.result().stored for each in reports if not each.exception()] == [1]


def test_idle_callers_cannot_use_up_the_open_files(store):
    with running_service(store, limits="ulimit -n 100") as service, ExitStack() as idle:
        with start_call(service, envelope()) as connection:
            connection.getresponse().read()
            for _ in range(110):
                idle.enter_context(socket.create_connection(("127.0.0.1", service.port)))
            wait_until(lambda: "reached the connection limit" in service.log.read_text())
            connection.request("GET", "/health")
            assert connection.getresponse().read() == b"ok\n"
        assert "Traceback" not in service.log.read_text()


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
