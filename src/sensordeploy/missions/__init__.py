"""Whom sensors serve: missions that compete for them, and the algorithms that share them out."""
