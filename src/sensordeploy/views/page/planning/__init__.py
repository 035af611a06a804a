"""The page on which a commander draws zones, plans them, and moves sensors by hand.

Its scripts are modules that the browser loads as they stand, beginning with `main.js`. They hold the work,
and change the store only by calling the SOAP operations. They draw what can be reshaped: zones, obstacles,
sites and keep-out areas. Whatever has to be measured is drawn in `pictures`, with the watching page's layers.
"""
