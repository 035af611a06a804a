"""What can be seen from where, over hills and between buildings.

The question is answered in two ways. A search asks which sample points each of many eyes sees: `landscape` is
the way in, and clears the bits of those that `shadows` (walls) and `horizons` (ground) hide. A finished plan
needs each footprint as a polygon: `outlines` draws it from `rays`. The drawing owes nothing to the sample
points, so a plan's figures do not inherit their luck.
"""
