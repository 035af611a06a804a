"""Radio over a scenario's ground: what a path loses, and who reaches a base.

`path_loss` holds the equations, `profiles` reads the ground, surface and walls along a path, and `paths` ties
both to a scenario. `network` finds the links between stations that are already placed. None of it knows a
search, so planning, editing and drawing all get the same links.
"""
