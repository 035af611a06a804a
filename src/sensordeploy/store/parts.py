"""The large parts of scenarios, such as an elevation or a town's buildings, each kept once.

A replan has the same landscape as the plan before it. So any field of a scenario whose JSON is long goes to
the table `parts`, under the SHA-256 of that text, and the scenario holds null instead. The table
`scenario_parts` says which part fills which field. No field is named here, so a new raster or list needs no
new format.
"""

import hashlib
import json
import sqlite3
from collections.abc import Mapping
from typing import NamedTuple

from sensordeploy.model.scenario import Scenario
from sensordeploy.schema.declarations import Declared, declared
from sensordeploy.schema.record_encoder import RecordEncoder

_LONG = 4096
"""The length in characters from which a field is kept apart: about one page of the file."""


class Part(NamedTuple):
    """One long field of a scenario."""

    field: str
    digest: str
    content: str


class SplitScenario(NamedTuple):
    """A scenario as JSON with null for each long field, and those fields."""

    rest: str
    parts: list[Part]


def split_scenario(scenario: Scenario) -> SplitScenario:
    """Encode a scenario for the store."""
    texts = {}
    for field in declared(Scenario).values():
        value = getattr(scenario, field.name)
        if field.is_recorded(value):
            texts[field.key] = _encoded(field, value)
    return _split(texts)


def keep(database: sqlite3.Connection, id: int, parts: list[Part]) -> None:
    """Give these parts to a deployment, and store those that no other has."""
    for field, digest, content in parts:
        if not database.execute("SELECT 1 FROM parts WHERE digest = ?", (digest,)).fetchone():
            database.execute("INSERT INTO parts VALUES (?, ?)", (digest, content))
        database.execute("INSERT INTO scenario_parts VALUES (?, ?, ?)", (id, field, digest))


def fetch(database: sqlite3.Connection, id: int) -> dict[str, str]:
    """Return the JSON of each of a deployment's parts by its field. A part that is missing is empty."""
    query = """SELECT field, ifnull(content, '') FROM scenario_parts LEFT JOIN parts USING (digest)
               WHERE deployment = ?"""
    return dict(database.execute(query, (id,)).fetchall())


def drop_unused(database: sqlite3.Connection) -> None:
    """Remove the parts whose last deployment has gone."""
    database.execute("DELETE FROM scenario_parts WHERE deployment NOT IN (SELECT id FROM deployments)")
    database.execute("DELETE FROM parts WHERE digest NOT IN (SELECT digest FROM scenario_parts)")


def split_stored_scenarios(database: sqlite3.Connection) -> None:
    """Migrate the whole scenarios of format 2, with only one in memory at a time."""
    for (id,) in database.execute("SELECT id FROM deployments").fetchall():
        (text,) = database.execute("SELECT scenario FROM deployments WHERE id = ?", (id,)).fetchone()
        try:
            rest, parts = _split({key: compact_json(value) for key, value in json.loads(text).items()})
        except (AttributeError, TypeError, ValueError):
            continue  # a damaged scenario stays as it is, and must not lock the others out
        if parts:
            database.execute("UPDATE deployments SET scenario = ? WHERE id = ?", (rest, id))
            keep(database, id, parts)


def _split(texts: Mapping[str, str]) -> SplitScenario:
    """Join the JSON of a scenario's fields into one object, with the long ones taken out as parts."""
    members = []
    parts = []
    for field, text in texts.items():
        if len(text) >= _LONG:
            parts.append(Part(field, hashlib.sha256(text.encode()).hexdigest(), text))
            text = "null"
        members.append(f"{compact_json(field)}:{text}")
    return SplitScenario("{" + ",".join(members) + "}", parts)


def _encoded(field: Declared, value: object) -> str:
    if isinstance(field.rule.type, str):
        return compact_json(value)
    encoder = RecordEncoder(compact=True)
    return f"[{','.join(encoder.texts(value))}]" if isinstance(value, tuple) else encoder.text(value)


def compact_json(value: object) -> str:
    """Write JSON as the store keeps it: without spaces, and refusing NaN."""
    return json.dumps(value, separators=(",", ":"), allow_nan=False)
