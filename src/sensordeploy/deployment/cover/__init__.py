"""The cover layout: discs of any radius, anywhere in polygons, and free to overlap.

The area that discs cover changes smoothly as they move, and `geometry.discs` gives it exactly, with its
gradient. So sensors can slide uphill to a local optimum. An iterated local search then leaves that optimum,
by moving a few sensors to holes or shaking them, and lets them slide again. Each goal is an objective for
that one search: a concave function of the square metres covered in each region.

The search works on rough regions, whose outlines are simplified and merged, because those are quick to
measure. Its result is finished and measured on the zones' exact outlines, so no figure of a plan is an
estimate. The search proves nothing by itself: a plan is called optimal only when it meets a bound.

Start reading at `solve.py`. The other modules are:

- The data: `problem`, `placement`, `regions`, `objectives`, `context`, `scored_placement`.
- The rule that every zone gets a sensor: `dedication`, `membership`.
- First placements: `starts`, `greedy`, `candidates`, `lattice`, `scattering`, `blind`, `sampling`.
- Improvement: `search`, `perturbations`, `ascent`, `lbfgs`.
- The goals: `most_area`, `cheapest`, `fairest`, `targets_first`, `bundles`.
- The result: `finishing`, `pruning`, `switching`, `verdict`, `area_bound`, `cost_bound`.
"""
