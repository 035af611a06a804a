import pytest

from tests.lists import PARK, geojson


@pytest.fixture
def park(write):
    return write("park.geojson", geojson((PARK, {"name": "park", "needs": "V"})))


@pytest.fixture
def told(recwarn):
    """The warnings so far, as one text."""
    return lambda: "\n".join(str(each.message) for each in recwarn)
