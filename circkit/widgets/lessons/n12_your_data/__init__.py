"""Notebook 12: Your own data."""
