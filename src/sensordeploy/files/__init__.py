"""Reading users' files into scenarios and taskings, and writing results as files.

Reading has two stages. `formats` turns a file of any format into one form, a `Layer` of rows. `lists` turns a
layer into zones, sensors or other entries, in the plan's coordinate system. So a rule about headings, units
or coordinates is written once, and holds for every format. `scenarios` and `taskings` join the entries of
several files with the flags, and `elevation` adds the terrain.

Nothing is guessed silently: an assumption that changes the answer is an `InputWarning`, and a file that could
mean two things is an `InputError`.

`plans`, `allocations` and `detections` write results.
"""
