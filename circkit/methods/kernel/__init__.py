"""The kernel estimate, its selectors and its intervals."""

from .corrected import CorrectedDensity
from .estimate import KernelDensity, kde
from .functionals import estimate_functional
from .selectors.select import SELECTORS, prepare, select_kappa

__all__ = [
    "SELECTORS",
    "CorrectedDensity",
    "KernelDensity",
    "estimate_functional",
    "kde",
    "prepare",
    "select_kappa",
]
