"""The siting layout places sensors on hills, among buildings and on permitted sites.

There a footprint has no formula, so positions cannot be improved by gradients. The layout instead draws
many candidate placements, finds which sample points of the zones each one senses, and chooses among them by
set cover. Sample points only estimate what is covered, so each plan that matters is drawn and measured
afresh, and only measured figures are reported. Where the candidates are finite and few, the faces into which
their footprints cut the zones replace the sample points, and the best plan can be proved.

`solve` is the way in. A search on sample points has four parts:

- `pool.CandidatePool` holds the sample points, the candidates, and what each candidate senses.
- `climbing.Climber` searches that pool for a goal, and improves its plan by small steps.
- `measure.Measured` is a plan with its true footprints and the ground that they cover.
- `refinement.Refinement` is the loop that steers the climb by those measurements.
"""
