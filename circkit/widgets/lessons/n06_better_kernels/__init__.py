"""Notebook 6: Better kernels."""
