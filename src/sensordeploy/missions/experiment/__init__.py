"""The thesis' comparison of the algorithms, on random fields."""
