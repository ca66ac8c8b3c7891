"""The five papers' tables and figures, recomputed through circkit's public functions.

Each paper has a module, ending in a list of `STUDIES`, which `catalogue` joins.
"""

from .catalogue import list_studies, reproduce
from .findings import Cell, Claim, Curves, Draws, Histogram, Plots
from .result import Reproduction
from .study import Run, Study

__all__ = [
    "Cell",
    "Claim",
    "Curves",
    "Draws",
    "Histogram",
    "Plots",
    "Reproduction",
    "Run",
    "Study",
    "list_studies",
    "reproduce",
]
