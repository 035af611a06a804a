"""What the solvers share: array types, deadlines, threads, and ways to run CP-SAT, HiGHS and compiled code.

All three are native code that would ignore Ctrl-C or overrun a time limit if left alone. The modules here
wrap them so that they do neither.
"""
