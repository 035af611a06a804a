"""Elevation files, cut down to the ground that a scenario needs."""
