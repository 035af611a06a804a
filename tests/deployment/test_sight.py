"""Which names need a clear line."""

import pytest

from sensordeploy import Obstacle, Scenario, Sensor, Zone
from sensordeploy.deployment.solve import deploy
from sensordeploy.model.sight import needs_sight, unknown_sight_names
from sensordeploy.schema.records import build, to_record
from tests.landscapes import box


def halved_yard(name, **more):
    wall = Obstacle("LINESTRING (20 -5, 20 25)")
    return Scenario(
        [Zone(name, outline=box(0, 0, 40, 20))], [Sensor(name, 90, x=5, y=10)], obstacles=[wall], **more
    )


@pytest.mark.parametrize("name", ["cctv", "Radar", "THERMAL_CAMERA", "IR-CAM", "webcam", "cameras", "PTZ2"])
def test_optical_and_radar_names_are_blocked(name):
    plan = deploy(halved_yard(name))
    assert plan.covered_area / plan.zone_area == pytest.approx(0.5, abs=1e-3)
    assert not any("--line-of-sight" in note for note in plan.notes)


@pytest.mark.parametrize("name", ["SEISMIC", "FIRE", "AIR_QUALITY", "INFRASOUND", "FIBRE-OPTIC", "AUDIO"])
def test_other_names_pass_with_a_note_for_all_but_audio(name):
    plan = deploy(halved_yard(name))
    assert plan.covered_area == pytest.approx(plan.zone_area)
    assert any(f"--line-of-sight {name}" in note for note in plan.notes) == (name != "AUDIO")


def test_a_given_list_means_just_its_names_also_once_it_is_stored():
    scenario = build(Scenario, to_record(halved_yard("THERMAL", line_of_sight="INFRARED/VIDEO")))
    assert needs_sight(scenario, "VIDEO")
    assert not needs_sight(scenario, "THERMAL")
    assert not needs_sight(scenario, "VIDEO_CAMERA")
    assert not list(unknown_sight_names(scenario))


def test_the_default_is_a_sequence_of_names():
    assert {"INFRARED", "THERMAL", "VIDEO"} <= set(halved_yard("VIDEO").line_of_sight)


def test_a_misspelt_name_is_told_with_the_nearest():
    notes = deploy(halved_yard("RADAR", line_of_sight="RADRA")).notes
    assert any('names "RADRA"' in note and 'meant "RADAR"' in note for note in notes)
