"""Turning a layer's rows into zones, sensors, missions, obstacles, sites or keep-out areas.

`list_file` runs the steps. `header` decides which column holds which field. `field_reader` reads each row's
fields, and `place_sources` its place. The rows are then `pending_entries`: the empty and the unfit are left
out, and the rest are converted to the `plan_system`. Last, each is built by the same constructor as an entry
given in Python, so a file can hold nothing that Python would refuse.

Columns and flags follow from the declarations of the entries' fields (`list_kinds`), so a new field is read
without new code here.
"""
