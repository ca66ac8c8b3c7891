"""Densities on the circle and the torus."""

from functools import partial

from .. import moved
from .base import Density
from .catalogue import benchmark, benchmarks, paper_model, paper_models
from .combined import Mixture, Product
from .custom import FromFunction
from .mixture_fit import VonMisesMixture, fit_mixture
from .trigonometric import Cardioid, TrigonometricSum, Uniform
from .vonmises import BivariateVonMises, VonMises, inverse_a1
from .wrapped import WrappedCauchy, WrappedNormal, WrappedNormalLaplace, WrappedSkewNormal

__all__ = [
    "BernsteinApproximation",
    "BernsteinPolynomial",
    "BivariateVonMises",
    "Cardioid",
    "Density",
    "FromFunction",
    "Mixture",
    "Origins",
    "Product",
    "TrigonometricSum",
    "Uniform",
    "VonMises",
    "VonMisesMixture",
    "WrappedCauchy",
    "WrappedNormal",
    "WrappedNormalLaplace",
    "WrappedSkewNormal",
    "benchmark",
    "benchmarks",
    "bernstein_approximation",
    "bernstein_basis",
    "bernstein_origins",
    "fit_mixture",
    "inverse_a1",
    "paper_model",
    "paper_models",
]

__getattr__ = partial(moved.find, __name__)
