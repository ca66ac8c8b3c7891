"""Notebook 9: The torus."""
