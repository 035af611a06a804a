"""The algorithm `proposals`: sensors and missions settle the sum model among themselves, by messages.

Each sensor and each mission is an agent that knows only its own offers and what it is told. A free sensor
proposes to its most profitable mission that may have room. A mission keeps the most profitable knapsack of
the sensors that it holds and those that propose, and turns the rest away. Those try their next mission.

A sensor never leaves a mission by itself, and a mission changes its sensors only for more profit, so the
exchange ends. Proposals and dismissals are repeated until they are answered, so it also ends in agreement
when messages are lost. All of this is simulated in one process: no radio is used.
"""
