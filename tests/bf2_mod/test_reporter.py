"""Detections reach the service, or the log says why not."""

import re
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from sensordeploy.schema import fields
from tests.bf2_mod.mock_service import RECEIPT, fault, http, sensor
from tests.bf2_mod.play import detections, errors, evaluate, join, logged, through, walk


def sequences(reports):
    return [int(each["sequence"]) for _, batch in reports for each in batch]


def heap(mock, count):
    mock.deploy(*(sensor(f"mic-{n}", 0, 0, 20) for n in range(count)))


def test_a_detection_is_reported_once_with_all_its_fields(game, mock):
    began = datetime.now(UTC).replace(microsecond=0)
    walk(game, join(game, team=2), (100, 0), seconds=10)
    first, second = [each for _, batch in mock.reports for each in batch]
    assert began <= datetime.fromisoformat(first.pop("time")) <= datetime.now(UTC)
    assert " ".join(map("=".join, first.items())) == (
        "sequence=1 deployment=1 sensor=mic event=entered subject=Ada team=2 x=-20.00 y=0.00"
    )
    assert (second["sequence"], second["event"]) == ("2", "left")


def test_many_go_in_few_batches(game, mock):
    heap(mock, 1200)
    join(game, at=(0, 0))
    game.run(3)
    assert sequences(mock.reports) == list(range(1, 1201))
    assert 3 <= len(mock.reports) <= 5


@pytest.mark.parametrize(
    "answer",
    [b"", http(RECEIPT)[:-9], http(b"", 503), http(b"", 401), http(fault("busy"), 500), http(b"<html/>")],
    ids=["nothing", "cut off", "503", "401", "fault", "HTML"],
)
def test_what_is_not_acknowledged_is_sent_again_under_the_same_numbers(game, mock, answer):
    mock.report_answer = answer
    assert walk(game, join(game), (100, 0), seconds=20) == through("mic")
    tries, mock.report_answer = len(mock.reports), http(RECEIPT)
    game.run(60)
    assert mock.reports[tries:] == [mock.reports[tries - 1]]
    assert (sequences(mock.reports[tries:]), len(errors(game))) == ([1, 2], 1)
    assert logged(game, "detections") == ["detections are reported again"]


def test_a_full_queue_drops_the_oldest_and_the_log_counts_them(start, mock):
    heap(mock, 700)
    mock.report_answer = http(b"", 503)
    game = start("report_queue = 100")
    join(game, at=(0, 0))
    game.run(20)
    tries, mock.report_answer = len(mock.reports), http(RECEIPT)
    game.run(31)
    assert sequences(mock.reports[tries:]) == list(range(601, 701))
    counts = re.findall(r"dropped (\d+) detections", "\n".join(errors(game)))
    assert (sum(map(int, counts)), len(counts), len(detections(game))) == (600, 2, 700)


def test_a_batch_that_is_refused_does_not_hold_up_the_next(game, mock):
    mock.report_answer = http(fault("team is odd", "Client"), 500)
    ada = join(game, at=(0, 0))
    mock.report_answer = http(RECEIPT)
    walk(game, ada, (100, 0))
    assert sequences(mock.reports) == [1, 2]
    cause, loss = errors(game)
    assert ("team is odd" in cause, "dropped 1 detections" in loss) == (True, True)


def test_the_last_reports_go_out_after_the_last_player_has_left(game, mock):
    mock.report_answer = b""
    game.disconnect(join(game, at=(0, 0)))
    game.run(10)
    tries, mock.report_answer = len(mock.reports), http(RECEIPT)
    game.run(20)
    assert sequences(mock.reports[tries:]) == [1]
    assert evaluate(game, "result = len(state.timers), len(network.open_sockets)") == [0, 0]


def test_numbers_run_on_within_a_run_and_each_run_is_a_new_source(start, mock):
    for game in (start(), start()):
        for _ in range(2):
            player = join(game, at=(0, 0))
            game.run(2)
            game.disconnect(player)
    assert sequences(mock.reports) == [1, 2, 1, 2]
    first, same, second, _ = [source for source, _ in mock.reports]
    assert first == same != second


def test_reporting_can_be_switched_off(start, mock):
    game = start("report = no")
    assert (walk(game, join(game), (100, 0)), mock.reports) == (through("mic"), [])


@pytest.mark.parametrize("cause", ["password", "too old"])
def test_a_service_that_takes_no_reports_costs_one_line_and_is_seldom_asked(game, mock, cause):
    mock.report_answer, mock.is_released = http(b"", 403), cause == "too old"
    ada = join(game)
    for x in (100, -100, 100):
        assert walk(game, ada, (x, 0)) == through("mic")
    [line] = logged(game, "detections")
    assert (cause in line, errors(game)) == (True, [])
    assert len(mock.reports) + mock.refusals == 1 + mock.is_released
    mock.report_answer, mock.is_released, mock.reports = http(RECEIPT), False, []
    game.run(300)
    walk(game, ada, (-100, 0))
    assert len(sequences(mock.reports)) == 2


def subject(game, name):
    code = f"from game.sensormod.text import for_xml; result = for_xml({name!r}).decode('latin-1')"
    return etree.fromstring(b"<a>%s</a>" % evaluate(game, code).encode("latin-1")).text


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (b"</subject>&amp; ]]> %s", "</subject>&amp; ]]> %s"),
        ("Zoë 塔".encode(), "Zoë 塔"),
        ("§3Zoë".encode("latin-1"), "§3Zoë"),
        (b"a\0\x1b\r\x85\xef\xbf\xbf", "a" + 5 * "\ufffd"),
        (" \u3000\xa0".encode(), "\ufffd"),
        (b"", "\ufffd"),
        (("é" * 300).encode(), "é" * 200),
    ],
)
def test_a_name_stays_text(game, name, text):
    assert subject(game, name) == text


@given(st.binary(max_size=300) | st.text(st.characters(categories=["Z", "C"], codec="utf-8")).map(str.encode))
def test_a_name_in_any_bytes_is_one_that_the_service_accepts(game, name):
    assert fields.name("subject", subject(game, name))
