from dataclasses import replace

import pytest

from sensordeploy.deployment.cover import fairest, search
from sensordeploy.deployment.cover.parameters import SEARCH


@pytest.fixture
def impatient(monkeypatch):
    """Searches end by themselves, and soon, so that no result depends on the clock."""
    brief = replace(SEARCH, restarts=1, patience=4, most_starts=4, fair_rounds=2, fair_steps=4)
    for module in fairest, search:
        monkeypatch.setattr(module, "SEARCH", brief)
