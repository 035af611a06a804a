"""Changing a plan by hand: the commander says where a sensor goes, and the plan is only measured again.

No other sensor changes, so its footprint is taken from the stored plan, and only those of the edited sensors
are drawn. The ground that all of them cover is then measured as for any plan. That is quick enough to follow
a sensor that is dragged over a map. The commander has the last word: a broken rule gives a note, not an
error.
"""
