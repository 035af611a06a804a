"""The grid layout: power-of-two squares in rectangles, as an integer program."""
