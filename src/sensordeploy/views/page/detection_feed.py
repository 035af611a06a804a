"""The newest detections, as the JSON that the page's script asks for."""

import json
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from sensordeploy.detections.detection import StoredDetection
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.records import to_record

if TYPE_CHECKING:
    from sensordeploy.views.page.drawing import PlanDrawing


def detection_feed(detections: Sequence[StoredDetection], drawing: "PlanDrawing") -> bytes:
    """Write the detections as JSON, with where to show each one.

    Each gains `mark`, the number of its sensor on the map, and `at`, its own place there. Either may be null.
    """
    records = [
        to_record(detection)
        | {"mark": drawing.numbers.get(detection.sensor), "at": _place(detection, drawing)}
        for detection in detections
    ]
    return json.dumps({"detections": records}).encode()


def _place(detection: StoredDetection, drawing: "PlanDrawing") -> list[int] | None:
    with suppress(InputError):  # a reporter may give what is no place in the plan's system
        if detection.x is not None:
            (place,) = drawing.frame.places([(detection.x, detection.y)])
            return place
    return None
