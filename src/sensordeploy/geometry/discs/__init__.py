"""The exact area that discs cover in polygons, and its gradient."""
