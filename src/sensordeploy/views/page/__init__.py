"""The page on which plans are watched: its map, its panels, its style and its scripts.

The map is SVG that is drawn here, so the page can be read without scripts and loads nothing from elsewhere. A
plan never changes, so its `drawing` is made once; `document` puts the changing history round it. The scripts
add zooming, pointing, and following the service. Plans are changed on a page of their own, in `planning`.
"""
