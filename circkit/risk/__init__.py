"""Exact and asymptotic risk: how far an estimate is from the truth, on average."""

from functools import partial

from .. import moved
from .asymptotic import amise
from .error import ise, ise_curve
from .exact import mise
from .functionals import functional, functional_mse, optimal_functional_kappa
from .optimal import efficiency, optimal_kappa
from .pointwise import amse, mse
from .problem import PointwiseRisk, Risk

__all__ = [
    "PointwiseRisk",
    "Risk",
    "amise",
    "amse",
    "bernstein_mise",
    "bernstein_mse",
    "efficiency",
    "functional",
    "functional_mse",
    "ise",
    "ise_curve",
    "likelihood_amise",
    "likelihood_amse",
    "mise",
    "mse",
    "optimal_functional_kappa",
    "optimal_kappa",
    "optimal_regression_kappa",
    "regression_amse",
]

__getattr__ = partial(moved.find, __name__)
