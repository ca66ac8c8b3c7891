"""Smoothing for circular data: wind directions, times of day, protein angles.

Angles go in and come out in their own unit, and `kappa` is always a concentration, so
that larger means less smoothing.

Examples
--------
>>> import circkit as ck
>>> bedtimes = ck.Angles([22.5, 23.0, 23.75, 0.5, 1.5], unit="hours")
>>> ck.kde(bedtimes, kappa=10).modes().round(1).tolist()
[23.7]
"""

import importlib
from typing import TYPE_CHECKING, Any

from . import datasets, distributions, kernels, moved
from .angles import Angles, CircularWarning, Unit
from .distributions import (
    Density,
    Mixture,
    Product,
    Uniform,
    VonMises,
    WrappedCauchy,
    WrappedNormal,
)
from .inference import (
    k_sample_test,
    no_effect_test,
    overlap,
    overlap_interval,
    sizer,
    two_sample_test,
    uniformity_test,
)
from .kernels import KERNELS, Kernel
from .methods.bernstein import (
    bernstein,
    bernstein_approximation,
    bernstein_mise,
    bernstein_mse,
    bernstein_origins,
)
from .methods.cylinder import CylinderDensity, Linear
from .methods.kernel import SELECTORS, KernelDensity, estimate_functional, kde, select_kappa
from .methods.likelihood import (
    likelihood_amise,
    likelihood_amse,
    likelihood_scores,
    local_likelihood,
)
from .methods.regression import (
    LocalQuantile,
    LocalRegression,
    local_quantile,
    local_regression,
    optimal_regression_kappa,
    regression_amse,
)
from .methods.trigonometric import nnts
from .risk import (
    Risk,
    amise,
    amse,
    efficiency,
    functional,
    functional_mse,
    ise,
    ise_curve,
    mise,
    mse,
    optimal_functional_kappa,
    optimal_kappa,
)
from .times import activity_level, events, sun_time
from .tuning import Selection

if TYPE_CHECKING:
    from .io import read_angles, read_table
    from .studies import reproduce, simulate
    from .widgets import Explorer, explore

__version__ = "0.1.0"
__all__ = [
    "KERNELS",
    "SELECTORS",
    "Angles",
    "CircularWarning",
    "CylinderDensity",
    "Density",
    "Explorer",
    "Kernel",
    "KernelDensity",
    "Linear",
    "LocalQuantile",
    "LocalRegression",
    "Mixture",
    "Product",
    "Risk",
    "Selection",
    "Uniform",
    "Unit",
    "VonMises",
    "WrappedCauchy",
    "WrappedNormal",
    "activity_level",
    "amise",
    "amse",
    "bernstein",
    "bernstein_approximation",
    "bernstein_mise",
    "bernstein_mse",
    "bernstein_origins",
    "datasets",
    "distributions",
    "efficiency",
    "estimate_functional",
    "events",
    "explore",
    "functional",
    "functional_mse",
    "ise",
    "ise_curve",
    "k_sample_test",
    "kde",
    "kernels",
    "likelihood_amise",
    "likelihood_amse",
    "likelihood_scores",
    "local_likelihood",
    "local_quantile",
    "local_regression",
    "mise",
    "mse",
    "nnts",
    "no_effect_test",
    "optimal_functional_kappa",
    "optimal_kappa",
    "optimal_regression_kappa",
    "overlap",
    "overlap_interval",
    "read_angles",
    "read_table",
    "regression_amse",
    "reproduce",
    "select_kappa",
    "simulate",
    "sizer",
    "sun_time",
    "two_sample_test",
    "uniformity_test",
]

# Loaded on first use, so that a script which only estimates never waits for matplotlib,
# pandas or ipywidgets.
_LATE_PACKAGES = ("analysis", "io", "plotting", "sklearn", "studies", "textbook", "widgets")
_LATE_NAMES = {
    "read_angles": "io",
    "read_table": "io",
    "reproduce": "studies",
    "simulate": "studies",
    "Explorer": "widgets",
    "explore": "widgets",
}


def __getattr__(name: str) -> Any:
    if name in _LATE_PACKAGES:
        return importlib.import_module(f".{name}", __name__)
    if name in _LATE_NAMES:
        return getattr(__getattr__(_LATE_NAMES[name]), name)
    return moved.find(__name__, name)


def __dir__() -> list[str]:
    return sorted({*__all__, *_LATE_PACKAGES})
