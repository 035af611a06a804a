import re

import pytest

from sensordeploy.files.orlib import parse_orlib, read_orlib
from sensordeploy.missions.tasking import Offer
from sensordeploy.schema.errors import InputError

ONE = " 2 3\n 11 12 13\n 21 22 23\n 1 2 3\n 4 5 6\n 7 8\n"
OTHER = "1 1\n9\n2\n3\n"
TWO = f"2\n{ONE}{OTHER}"


def test_rows_are_missions_and_profits_come_before_weights():
    [tasking] = parse_orlib(ONE)
    assert [(each.id, each.demand) for each in tasking.missions] == [("0", 7), ("1", 8)]
    assert [each.id for each in tasking.sensors] == ["0", "1", "2"]
    assert len(tasking.offers) == 6
    assert Offer(sensor="2", mission="1", utility=6, profit=23) in tasking.offers


@pytest.mark.parametrize("gap", [None, " ", "\n", "\t\r\n\r\n"])
def test_a_count_may_lead_however_the_lines_are_broken(gap):
    def read(text):
        return parse_orlib(gap.join(text.split()) if gap else text)

    assert read(TWO) == read(ONE) + read(OTHER) == parse_orlib(ONE) + parse_orlib(OTHER)
    assert read(f"1\n{ONE}") == read(ONE)


@pytest.mark.parametrize("text", [ONE, TWO])
def test_a_file_cut_off_anywhere_is_refused(text):
    for number in list(re.finditer(r"\d+", text))[:-1]:
        with pytest.raises(InputError, match="cut off"):
            parse_orlib(text[: number.end()])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" \n", "the file is empty"),
        (TWO[:-2], "problem 2 of 2: the file is cut off in the capacities"),
        (ONE + OTHER, "found 5 numbers more after problem 1"),
        (ONE.replace("22", "2O"), 'line 3: found "2O"'),
        (ONE.replace("22", "nan"), 'line 3: found "nan"'),
        (ONE.replace(" 5", " -5"), "mission 1, sensor 1: utility is -5"),
        (ONE.replace("8", "0"), "capacity of mission 1: demand is 0"),
        ("0 3\n", "the number of missions"),
        ("50000 200000\n1", "offers are too many"),
    ],
)
def test_bad_files_name_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_orlib(text)


def test_a_file_saved_on_windows_reads_the_same(write):
    assert read_orlib(write("gap.txt", TWO.replace("\n", "\r\n").encode("utf-16"))) == parse_orlib(TWO)
