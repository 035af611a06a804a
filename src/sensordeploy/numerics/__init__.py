"""What solvers share: array types, deadlines, and running CP-SAT and compiled code."""
