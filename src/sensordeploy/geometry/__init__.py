"""Shapes and ground: coordinate systems, outlines, footprints, elevation and sight."""
