"""What the stand-in engine knows. `host` and `bf2` show it to the mod, and `server` changes it."""

import timeit

PLAYING, END_GAME, PRE_GAME, PAUSED, RESTART_SERVER, NOT_CONNECTED = range(1, 7)

status = NOT_CONNECTED
is_live = False  # Playing is a live round only once enough humans are in
players_needed = 2
clock = 0.0
stopwatch = timeit.default_timer  # for the timers' calls
world_size = None
internet = True
players = {}
handlers = {}
status_handlers = []
timers = []

messages = []
swallowed = []  # exceptions that the real engine would hide
offences = []  # what would crash or freeze the real server
