"""The newest detections, as the JSON that the page's script asks for."""

import json
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from sensordeploy.detections.detection import StoredDetection
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.records import to_record

if TYPE_CHECKING:
    from sensordeploy.views.page.drawing import Drawing


def detection_feed(detections: Sequence[StoredDetection], drawing: "Drawing") -> bytes:
    """Each gains `mark`, the number of its sensor on the map, and `at`, its own place there, or null."""
    records = [
        to_record(each) | {"mark": drawing.numbers.get(each.sensor), "at": _place(each, drawing)}
        for each in detections
    ]
    return json.dumps({"detections": records}).encode()


def _place(detection: StoredDetection, drawing: "Drawing") -> list[int] | None:
    with suppress(InputError):  # a reporter may give what is no place in the plan's system
        if detection.x is not None:
            return drawing.frame.places([(detection.x, detection.y)])[0]
    return None
