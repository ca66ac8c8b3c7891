"""The overlap coefficient Δ = ∫ min(f, g): 0 for disjoint densities, 1 for equal ones."""

from typing import Any

import numpy as np

from ..angles import UnitLike, choose
from ..distributions import Density
from ..distributions.regions import fine_axes, fits_a_grid, typical_points
from ..methods.kernel import select_kappa
from ..methods.kernel.estimate import kde
from .pairing import as_sample, check_comparable

#: Ridout and Linkie's three estimators, and what each divides their rule's κ by.
ADJUSTMENTS = {"dhat1": 0.8, "dhat4": 1.0, "dhat5": 4.0}


def overlap(
    fit_a: Any, fit_b: Any, *, estimator: str | None = None, unit: UnitLike | None = None
) -> float:
    """The area under the lower of two densities, from 0 to 1.

    Parameters
    ----------
    fit_a, fit_b : estimates, distributions or samples
        On the same circle or torus. A sample is first given to `kde`. An estimate that
        dips below 0 is cut off there, and rescaled.
    estimator : {"dhat1", "dhat4", "dhat5"}, optional
        One of the estimators of Ridout and Linkie, as in R's ``overlapEst``. The first
        is the integral; the other two average over the observations. Samples then get
        those authors' κ, while estimates keep their own.
    unit : str or Unit, optional
        The unit of plain numbers; radians if not given.

    Returns
    -------
    float

    See Also
    --------
    overlap_interval : The same with a confidence interval and a plot.

    Notes
    -----
    Beyond the 3-torus, or for very narrow peaks on the torus, the integral is an average
    over a fixed sample, and is right to about 0.003.

    References
    ----------
    Ridout and Linkie (2009), Estimating overlap of daily activity patterns from camera
    trap data.

    Examples
    --------
    >>> import circkit as ck
    >>> dawn, dusk = ck.VonMises(6, 1, unit="hours"), ck.VonMises(18, 1, unit="hours")
    >>> round(ck.overlap(dawn, dusk), 4)
    0.439
    """
    f, g = as_fits(fit_a, fit_b, estimator, unit)
    name = _checked(estimator)
    if name in (None, "dhat1"):
        return _integral(f, g)
    x, y = (as_sample(fit, None).empirical for fit in (f, g))
    f_x, g_x, f_y, g_y = (_height(fit, at.points) for at in (x, y) for fit in (f, g))
    if name == "dhat5":
        return float(x.weights @ (f_x < g_x) + y.weights @ (g_y <= f_y))
    return float(x.weights @ _shared(f_x, g_x) + y.weights @ _shared(g_y, f_y)) / 2


def as_fits(
    first: Any, second: Any, estimator: str | None, unit: UnitLike | None
) -> tuple[Density, Density]:
    """Two densities that can be compared, fitted here if samples were given."""
    name = _checked(estimator)

    def as_fit(data: Any) -> Density:
        if isinstance(data, Density):
            return data
        angles = as_sample(data, unit)
        if name is None:
            return kde(angles)
        if angles.dimension > 1:
            raise ValueError(
                "Ridout and Linkie's kappa is for the circle. On the torus, pass estimates."
            )
        rule = select_kappa(angles, "taylor", concentration="moments")
        return kde(angles, rule.kappa / ADJUSTMENTS[name])

    f, g = as_fit(first), as_fit(second)
    check_comparable(f.units, g.units)
    return f, g


def common_area(f: np.ndarray, g: np.ndarray) -> np.ndarray:
    """Δ for each row of two arrays, whose rows are densities on one regular grid."""
    return np.minimum(np.minimum(as_shares(f), as_shares(g)).sum(axis=1), 1.0)


def as_shares(values: np.ndarray) -> np.ndarray:
    """Each row's values on a grid, flattened, cut off at 0 and scaled to sum to 1."""
    positive = np.maximum(values, 0).reshape(len(values), -1)
    return positive / positive.sum(axis=1, keepdims=True)


def _checked(estimator: str | None) -> str | None:
    names = {name: name for name in ADJUSTMENTS}
    return None if estimator is None else choose(estimator, names, "estimator of overlap")


def _integral(f: Density, g: Density) -> float:
    if f.dimension == 1 or (fits_a_grid(f) and fits_a_grid(g)):
        axes = fine_axes(f, g)
        return float(common_area(f.pdf_on_axes(axes)[None], g.pdf_on_axes(axes)[None])[0])
    # Δ = E min(1, g/f) under f, and likewise under g.
    total = 0.0
    for own, other in [(f, g), (g, f)]:
        points = typical_points(own)
        total += _shared(_height(own, points), _height(other, points)).mean() / 2
    return total


def _height(density: Density, points: np.ndarray) -> np.ndarray:
    return np.maximum(density.pdf_radians(points), 0.0)


def _shared(own: np.ndarray, other: np.ndarray) -> np.ndarray:
    """min(1, other / own)."""
    return np.divide(other, own, out=np.ones_like(own), where=other < own)
