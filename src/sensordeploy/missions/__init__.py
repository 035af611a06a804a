"""Sharing sensors among missions that compete for them.

A sensor makes an offer of some utility to each mission that it can serve, and may serve only one. A mission
has a demand for utility and a priority. The model says what an allocation earns: `sum`, `smd` or `capped`.
`solve.py` turns a `Tasking` into a `Problem` of arrays, runs the algorithm that was asked for, and has the
checker verify the `Allocation`.
"""
