"""Mending a plan when sensors are lost or added, while most of the others stay where they are."""
