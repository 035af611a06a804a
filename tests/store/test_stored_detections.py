import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scripts.harness import COMMAND
from sensordeploy import Planner
from tests.detections.reports import seen

SEQUENCES = st.integers(0, 20) | st.integers(2**63 - 3, 2**63 - 1)


@settings(max_examples=40)
@given(st.lists(st.tuples(st.sampled_from("ab"), st.lists(SEQUENCES, max_size=8)), max_size=8))
def test_in_any_order_a_source_and_sequence_count_once(tmp_path_factory, reports):
    planner, expected = Planner(tmp_path_factory.mktemp("order") / "store"), {}
    for source, sequences in reports:
        before = len(expected)
        expected |= dict.fromkeys((source, each) for each in sequences)
        assert planner.report_detections(source, list(map(seen, sequences))).stored == len(expected) - before
    assert [(each.source, each.sequence) for each in planner.list_detections()] == list(expected)


def test_reports_of_the_same_batch_at_once_store_it_once(store):
    batch = [seen(n) for n in range(50)]
    with ThreadPoolExecutor(6) as threads:
        receipts = list(threads.map(lambda _: Planner(store).report_detections("game", batch), range(6)))
    assert sorted(each.stored for each in receipts) == [0, 0, 0, 0, 0, 50]


def test_removal_leaves_only_a_range_of_numbers_behind(store, monkeypatch):
    monkeypatch.setattr("sensordeploy.store.detections._REMOVED_AT_ONCE", 4)
    planner = Planner(store)
    for sequences in ([0, 1, 2], [6, 7, 8], [3, 5, 4]):
        planner.report_detections("game", [seen(n, subject="Lovelace") for n in sequences])
    assert planner.remove_detections("2027-01-01T00:00") == 9
    assert b"Lovelace" not in store.read_bytes()
    with closing(sqlite3.connect(store)) as database:
        assert database.execute("SELECT * FROM reported").fetchall() == [("game", 0, 8)]


@pytest.mark.parametrize(
    ("selection", "ids"),
    [
        ({"limit": 5}, [1, 2, 3, 4, 5]),
        ({"limit": 4, "newest": True}, [4, 5, 6, 7]),
        ({"after_id": 1}, [*range(2, 8)]),
    ],
)
def test_a_selection_runs_across_pages(store, monkeypatch, selection, ids):
    Planner(store).report_detections("game", [seen(n) for n in range(7)])
    monkeypatch.setattr("sensordeploy.schema.limits.DETECTIONS", 3)
    assert [each.id for each in Planner(store).list_detections(**selection)] == ids


def test_no_removed_name_is_legible_whatever_sqlite_defaults_to(store, monkeypatch):
    def connect(*names, real=sqlite3.connect, **options):
        database = real(*names, **options)
        database.execute("PRAGMA secure_delete = OFF")
        return database

    monkeypatch.setattr("sqlite3.connect", connect)
    planner = Planner(store)
    for first in range(0, 600, 20):
        batch = range(first, first + 20)
        planner.report_detections("game", [seen(n, subject=f"Spy{n % 4}", deployment=n % 4) for n in batch])
    for deployment in (1, 2, 0):
        assert planner.remove_detections("2027-01-01T00:00", deployment) == 150
        assert f"Spy{deployment}".encode() not in store.read_bytes()


def test_removal_on_a_full_disk_says_what_to_do(store):
    """A limit on file size fails a write just as a full disk does."""
    Planner(store).report_detections("game", [seen(n) for n in range(2000)])
    removal = [*COMMAND, "detections", "--remove-before", "2027-01-01", "--store", str(store)]
    # Under the limit Python would cache bytecode that is cut short, and fail on it in every later run.
    limited = ["sh", "-c", 'export PYTHONDONTWRITEBYTECODE=1 && ulimit -f 16 && exec "$@"', "sh", *removal]
    result = subprocess.run(limited, capture_output=True, text=True, check=False)
    assert (result.returncode, "free about 1 MB" in result.stderr) == (1, True)
    assert Planner(store).remove_detections("2027-01-01T00:00") == 2000
