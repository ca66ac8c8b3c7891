"""Notebook 7: Local likelihood."""
