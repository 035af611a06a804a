"""Turns the service's current deployment into live sensors in Battlefield 2.

Written for Python 2.3, on the game's only thread: nothing here may block, and long work is done a share at a
time. `hooks` is the place to start reading.
"""
