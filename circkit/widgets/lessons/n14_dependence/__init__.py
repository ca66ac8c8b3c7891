"""Notebook 14: When rows are not independent."""
