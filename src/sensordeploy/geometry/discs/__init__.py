"""The exact area that discs cover in polygons, and its gradient by the discs' centres.

Discs are never turned into polygons or pixels. The covered ground is bounded by arcs of discs and by
stretches of the polygons' edges, and an integral round that boundary gives its area in closed form. A point
may need several discs, or discs with certain capabilities; that only changes which arcs are boundary.

Start reading at `areas.py`. `regions.py` and `requirements.py` hold the question. `contacts.py` finds what
may touch what, with `touching.py` and `neighbours.py`. `arcs.py` and `edges.py` find the two kinds of
boundary. `covered.py` measures a finished plan in one call.

A *ring* in this package is the rim of one disc, as seen by one kind of region.
"""
