"""Detections for tests in any folder."""

from sensordeploy.detections.detection import Detection


def seen(sequence, **more):
    usual = {"deployment": 1, "sensor": "mic", "event": "entered", "subject": "Ada"}
    return Detection(sequence=sequence, **{"time": "2026-05-04T18:30:02Z", **usual, **more})
