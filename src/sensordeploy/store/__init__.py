"""The SQLite file that keeps deployments."""
