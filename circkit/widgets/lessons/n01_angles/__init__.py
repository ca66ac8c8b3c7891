"""Notebook 1: Why angles are different."""
