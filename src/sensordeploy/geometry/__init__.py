"""Shapes, coordinate systems, heights and sight, none of which knows a scenario.

Whatever is measured is first brought onto a flat map in true metres (`projection`), so that all the rest is
plane geometry on arrays. `discs` works out exact areas under discs, `scanlines` measures any footprints, and
`visibility` finds what hills and obstacles hide.
"""
