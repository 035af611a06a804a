"""Elevation files, cut down to the terrain that a scenario needs.

`reading` is the way in. A raster may cover a country, so each file is opened as a `tile` whose cells are read
only on demand. `extent` works out what is needed: the zones, and the places from which they may be sensed.
`placing` checks that the tiles hold the zones, and `mosaic` joins them into one grid.

Resampling lowers ridges, and ridges decide what a sensor sees. So the tiles' own cells and system are kept
wherever they can be, and the user is warned where they cannot.
"""
