"""What the rows are: rounded, repeated or dependent."""

from .rounding import Rounding, find_rounding

__all__ = ["Rounding", "find_rounding"]
