"""Every format of list becomes a Layer: rows, each with an optional geometry, and a coordinate system."""
