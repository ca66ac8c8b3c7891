"""The Bernstein estimate, its origin and its exact risk."""

from .approximation import (
    BernsteinApproximation,
    Origins,
    bernstein_approximation,
    bernstein_origins,
)
from .basis import bernstein_basis
from .estimate import BernsteinDensity, bernstein
from .polynomial import BernsteinPolynomial
from .theory import bernstein_mise, bernstein_mse

__all__ = [
    "BernsteinApproximation",
    "BernsteinDensity",
    "BernsteinPolynomial",
    "Origins",
    "bernstein",
    "bernstein_approximation",
    "bernstein_basis",
    "bernstein_mise",
    "bernstein_mse",
    "bernstein_origins",
]
