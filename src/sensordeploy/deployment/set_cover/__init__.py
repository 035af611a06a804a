"""Choosing among candidate sensors so as to cover sample points. It knows no geometry but distances."""
