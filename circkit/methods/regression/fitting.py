"""The ways in: each checks its arguments, and has κ chosen if need be."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ...angles import Angles, as_count, as_kappa, as_numbers, choose
from ...angles.types import Data, Groups, KappaLike, Resolution
from ...kernels import KernelLike, VonMisesKernel, as_kernel
from ..cylinder.linear import MixedUnits, as_bandwidth
from .arguments import as_pairs
from .basis import MAX_DEGREE
from .families import FAMILIES
from .likelihood import LikelihoodRegression, Response
from .line import Line
from .local import LocalRegression
from .pairs import Pairs
from .quantile import LocalQuantile, pinball_cross_validation
from .selectors import Search, cross_validation, likelihood_cross_validation, plug_in

_SELECTORS = {"auto": cross_validation, "cv": cross_validation, "plugin": plug_in}
_LIKELIHOOD_SELECTORS = {"auto": "lcv", "lcv": "lcv", "cv": "cv"}


def local_regression(
    x: Data | Angles,
    y: Data | Angles,
    kappa: KappaLike = "auto",
    *,
    family: Literal["gaussian", "binomial", "poisson", "gamma"] = "gaussian",
    exposure: ArrayLike | None = None,
    degree: int = 1,
    kernel: KernelLike = "vonmises",
    predictor: str = "circular",
    bandwidth: float | str | None = "auto",
    bounds: tuple[float, float] | None = None,
    per_axis: bool = False,
    unit: MixedUnits | None = None,
    weights: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    groups: Groups = None,
    resolution: Resolution = None,
    progress: bool | None = None,
    quiet: bool = False,
) -> LocalRegression:
    """Estimate how the mean of `y` depends on the angle, or angles, `x`.

    At each point t, weighted least squares fits β_0 + Σ_s Σ_p β_sp sin^p(x_s - t_s) with
    kernel weights around t. The estimate is β_0. With a `family`, that polynomial is the
    logit or the log of the mean, and is fitted by likelihood.

    Parameters
    ----------
    x : Angles or array_like, shape (n,) or (n, d)
        The predictor. A row that lacks x or y is left out, with a warning. Pandas
        columns are paired by their indexes.
    y : array_like or Angles, shape (n,)
        The response. Pass `Angles` for a circular one: its cosine and sine are then
        smoothed, and the estimate is their direction.
    kappa : float, one float per angle, or str
        The kernel's concentration: larger means less smoothing. "auto" or "cv" minimises
        the error of rows left out, and "plugin" the risk under a parametric pilot fit.
        With a `family`, "auto" or "lcv" maximises the likelihood of rows left out.
        On dependent rows "auto" takes a far smoother fit if that scores about as well.
    family : {"gaussian", "binomial", "poisson", "gamma"}
        For any number; yes or no; a count; a positive amount.
    exposure : array_like, shape (n,), optional
        The trials behind a binomial y, or the time or effort behind the other two. The
        fit is then per trial, or per unit of exposure.
    degree : int
        0 for a local mean (Nadaraya-Watson), 1 for local linear, and so on up to 7.
    kernel : str or Kernel
        Any kernel that is never negative.
    predictor : {"circular", "linear"}
        With "linear", `x` is one column of ordinary numbers, as with ``unit=Linear()``.
    bandwidth : float or "auto"
        On a linear axis the polynomial is in x - t, and the kernel is Gaussian with this
        standard deviation h. Its κ is (sd(x) / h)².
    bounds : (float, float), optional
        The least and the greatest κ for the selector to try.
    per_axis : bool
        Whether the selector gives each axis of a torus its own κ.
    unit : str or Unit, or one per axis, optional
        The unit of `x`, if it is plain numbers; radians if not given. One axis may be
        `Linear`.
    weights, counts, groups, resolution
        What the rows are, as for `Angles`. Dependence that is not stated is looked for
        in the residuals. The selector and the intervals both allow for it.
    progress : bool, optional
        Whether the selector shows progress. By default it does after two seconds.
    quiet : bool
        Give no warning about the rows or the choice. ``selection.notes`` keeps the text.

    Returns
    -------
    LocalRegression

    See Also
    --------
    circkit.textbook.local_polynomial : The same estimate, as its plain formula.

    Notes
    -----
    In a gap in the data a polynomial is singular, or extrapolates wildly. There the fit
    falls back to a lower degree, and warns.

    References
    ----------
    Di Marzio, Panzera and Taylor (2009), Local polynomial regression for circular
    predictors.

    Examples
    --------
    >>> import circkit as ck
    >>> hour, load = [0, 4, 8, 12, 16, 20], [2.0, 1.0, 5.0, 7.0, 8.0, 6.0]
    >>> fit = ck.local_regression(hour, load, kappa=4, unit="hours")
    >>> round(fit.predict(23), 2)
    3.15
    """
    kernel, degree = as_kernel(kernel), as_count(degree, "degree", least=0)
    if degree > MAX_DEGREE:
        raise ValueError(f"degree can be at most {MAX_DEGREE}; 1 or 3 is usually best.")
    if not kernel.nonnegative:
        raise ValueError(
            f"The {kernel.name} kernel has negative values, which cannot weight least "
            "squares. Use 'vonmises', and degree=3 if you want less bias."
        )
    law = choose(family, {"gaussian": None} | FAMILIES, "family")
    if law is None and exposure is not None:
        raise ValueError("exposure= needs a family: 'binomial', 'poisson' or 'gamma'.")
    if law is not None and isinstance(y, Angles):
        raise ValueError("A circular response has no family. Leave out family=.")
    pairs = as_pairs(
        x, y, unit=unit, weights=weights, counts=counts, groups=groups,
        resolution=resolution, predictor=predictor, exposure=exposure,
    )  # fmt: skip
    if not isinstance(pairs.x, Angles) and kernel.name != "vonmises":
        raise ValueError("A linear predictor has a Gaussian kernel. Leave out kernel=.")
    response = None if law is None else Response(pairs, law)
    pairs = pairs if response is None else response.pairs

    given, selection = _given(pairs, kappa, bandwidth), None
    if np.isnan(given).any():
        name = kappa if isinstance(kappa, str) else "auto"
        options = (bounds, per_axis, progress, quiet)
        search = Search(pairs, degree, kernel, given, name == "auto", *options)
        if response is None:
            selection = choose(name, _SELECTORS, "selector for regression")(search)
        else:
            name = choose(name, _LIKELIHOOD_SELECTORS, f"selector for family={family!r}")
            selection = likelihood_cross_validation(search, response, name)
        kappa, given = selection.kappa, search.kappas(selection.kappa)
    elif bounds is not None or per_axis:
        raise TypeError(
            "local_regression() cannot use bounds or per_axis when kappa is a number. "
            "Options for a selector need its name, as in kappa='auto'."
        )
    kappas = given if np.ndim(kappa) else _one_or_all(given)
    if response is None:
        return LocalRegression(pairs, kappas, degree, kernel, selection, quiet)
    return LikelihoodRegression(response, kappas, degree, kernel, selection, quiet)


def local_quantile(
    x: Data | Angles,
    y: Data,
    q: ArrayLike,
    kappa: KappaLike = "auto",
    *,
    bandwidth: float | str = "auto",
    unit: MixedUnits | None = None,
    weights: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    groups: Groups = None,
    resolution: Resolution = None,
    progress: bool | None = None,
    quiet: bool = False,
) -> LocalQuantile:
    """Estimate how a quantile of `y`, such as its median, depends on the angle `x`.

    At each point t it is the quantile of y under the weights K_κ(t - x_i).

    Parameters
    ----------
    x, y : array_like
        The predictor and the response, as for `local_regression`; y is not an angle.
    q : float or sequence of float
        The share of y below the curve, such as 0.9. Several share one κ, and never cross.
    kappa : float, one float per angle, or str
        The kernel's concentration. "auto" or "cv" minimises the check loss of rows left
        out, which is to a quantile what the squared error is to a mean.
    bandwidth, unit, weights, counts, groups, resolution, progress, quiet
        As for `local_regression`.

    Returns
    -------
    LocalQuantile

    Examples
    --------
    >>> import circkit as ck
    >>> rng = np.random.default_rng(1)
    >>> direction = rng.uniform(0, 360, 2000)
    >>> speed = rng.weibull(2, 2000) * (6 + 3 * np.cos(np.radians(direction - 270)))
    >>> gusty = ck.local_quantile(direction, speed, 0.9, unit="compass")
    >>> gusty.predict(270) > 2 * gusty.predict(90)
    True
    """
    levels = as_numbers(q, "q")
    if levels.ndim > 1 or not levels.size or not np.all((levels > 0) & (levels < 1)):
        raise ValueError(
            f"q must be one or several shares strictly between 0 and 1, got {q!r}. For the "
            "90th percentile, write 0.9."
        )
    if isinstance(y, Angles):
        raise ValueError(
            "An angle has no quantiles, as it has no order. y must be numbers."
        )
    pairs = as_pairs(
        x,
        y,
        unit=unit,
        weights=weights,
        counts=counts,
        groups=groups,
        resolution=resolution,
    )
    given = _given(pairs, kappa, bandwidth)
    if not np.isnan(given).any():
        return LocalQuantile(pairs, levels, _one_or_all(given), None, quiet)
    name = kappa if isinstance(kappa, str) else "auto"
    is_auto = choose(name, {"auto": True, "cv": False}, "selector for quantiles")
    search = Search(
        pairs, 0, VonMisesKernel(), given, is_auto, progress=progress, quiet=quiet
    )
    selection = pinball_cross_validation(search, levels)
    return LocalQuantile(
        pairs, levels, _one_or_all(search.kappas(selection.kappa)), selection, quiet
    )


def _one_or_all(kappas: np.ndarray) -> ArrayLike:
    return kappas if np.ptp(kappas) else kappas[0]


def _given(pairs: Pairs, kappa: KappaLike, bandwidth: float | str | None) -> np.ndarray:
    """κ on each axis, with NaN where a selector is to choose it."""
    width = as_bandwidth("auto" if bandwidth is None else bandwidth)
    lines = {s: axis for s, axis in enumerate(pairs.axes) if isinstance(axis, Line)}
    is_named, angles = isinstance(kappa, str), len(pairs.axes) - len(lines)
    if width is not None and not (lines and (angles or is_named)):
        raise ValueError(
            "bandwidth= needs a Linear axis, or predictor='linear' and no kappa."
        )
    if not angles and width is None:
        angles, lines = 1, {}
    given = np.full(angles, np.nan) if is_named else np.array(as_kappa(kappa, angles))
    for s, line in lines.items():
        given = np.insert(given, s, np.nan if width is None else (line.spread / width) ** 2)
    return given
