"""The grid layout: the method of the thesis, which packs square footprints into rectangular zones.

Each sensor's radius is rounded down to a power of two, and the sensor stands in the middle of the square
round its disc. Squares may neither overlap nor leave their zone. Every zone gets a sensor, and the best plan
has the most area in squares, weighted by the zones' priorities and the sensors' values. A small charge for
each sensor settles ties in favour of fewer sensors.

Packing squares is hard in general, but these sides divide one another. Whether some squares fit in a zone
then depends only on how many there are of each size, and not on where they go. So the question splits in
two, and nothing is lost by that: an integer program decides which sensors go to which zone, and a simple
layout, which cannot fail, decides where they stand. An optimum of the program is an optimal plan.

Start reading at `solve.py`, which takes these steps:

1. `classes.py` groups interchangeable sensors and zones, so that a thousand alike cost no more than one.
2. A matching reserves a sensor for each zone, or shows which zones must go without.
3. `greedy.py` makes a first plan and an upper bound.
4. `assigner.py` solves the integer program. Where that is too large, `parts.py` solves a part at a time.
5. `dealer.py` deals the sensors of each class to single zones, and `placer.py` lays them out there.
6. `coverage.py` measures the discs, and `notes.py` tells the user what the result does and does not prove.
"""
