"""Turns the service's current deployment into live sensors in Battlefield 2.

The `feed` polls the service, `placing` builds a `field` of sensors from its reply, and the `watch` follows
the players across that field. Each crossing goes to the `log`, the `chat` and the `reporter`. `hooks` ties
these to the engine, and is the place to start reading.

It is written for Python 2.3, which has no conditional expression: `a and b or c` stands for one. It runs on
the game's only thread, so nothing here may block, and long work is done a share at a time.
"""
