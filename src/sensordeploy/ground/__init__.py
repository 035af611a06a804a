"""A scenario's ground in true metres, whatever coordinate system it was given in.

The zone map lays the zones out on a flat map, the landscape adds hills and obstacles, and the plan map adds a
finished plan's sensors. None of this knows a search, so drawing, checking and editing can use it too.
"""
