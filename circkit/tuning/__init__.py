"""Choosing how much to smooth: one search, for a κ or an order. Start at `choose`."""

from .choice import choose, require_spread
from .result import Selection
from .search import announce, search

__all__ = ["Selection", "announce", "choose", "require_spread", "search"]
