"""Notebook 13: The papers, recomputed."""
