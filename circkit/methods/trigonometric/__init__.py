"""Non-negative trigonometric sums, fitted by maximum likelihood.

estimate.py     `nnts`, and the criteria that choose its order
likelihood.py   the likelihood, and Newton's method for its maximum
"""

from .estimate import NNTSDensity, nnts

__all__ = ["NNTSDensity", "nnts"]
