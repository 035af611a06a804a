"""What the sensors in the field report: who entered or left a footprint, and when.

Each source numbers its own detections, so a report can safely be sent again after a lost reply.
"""
