"""Exercises for "Better kernels"."""
