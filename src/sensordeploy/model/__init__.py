"""What is asked and what is answered: a scenario with its zones and sensors, the goal, and the plan.

These are frozen dataclasses that check themselves when they are made. They know no solver, file or message
format, so every other package may use them.
"""
