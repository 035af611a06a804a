"""The read-only page that the service shows: its map, its panels, its style and its scripts."""
