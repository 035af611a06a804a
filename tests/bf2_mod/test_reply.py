"""The reply reads the same however it is spelt, and however the network cuts it up."""

import re

import pytest

from tests.bf2_mod.mock_service import element, result, sensor
from tests.bf2_mod.play import evaluate

NAME = "a<b & 'é' 塔 🛰"
PLAIN = result(
    "FEASIBLE",
    7,
    element("notes", "id &lt;id&gt;9&lt;/id&gt;"),
    element("zones", element("id", "bridge") + element("outline", "POLYGON ((" + "0 0, " * 4000 + "0 0))")),
    sensor(NAME, -1.5, "2e1", 4, ["AUDIO", "VIDEO"]),
    sensor("spare", 0, 0, 1, assigned="false"),
    sensor("last", 1, 2, 3, assigned="1", footprint="POLYGON ((" + "1 2, 3 4, " * 2000 + "5 0, 1 2))"),
).decode()

SPELLINGS = {
    "plain": PLAIN,
    "default namespace": PLAIN.replace("xmlns:t", "xmlns").replace("<t:", "<").replace("</t:", "</"),
    "indented": re.sub("(</[^>]*>)", "\\1\r\n  ", PLAIN).replace(">true<", "> true\n<"),
    "attributes": PLAIN.replace("<t:x>", "<t:x a='>' b=\"/\" >"),
    "comments": PLAIN.replace("last", "la<!-- it's > 1 -->st"),
    "empty elements": PLAIN.replace("<t:notes>", '<t:crs xsi:nil="true"/><t:notes>'),
    "decimal references": PLAIN.encode("ascii", "xmlcharrefreplace").decode(),
    "hexadecimal references": re.sub("[^\0-~]", lambda wide: f"&#x{ord(wide[0]):X};", PLAIN),
}

READ = """
from game.sensormod.reply import Reply
data, result = %r, []
for size in (1, 7, 1000, len(data)):
    reply = Reply()
    for start in range(0, len(data), size):
        reply.feed(data[start : start + size])
    reply.finish()
    list(reply.footprints[1].load())
    result.append([reply.status, reply.id, reply.crs or None, reply.sensors, reply.footprints[1].box])
"""


@pytest.mark.parametrize("text", SPELLINGS.values(), ids=SPELLINGS)
def test_every_spelling_gives_the_assigned_sensors(game, text):
    sensors = [[-1.5, 20, 4, NAME, "AUDIO, VIDEO"], [1, 2, 3, "last", "AUDIO"]]
    assert evaluate(game, READ % text.encode()) == [["FEASIBLE", "7", None, sensors, [1, 0, 5, 4]]] * 4
