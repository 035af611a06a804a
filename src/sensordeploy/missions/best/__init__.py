"""The `best` algorithm: prices on sensors split the problem into one knapsack for each mission."""
