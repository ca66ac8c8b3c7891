"""Notebook 10: Regression."""
