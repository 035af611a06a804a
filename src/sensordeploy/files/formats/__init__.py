"""Reading a file of any format into a `Layer`: rows, their geometries, and a coordinate system.

`opening` is the way in. A file's first bytes decide its format, since endings are often wrong. Tables,
GeoJSON and OpenStreetMap's text formats are read here, and the rest by GDAL. GDAL follows references to other
files and reads a bad number as 0, so it is given only a checked copy of the data (`datasets`).

This package knows nothing of zones or sensors, except for what the caller describes as `Wanted`.
"""
