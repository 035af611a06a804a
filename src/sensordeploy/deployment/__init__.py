"""Where sensors go: scenarios in, checked deployments out.

`solve.deploy` is the way in. It chooses one of three layouts (`grid`, `cover` or `siting`), runs that
layout's search, and puts the resulting `Solution` in the caller's names and coordinates. The `checker`, which
shares no arithmetic with the searches, then measures the plan again, so that a wrong plan is an error and
never an answer. `replanning` mends a stored plan by means of ordinary deployments.

The loose modules hold what the layouts share: the fields that each honours, the matching of sensors to zones,
the bounds by counting, the verdict and the notes.
"""
