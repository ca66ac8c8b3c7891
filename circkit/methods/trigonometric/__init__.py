"""Non-negative trigonometric sums, fitted by maximum likelihood."""

from .estimate import NNTSDensity, nnts

__all__ = ["NNTSDensity", "nnts"]
