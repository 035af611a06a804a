import json
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sensordeploy import InputError, Scenario, Sensor
from sensordeploy.files.scenarios import read_scenario as read
from sensordeploy.model.scenario import sensor_ids, zone_ids
from tests.scenarios import box

ZONE = {"id": "pont é", "needs": ["A"], "xMin": 0, "yMin": 0, "xMax": 64, "yMax": 64}
SENSOR = {"id": "mic", "capabilities": "A", "radius": 32}
RECORD = {"zones": [ZONE], "sensors": [SENSOR]}
SCENARIO = Scenario([box("A", id="pont é")], [Sensor("A", 32, id="mic")])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_json_in_any_unicode(write, encoding):
    assert read(write("a.json", json.dumps(RECORD, ensure_ascii=False).encode(encoding))) == SCENARIO


def test_named_entries_count_once_and_unnamed_ones_are_numbered_across_files(write):
    spare, field = {"capabilities": "V", "radius": 8}, ZONE | {"id": None}
    one = write("a.json", {"zones": [field, ZONE], "sensors": [spare, SENSOR]})
    other = write(
        "b.json", {"zones": [ZONE, field], "sensors": [SENSOR | {"capabilities": ["audio"]}, spare]}
    )
    scenario = read(one, other)
    assert zone_ids(scenario) == ["0", "pont é", "2"]
    assert sensor_ids(scenario) == ["0", "mic", "2"]


def test_one_id_with_two_meanings_names_both_files(write):
    other = write("b.json", {"sensors": [SENSOR | {"radius": 16}]})
    with pytest.raises(InputError, match=r'b\.json: sensor "mic" differs from the one in .*a\.json'):
        read(write("a.json", RECORD), other)


def test_a_flag_settles_options_that_differ(write):
    files = write("a.json", RECORD | {"timeLimit": 1}), write("b.json", RECORD | {"timeLimit": 2})
    with pytest.raises(InputError, match="settle it with --time-limit"):
        read(*files)
    assert read(*files, time_limit="3").time_limit == 3


def test_a_flat_map_does_not_join_the_globe(write):
    with pytest.raises(InputError, match=r'crs is absent in .* but "EPSG:4326"'):
        read(write("a.json", RECORD), write("b.json", RECORD | {"crs": "EPSG:4326"}))


def test_needs_serve_only_zones_that_name_none(write):
    table = write("z.csv", "needs,xMin,yMin,xMax,yMax\nA,0,0,8,8\n,8,0,16,8\n")
    zones = read(zones=[table, write("z.json", [ZONE | {"needs": None}])], needs="V").zones
    assert sorted(zone.needs for zone in zones) == [("AUDIO",), ("VIDEO",), ("VIDEO",)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ('{"zones": [,]}', "line 1, column 12: not valid JSON"),
        ("[]", "expected an object"),
        ('{"seed": 1, "seed": 2}', '"seed" is given twice'),
        ("[" * 100_000, "nested too deeply"),
        ("9" * 5000, "too many digits"),
        (RECORD | {"timelimit": 1}, 'did you mean "timeLimit"?'),
        (
            RECORD | {"sensors": [SENSOR | {"raduis": 1}]},
            'sensors[0] ("mic"): unknown field "raduis"; did you',
        ),
        (RECORD | {"sensors": [SENSOR | {"radius": float("nan")}]}, "radius is"),
        (RECORD | {"sensors": [SENSOR, SENSOR]}, 'id "mic" is used twice'),
        (RECORD | {"zones": {}}, "expected a list"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_json_names_the_file_and_the_cause(write, content, message):
    with pytest.raises(InputError, match=r"a\.json: ") as refusal:
        read(write("a.json", content))
    assert message in str(refusal.value)


def test_files_that_cannot_be_taken(write, tmp_path):
    with (tmp_path / "large.json").open("wb") as file:
        file.truncate(64 * 2**20 + 1)
    for path, message in {
        tmp_path / "absent.json": "cannot be read: No such file",
        tmp_path: "cannot be read",
        tmp_path / "large.json": "the limit is 64 MB",
        write("s.csv", "radius\n1"): "expected it after --zones or --sensors",
    }.items():
        with pytest.raises(InputError, match=message):
            read(path)


ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=4,
)


def spoilt(record, *optional):
    return st.dictionaries(st.sampled_from([*record, *optional]), ANY_JSON, max_size=1).map(record.__or__)


@given(
    spoilt(ZONE, "outline", "priority"),
    spoilt(SENSOR, "count", "value", "x"),
    spoilt({}, "zones", "layout", "timeLimit", "partial", "crs", "seed", "dryRun"),
)
def test_any_value_in_any_field_is_taken_or_refused(write, zone, sensor, options):
    path = write("any.json", {"zones": [zone], "sensors": [sensor]} | options)
    with suppress(InputError):
        assert all(0 < each.radius <= 1e8 for each in read(path).sensors)
