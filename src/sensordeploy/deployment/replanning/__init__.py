"""Mending a plan when sensors are lost or added, while most of the others stay where they are.

A replan is a few ordinary deployments, called steps, in which the sensors that stay count as standing. The
first measures what the survivors cover. The next places the spare and new sensors. If moves are allowed,
quick estimates pick who might move, and a further step places each such set afresh. The goal ranks the
results, so moves are ordered only if they beat leaving the sensors in place.
"""
