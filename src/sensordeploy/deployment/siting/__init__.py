"""The siting layout: sensors on hills, among buildings and on permitted sites. solve.py is the way in."""
