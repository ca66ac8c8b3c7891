"""The doors to local likelihood: the estimate, and its cross-validation curves."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...angles import UnitLike, as_angles, as_kappa, as_numbers, choose
from .choice import Chooser
from .criteria import CRITERIA
from .estimate import LocalLikelihood
from .guards import VARIANCE_FLOOR
from .methods import CANDIDATES, METHODS, Method, as_method, of_degree

_SELECTORS = {name: name for name in CRITERIA} | {"ucv": "lscv", "auto": "lcv"}
_OPTIONS = ("per_axis", "resolution", "groups", "quiet")


def local_likelihood(
    data: Any,
    kappa: ArrayLike | str = "lcv",
    *,
    method: str = "q0",
    degree: int | None = None,
    normalize: bool = True,
    floor: float = VARIANCE_FLOOR,
    weights: ArrayLike | None = None,
    unit: UnitLike | None = None,
    **options: Any,
) -> LocalLikelihood:
    """Estimate a density by fitting a small model of its log around each point.

    At each x, a polynomial in sin(θ - x) is fitted to log f by maximum likelihood, with
    the angles weighted by a von Mises kernel. A constant gives the kernel estimate. A
    slope and a curvature keep peaks high and tails thin with a much wider kernel.

    Parameters
    ----------
    data : Angles or array_like, shape (n,) or (n, d)
        The sample.
    kappa : float, one float per axis, or str
        The kernel's concentration; at 0 every angle counts equally at every x. Or how
        to choose it: "lcv" is the paper's criterion (4), "lcv_normalized" is the
        likelihood of the normalised estimate, and "lscv" is least squares.
    method : str
        "p0" is a local constant. "p1" adds a slope, which "p1_closed" and "l0" estimate
        in closed form. "p2" adds a curvature, with the closed forms "q0" (as printed),
        "q0_product" and "q_full", which differ only on the torus. "auto" takes whichever
        of "p0", "p1", "l0" and "q0" has the lowest LSCV score.
    degree : int, optional
        In place of `method`: the exact fit of this degree, up to 8.
    normalize : bool
        Whether to divide the estimate by its integral. It does not affect the choice of κ.
    floor : float
        The least local variance, as a share of the kernel's. It keeps an isolated angle
        from becoming a spike. 0 gives the paper's formulas without that guard.
    weights : array_like, shape (n,), optional
        Relative weights of the rows.
    unit : str or Unit, optional
        The unit of plain numbers; radians if not given.
    **options
        ``per_axis``, ``resolution``, ``groups`` and ``quiet``, as in `select_kappa`.

    Returns
    -------
    LocalLikelihood

    Notes
    -----
    Since sin(u) = sin(π - u), every method but "p0" has a false mode opposite each true
    one, about exp(-2κ) times as high. It matters below κ = 5.

    References
    ----------
    Di Marzio, Fensore, Panzera and Taylor (2018), Circular local likelihood.

    Examples
    --------
    >>> import circkit as ck
    >>> truth = ck.VonMises(0, 5)
    >>> angles = truth.sample(5000, rng=1)
    >>> fits = truth, ck.local_likelihood(angles, 8), ck.kde(angles, 8)
    >>> [round(fit.pdf(0), 1) for fit in fits]
    [0.9, 0.9, 0.7]
    """
    angles, floor = as_angles(data, unit, weights), _as_floor(floor)
    if not isinstance(normalize, bool | np.bool_):
        raise TypeError(f"normalize must be True or False, not {normalize!r}.")
    estimator = _estimator(method, degree)
    criterion = choose(kappa, _SELECTORS, "selector") if isinstance(kappa, str) else None
    chooses = criterion is not None or estimator is None
    if unused := [name for name in options if not (chooses and name in _OPTIONS)]:
        raise TypeError(
            f"local_likelihood() cannot use {', '.join(unused)}. Check the spelling; "
            f"{', '.join(_OPTIONS)} are for when kappa or the method is chosen."
        )

    selection, scores = None, {}
    if chooses:
        chooser = Chooser(angles, floor, **options)
    if estimator is None:
        rivals = [METHODS[name] for name in CANDIDATES]
        if criterion:
            scores = {rival.name: chooser.lowest_lscv(rival) for rival in rivals}
        else:
            checks = chooser.validate(rivals, as_kappa(kappa, angles.dimension))
            scores = {name: c.lscv() for name, c in zip(CANDIDATES, checks, strict=True)}
        estimator = min(rivals, key=lambda rival: scores[rival.name])
    if criterion:
        selection = chooser.best_kappa(estimator, criterion)
        kappa = selection.kappa
    return LocalLikelihood(
        angles, kappa, estimator, bool(normalize), floor, selection, scores
    )


def likelihood_scores(
    data: Any,
    kappas: ArrayLike,
    *,
    methods: Sequence[str] = CANDIDATES,
    floor: float = VARIANCE_FLOOR,
    weights: ArrayLike | None = None,
    unit: UnitLike | None = None,
    resolution: Any = None,
    groups: ArrayLike | None = None,
) -> dict[str, dict[str, np.ndarray]]:
    """The cross-validation curves of several local likelihood estimators at once.

    Parameters
    ----------
    data : Angles or array_like, shape (n,) or (n, d)
        The sample.
    kappas : array_like, shape (k,) or (k, d)
        The concentrations to score.
    methods : sequence of str
        The estimators.
    floor, weights, unit, resolution, groups
        As in `local_likelihood`.

    Returns
    -------
    dict
        ``scores[method][criterion]`` has a score for each κ, per observation and in
        radians. The criteria are "lcv", "lcv_normalized" and "lscv"; lower is better.

    Examples
    --------
    >>> import circkit as ck
    >>> angles = ck.VonMises(0, 5).sample(200, rng=1)
    >>> scores = ck.likelihood_scores(angles, [0.1, 20, 4000], methods=["p0", "q0"])
    >>> int(scores["p0"]["lcv"].argmin())
    1
    """
    angles = as_angles(data, unit, weights)
    chooser = Chooser(angles, _as_floor(floor), resolution=resolution, groups=groups)
    names = [methods] if isinstance(methods, str) else list(methods)
    if not names:
        raise ValueError("There are no methods to score. Name at least one, such as 'q0'.")
    estimators = [as_method(name) for name in names]
    grid = np.atleast_1d(as_numbers(kappas, "kappas"))
    scores = {name: {c: np.empty(len(grid)) for c in CRITERIA} for name in names}
    for k, kappa in enumerate(grid):
        checks = chooser.validate(estimators, as_kappa(kappa, angles.dimension))
        for name, check in zip(names, checks, strict=True):
            for criterion, curve in scores[name].items():
                curve[k] = getattr(check, criterion)()
    return scores


def _estimator(method: Any, degree: Any) -> Method | None:
    """The estimator that the two arguments name; None if it is to be chosen."""
    if degree is None:
        return None if isinstance(method, str) and method == "auto" else as_method(method)
    exact = of_degree(degree)
    if method not in ("q0", exact.name):  # "q0" is only the default
        raise ValueError(
            f"method={method!r} contradicts degree={degree}, which asks for the exact fit "
            f"{exact.name!r}. Give only one of the two."
        )
    return exact


def _as_floor(floor: Any) -> float:
    value = as_numbers(floor, "floor")
    if value.ndim or not 0 <= value < 1:
        raise ValueError(
            f"floor is a share of the kernel's variance, at least 0 and below 1; got "
            f"{floor}. The default is {VARIANCE_FLOOR}."
        )
    return float(value)
