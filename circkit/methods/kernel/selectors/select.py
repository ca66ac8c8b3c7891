"""The door to every selector."""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ....angles import Angles, UnitLike, as_angles, as_orders, choose, wrap
from ....kernels import KernelLike, as_kernel
from ....rows.lattices import TIE
from ....rows.rounding import Rounding, find_rounding
from ....tuning.result import Selection
from ....tuning.search import announce
from . import auto, cross_validation, pilot_densities, plug_in, rules
from .problem import Problem

#: The selectors, by name.
SELECTORS: dict[str, Callable[..., Selection]] = {
    "auto": auto.auto,
    "taylor": rules.taylor,
    "reference": rules.reference,
    "fisher": rules.fisher,
    "lcv": cross_validation.likelihood,
    "lscv": cross_validation.least_squares,
    "ucv": cross_validation.least_squares,
    "bcv": cross_validation.biased,
    "dpi": plug_in.direct,
    "ste": plug_in.solve_the_equation,
    "mixture": pilot_densities.mixture,
    "bootstrap": pilot_densities.bootstrap,
}
_TAKE_GROUPS = ("auto", "lcv", "lscv", "ucv", "bcv")


def select_kappa(
    data: Any,
    method: str = "auto",
    *,
    kernel: KernelLike = "vonmises",
    derivative: Any = 0,
    unit: UnitLike | None = None,
    weights: ArrayLike | None = None,
    groups: ArrayLike | None = None,
    per_axis: bool | None = None,
    resolution: Any = None,
    quiet: bool = False,
    **options: Any,
) -> Selection:
    """Choose the concentration κ of a kernel density estimate from the data.

    Parameters
    ----------
    data : Angles or array_like, shape (n,) or (n, d)
        The sample.
    method : str
        "auto" is the best all-round choice. "taylor", "reference" and "fisher" are rules
        of thumb for data with one mode. "lcv", "lscv" (or "ucv") and "bcv" are likelihood,
        least-squares and biased cross-validation. "dpi" and "ste" are the direct and the
        solve-the-equation plug-ins. "mixture" and "bootstrap" minimise the MISE of a
        fitted von Mises mixture, and of the estimate itself.
    kernel : str or Kernel
        The kernel that κ is for.
    derivative : int, or one per axis
        Choose κ for estimating this derivative of the density, which needs more smoothing.
    unit : str or Unit, optional
        The unit of plain numbers; radians if not given. It has no effect on κ.
    weights : array_like, shape (n,), optional
        Relative weights of the rows. They count as (Σw)² / Σw² observations, so for a
        table of counts, repeat the rows with `numpy.repeat` instead.
    groups : array_like, shape (n,), optional
        A label for each row, such as its day or its protein chain. Cross-validation then
        leaves out a whole group at a time, and "auto" uses "lscv".
    per_axis : bool, optional
        Whether each axis of a torus gets its own κ. By default only "auto" gives that.
    resolution : float, or one per axis, optional
        The step to which the angles were rounded, in their own unit. By default rounding,
        heaping and duplicated rows are detected, guarded against and reported. 0 switches
        that off.
    quiet : bool
        Leave any doubts in the result's ``notes``, without a warning.
    **options
        The rules of thumb take ``concentration``, the data's own: "ml"; "moments", the
        largest from the first ``moments=3`` trigonometric moments; "quantiles", from the
        range that holds a share ``p=0.4`` on each side of the median; "ronchetti"; or a
        number. The plug-ins take ``stages=2``. "bcv" takes ``form="printed"``.
        "mixture" takes ``components`` and
        ``criterion`` as `fit_mixture` does, ``risk`` ("exact" or "asymptotic"), and
        ``pilot``, a density to use instead of a fit.

    Returns
    -------
    Selection

    References
    ----------
    Taylor (2008), Automatic bandwidth selection for circular density estimation.

    Di Marzio, Panzera and Taylor (2011), Kernel density estimation on the torus.

    Examples
    --------
    The rule of thumb takes two opposite modes for no concentration at all.

    >>> import circkit as ck
    >>> angles = ck.distributions.benchmark("M7").sample(200, rng=1)
    >>> ck.select_kappa(angles, "taylor").kappa < 1 < 10 < ck.select_kappa(angles).kappa
    True
    """
    selector = choose(method, SELECTORS, "selector")
    method, kernel = method.strip().lower(), as_kernel(kernel)
    _check_options(method, options, groups)
    angles = as_angles(data, unit, weights)
    orders = as_orders(derivative, angles.dimension)
    kernel.check(1, max(orders))

    angles, labels, rounding = prepare(angles, resolution, groups)
    per_axis = angles.dimension > 1 and (method == "auto" if per_axis is None else per_axis)
    problem = Problem(method, angles, kernel, orders, rounding, bool(per_axis), labels)
    selection = selector(problem, **options)
    if rounding.bursts:
        selection = selection._replace(bursts=rounding.ties)
    if quiet:
        return selection._replace(notes=rounding.notes(selection) + selection.notes)
    return announce(selection, rounding)


def prepare(
    angles: Angles,
    resolution: Any = None,
    groups: ArrayLike | None = None,
    *,
    parameter: str = "kappa",
) -> tuple[Angles, np.ndarray | None, Rounding]:
    """The rows that count, their groups numbered from 0, and what rounding they show.

    Rows of weight 0 are dropped, and duplicates are merged into one weighted row.

    Examples
    --------
    >>> import circkit as ck
    >>> rows, _, _ = ck.selection.prepare(ck.Angles([0.3, 1.1, 2.9] * 4))
    >>> len(rows)
    3
    """
    labels = None if groups is None else angles.align(groups, "groups")
    if angles.weights is not None and not (used := angles.empirical.weights > 0).all():
        angles, labels = angles[used], None if labels is None else labels[used]
    _check_spread(angles, parameter)
    rounding = find_rounding(angles, resolution)
    angles, rows = rounding.merged()
    labels = None if labels is None else as_groups(labels[rows])
    return angles, labels, rounding


def as_groups(labels: np.ndarray) -> np.ndarray:
    """Number the groups from 0 up, given a label of any kind for each row."""
    if labels.ndim != 1:
        raise ValueError(
            f"Give one label for each row in groups, not shape {labels.shape}."
        )
    if labels.dtype.kind in "iubUS":
        codes = np.unique(labels, return_inverse=True)[1]
    else:
        from pandas import factorize  # knows every kind of date and of missing value

        codes = factorize(labels)[0]
    if codes.min() < 0:
        raise ValueError("Some rows have no label in groups. Label them, or drop them.")
    if codes.max() == 0:
        raise ValueError("All rows are in one group, so none is left to predict it from.")
    return codes


@cache
def _options_of(method: str) -> list[str]:
    return list(inspect.signature(SELECTORS[method]).parameters)[1:]


def _check_options(method: str, options: dict[str, Any], groups: Any) -> None:
    if unknown := [name for name in options if name not in _options_of(method)]:
        own = ", ".join(_options_of(method)) or "none"
        raise TypeError(
            f"The selector {method!r} has no option {unknown[0]!r}. Check the spelling; "
            f"its own options are: {own}."
        )
    for option, estimate in (("moments", "moments"), ("p", "quantiles")):
        if (
            option in options
            and str(options.setdefault("concentration", estimate)) != estimate
        ):
            raise ValueError(
                f"{option}= goes with concentration={estimate!r}. Give only one."
            )
    if groups is not None and method not in _TAKE_GROUPS:
        raise ValueError(
            f"{method!r} leaves nothing out, so it cannot use groups. Use 'lcv' or 'lscv'."
        )


def _check_spread(angles: Angles, parameter: str) -> None:
    points = angles.empirical.points
    # The first rows nearly always settle it.
    if any(abs(wrap(rows - points[0])).max() > TIE for rows in (points[:8], points)):
        if angles.empirical.size > 1 + 1e-9:
            return
        cause = "one row has all but all of the weight"
    else:
        cause = (
            "there is only one angle" if len(points) == 1 else "all the angles are the same"
        )
    raise ValueError(
        f"{parameter} cannot be chosen from the data, because {cause}: there is no spread "
        f"to measure. Give {parameter} as a number."
    )
