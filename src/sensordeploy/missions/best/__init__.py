"""The `best` algorithm for the sum model. `search.py` says which of its methods runs when."""
