"""Who walks where to put a plan's sensors in place, so that the last team is back soonest.

`country.py` says what a straight step costs: its time by Tobler's hiking function, or nothing finite if it
crosses a barrier or a cliff. `network.py` joins a lattice, the barriers' corners and the paths by such steps,
and Dijkstra's algorithm finds the time between every two stops. `tours.py` shares the stops among the teams
and orders them. Only the legs that the tours use are then traced and straightened, and the checker walks each
finished route again.
"""
