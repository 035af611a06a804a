"""Choosing among candidate sensors so as to cover sample points.

A candidate is only a set of points, a kind and a position, so this package knows no geometry but distances.
The points are packed 64 to a word, which makes the gain of a candidate a count of bits.

`search` runs four stages. `bounds` counts what no plan can beat. `starts` makes a first plan by greedy
choice. `local_search` improves it. Where the candidates are all there is, `proof` lets HiGHS prove the plan
best, or find a better one. Every stage keeps stock, budget and spacing, and a plan replaces another only if
the goal ranks it higher, so the search may be stopped at any time.
"""
