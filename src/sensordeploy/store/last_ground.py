"""The ground of the scenario that was last stored or read, kept as it was parsed.

Edits and replans come one after another on the same hills and buildings, and parsing those again would take
longer than an edit does.
"""

import threading

from sensordeploy.model.borrowed_ground import GROUND_FIELDS
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema.records import Record, build, to_record


class LastGround(threading.local):
    """Builds scenarios from their records, with any ground that is unchanged taken from the last one."""

    def __init__(self) -> None:
        self._parsed: Record = {}

    def keep(self, scenario: Scenario) -> None:
        """Remember the scenario's ground."""
        self._parsed = {field: value for field in GROUND_FIELDS if (value := getattr(scenario, field))}

    def scenario(self, record: Record) -> Scenario:
        """Return the scenario that a stored record holds, and remember its ground."""
        unchanged = {
            field: value for field, value in self._parsed.items() if record.get(field) == _recorded(value)
        }
        scenario = build(Scenario, record | unchanged)
        self.keep(scenario)
        return scenario


def _recorded(value: object) -> Record | list[Record]:
    return list(map(to_record, value)) if isinstance(value, tuple) else to_record(value)
