"""The capped model: a mission earns in proportion to the share of its demand that is met, up to all of it.

A mission may also have a threshold below which it earns nothing, and a budget. The thesis' smd model is the
case where every threshold is 1. HiGHS solves the parts that are small enough, while the search by prices
works on all of them.
"""
