import pytest

from sensordeploy.schema.fields import capabilities


@pytest.mark.parametrize(
    "typed", ["VIDEO.", "video!", "Video ?", "VIDEO:", "VIDEO…", "VIDEO。", "v.", "V/VIDEO."]
)
def test_closing_punctuation_is_no_part_of_a_capability(typed):
    assert capabilities("needs", typed) == ("VIDEO",)


def test_each_capability_of_a_list_loses_its_punctuation():
    assert capabilities("needs", ["audio., video.", "I."]) == ("AUDIO", "INFRARED", "VIDEO")


@pytest.mark.parametrize("typed", ["PM2.5", "IR (THERMAL)", "802.11", "X-RAY"])
def test_punctuation_within_a_capability_stays(typed):
    assert capabilities("needs", typed) == (typed,)
