"""What the rows are: rounded, counted, repeated or dependent. Start at `Rows`."""

from .resampling import as_resamples, under_null
from .rounding import Rounding, find_rounding
from .rows import Residuals, Rows, rows_of

__all__ = [
    "Residuals",
    "Rounding",
    "Rows",
    "as_resamples",
    "find_rounding",
    "rows_of",
    "under_null",
]
