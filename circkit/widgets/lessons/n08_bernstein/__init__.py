"""Notebook 8: Bernstein polynomials."""
