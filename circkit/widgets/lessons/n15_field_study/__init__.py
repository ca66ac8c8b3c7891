"""Notebook 15: A field study."""
