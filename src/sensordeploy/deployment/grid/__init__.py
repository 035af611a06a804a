"""The grid layout: power-of-two squares in rectangles, solved exactly."""
