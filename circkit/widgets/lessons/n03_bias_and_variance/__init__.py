"""Notebook 3: Bias and variance."""
