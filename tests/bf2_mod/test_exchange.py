"""A service that misbehaves costs one line in the log, and the last good sensors stay."""

import socket

import pytest

from sensordeploy.cli import mod_installer
from tests.bf2_mod.mock_service import fault, http, result, sensor
from tests.bf2_mod.play import errors, evaluate, join, through, walk

OTHER = result("OPTIMAL", 2, sensor("first", 50, 0, 5), sensor("second", 70, 0, 5))
NO_LENGTH = b"HTTP/1.0 200 OK\r\n\r\n"

BAD_ANSWERS = {
    "nothing": (b"", "cut off"),
    "cut off in the head": (b"HTTP/1.0 200 OK\r\nContent-", "cut off"),
    "cut off in the body": (http(OTHER)[:-200], "cut off"),
    "cut off, with no length": (NO_LENGTH + OTHER[:-200], "cut off"),
    "fault": (http(fault("disk\nfull &amp; more"), 500), r'the fault "disk\x0afull & more"'),
    "401": (http(b"", 401), "SENSORDEPLOY_READ_PASSWORD"),
    "404": (http(b"<html>", 404), "HTTP 404"),
    "500 in plain text": (http(b"Internal Server Error", 500), "HTTP 500"),
    "500 in HTML": (http(b"<html><body>Oops</body></html>", 500), "HTTP 500"),
    "500 with a deployment": (http(OTHER, 500), "HTTP 500"),
    "HTML": (http(b"<!DOCTYPE html><html><body>Sign in</body></html>"), "not SOAP"),
    "JSON": (http(b'{"status": "OPTIMAL"}'), "not SOAP"),
    "crossed tags": (http(OTHER.replace(b"</t:x>", b"</t:y>")), "not SOAP"),
    "endless nesting": (http(b"<Envelope>" * 1000), "not SOAP"),
    "another protocol": (b"SSH-2.0-OpenSSH\r\n", "not HTTP"),
    "endless head": (b"HTTP/1.0 200 OK\r\n" + b"X: y\r\n" * 9000, "not HTTP"),
    "oversized by its head": (b"HTTP/1.0 200 OK\r\nContent-Length: 99999999999\r\n\r\n", "too large"),
    "oversized by its body": (NO_LENGTH + OTHER + b" " * 200_000, "too large"),
    "no plan": (http(result("INFEASIBLE")), 'the status "INFEASIBLE"'),
    "markup for an id": (http(result("OPTIMAL", "&lt;a&gt;")), "no deployment id"),
    "NaN": (http(result("OPTIMAL", 2, sensor("odd", "NaN", 0, 5))), 'sensor "odd"'),
    "no radius": (http(result("OPTIMAL", 2, sensor("odd", 0, 0, ""))), 'sensor "odd"'),
}


def assert_unharmed(game, player, cause):
    game.send(player, [(100, 0)], 100)
    game.run(3, patience=0)
    assert [message.text for message in game.take_messages()] == through("mic")
    [line] = errors(game)
    assert cause in line
    assert evaluate(game, "result = len(network.opened)") > 3, "the mod should have kept trying"
    assert evaluate(game, "result = len(network.open_sockets)") <= 2  # a question and a report


@pytest.mark.parametrize(("answer", "cause"), BAD_ANSWERS.values(), ids=BAD_ANSWERS)
def test_a_bad_answer(start, mock, answer, cause):
    game = start("reply_megabytes = 0.1")
    ada = join(game)
    mock.answer = answer
    game.run(30)
    assert_unharmed(game, ada, cause)


@pytest.mark.parametrize("answer", [b"", http(OTHER)[:-200]], ids=["silent", "stalled in mid-reply"])
def test_a_slow_service(start, mock, answer):
    game = start("timeout_seconds = 2")
    ada = join(game)
    mock.answer, mock.hold = answer, True
    game.run(30, patience=0.001)
    assert_unharmed(game, ada, "too slow")


def test_a_service_that_goes_down(game, mock):
    ada = join(game)
    mock.shutdown()
    mock.server_close()
    with socket.socket() as keeper:  # so that nothing else takes the port
        keeper.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        keeper.bind(mock.server_address)
        game.run(30)
        assert_unharmed(game, ada, "cannot connect (ECONNREFUSED)")


@pytest.mark.parametrize("windows", [False, True])
def test_a_service_that_was_never_up(start, mod, windows):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        mod_installer.install(mod, f"http://127.0.0.1:{deaf.getsockname()[1]}/")
        game = start(windows=windows)
        assert walk(game, join(game), (100, 0), seconds=30) == []
    [line] = errors(game)
    assert "is the service running?" in line


def test_a_long_reply_may_outlast_the_timeout_while_it_flows(start, mock):
    mock.deploy(*(sensor(f"far-{n}", n % 900, 500, 1) for n in range(12_000)), sensor("mic", 0, 0, 20))
    game = start("timeout_seconds = 1")
    ada = join(game)
    assert evaluate(game, "result = len(network.open_sockets)") == 1
    game.run(5)
    assert (walk(game, ada, (100, 0)), errors(game)) == (through("mic"), [])


def test_a_reply_without_a_length_ends_with_its_connection(game, mock):
    mock.answer = NO_LENGTH + OTHER
    assert walk(game, join(game), (100, 0)) == through("first") + through("second")
