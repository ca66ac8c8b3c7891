"""Notebook 5: Choosing κ."""
