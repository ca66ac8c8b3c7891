"""The estimators on offer. One entry gives both the fit and the Python that repeats it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ..methods.bernstein import bernstein
from ..methods.kernel import SELECTORS, kde
from ..methods.likelihood import local_likelihood
from ..methods.regression import local_quantile, local_regression


@dataclass(frozen=True)
class Method:
    """An estimator, with the selectors that can choose its smoothing.

    Attributes
    ----------
    title : str
    function : callable
        It takes the data, then the smoothing parameter, then `options`.
    selectors : tuple of str
        The default comes first.
    options : dict
    parameter : {"kappa", "order"}
        What the smoothing parameter is called.

    Examples
    --------
    >>> from circkit.analysis import DENSITIES
    >>> DENSITIES["q0"].options
    {'method': 'q0'}
    """

    title: str
    function: Callable[..., Any]
    selectors: tuple[str, ...]
    options: dict[str, Any] = field(default_factory=dict)
    parameter: str = "kappa"


def _likelihood(method: str) -> Method:
    title = f"local likelihood {method.upper()}"
    return Method(title, local_likelihood, ("lcv", "lscv"), {"method": method})


def _polynomial(name: str, degree: int) -> Method:
    title = f"local {name} regression"
    return Method(title, local_regression, ("cv", "plugin"), {"degree": degree})


#: The estimators of a density, the default first.
DENSITIES = {
    "kde": Method("kernel estimate", kde, tuple(SELECTORS)),
    **{name: _likelihood(name) for name in ("q0", "p0", "p1", "l0")},
    "bernstein": Method("Bernstein polynomial", bernstein, ("lscv",), parameter="order"),
}
#: The estimators of a regression, the default first.
REGRESSIONS = {
    name: _polynomial(name, degree)
    for name, degree in {"linear": 1, "constant": 0, "quadratic": 2}.items()
}
#: The estimator of a regression that is given a quantile ``q``.
QUANTILE = Method("local quantile", local_quantile, ("cv",))
