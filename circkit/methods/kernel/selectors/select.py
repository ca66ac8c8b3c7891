"""The door to every selector."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ....angles import Angles, UnitLike, as_angles, as_orders, choose
from ....angles.types import Data, Groups, Orders, Resolution
from ....kernels import KernelLike, as_kernel
from ....rows import Rounding, find_rounding, rows_of
from ....tuning import Selection, announce, require_spread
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


def select_kappa(
    data: Data | Angles,
    method: str = "auto",
    *,
    kernel: KernelLike = "vonmises",
    derivative: Orders = 0,
    per_axis: bool | None = None,
    unit: UnitLike | None = None,
    weights: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    groups: Groups = None,
    resolution: Resolution = None,
    progress: bool | None = None,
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
    per_axis : bool, optional
        Whether each axis of a torus gets its own κ. By default only "auto" gives that.
    unit : str or Unit, optional
        The unit of plain numbers; radians if not given. It has no effect on κ.
    weights, counts, groups, resolution
        What the rows are, as for `Angles`. Cross-validation leaves out a whole group at
        a time, and the other selectors use the effective n. Rounding and dependence that
        are not stated are looked for, allowed for and reported.
    progress : bool, optional
        Whether to show progress. By default it appears after two seconds.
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

    See Also
    --------
    circkit.textbook.rule_of_thumb, circkit.textbook.lcv, circkit.textbook.lscv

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
    _check_options(selector, method, options)
    angles = as_angles(
        data, unit, weights, counts=counts, groups=groups, resolution=resolution
    )
    orders = as_orders(derivative, angles.dimension)
    kernel.check(1, max(orders))

    rows = rows_of(angles)
    require_spread(rows)
    per_axis = angles.dimension > 1 and (method == "auto" if per_axis is None else per_axis)
    problem = Problem(method, rows.scored, kernel, orders, bool(per_axis), progress)
    selection = selector(problem, **options)
    if rows.kind == "bursts":
        selection = selection._replace(_rows=rows)
    return announce(selection, rows, quiet=quiet)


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
    rows = rows_of(as_angles(angles, groups=groups, resolution=resolution))
    require_spread(rows, parameter)
    return rows.scored.data, rows.scored.labels, find_rounding(rows.data, resolution)


def _check_options(
    selector: Callable[..., Selection], method: str, options: dict[str, Any]
) -> None:
    known = list(inspect.signature(selector).parameters)[1:] if options else []
    if unknown := [name for name in options if name not in known]:
        own = ", ".join(known) or "none"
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
