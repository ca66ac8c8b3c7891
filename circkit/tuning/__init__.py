"""Choosing how much to smooth: one search, for a κ or an order."""

from .result import Selection
from .search import announce, search

__all__ = ["Selection", "announce", "search"]
