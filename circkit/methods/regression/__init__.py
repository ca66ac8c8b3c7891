"""Local polynomial regression on angles, and of angles."""

from .fitting import local_regression
from .local import LocalRegression
from .theory import optimal_regression_kappa, regression_amse

__all__ = [
    "LocalRegression",
    "local_regression",
    "optimal_regression_kappa",
    "regression_amse",
]
