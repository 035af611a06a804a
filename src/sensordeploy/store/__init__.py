"""The SQLite file that keeps deployments and detections."""
