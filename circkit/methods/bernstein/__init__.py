"""Bernstein polynomials: Carnicero, Wiper and Ausín (2014).

estimate.py        `bernstein`: the weights are the bins' shares of the data; the order
origin.py          where to cut the circle
polynomial.py      the beta densities, and the density that weights make of them
approximation.py   the polynomial of a known density
theory.py          exact bias and variance

The plain twins are `circkit.textbook.bernstein_weights` and `circkit.textbook.bernstein`.
"""

from .approximation import (
    BernsteinApproximation,
    Origins,
    bernstein_approximation,
    bernstein_origins,
)
from .estimate import BernsteinDensity, bernstein
from .polynomial import BernsteinPolynomial, bernstein_basis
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
