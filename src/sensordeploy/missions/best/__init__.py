"""The algorithm `best` for the sum model, which is the Generalized Assignment Problem.

It starts from the answers of the thesis' algorithms, and only ever improves on them. Small parts in whole
numbers are enumerated exactly. The rest goes to the search by prices, which also yields the bound. Where each
sensor has many unlike offers, simulated annealing runs beside it. `search.py` decides which method runs when.
"""
