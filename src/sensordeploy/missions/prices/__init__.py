"""The search by prices on sensors (Lagrangian relaxation), which the sum and capped models share.

The one rule that ties the missions together is that a sensor serves only one of them. Drop that rule and
charge a price for each sensor instead, and every mission can choose its best bundle by itself. What the
missions then gain, plus all the prices, bounds any true allocation. Raising the prices of sensors that
several missions want lowers that bound, and leads the missions towards an allocation that keeps the rule.
"""
