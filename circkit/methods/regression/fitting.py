"""The way in: `local_regression` checks its arguments and chooses κ."""

from typing import Any

from numpy.typing import ArrayLike

from ...angles import UnitLike, as_count, as_numbers
from ...kernels import KernelLike, as_kernel
from .basis import MAX_DEGREE
from .line import Line
from .local import LocalRegression
from .pairs import as_pairs
from .selectors import select

_OPTIONS = ("resolution", "bounds", "per_axis", "quiet")


def local_regression(
    x: Any,
    y: Any,
    kappa: ArrayLike | str = "cv",
    *,
    degree: int = 1,
    kernel: KernelLike = "vonmises",
    weights: ArrayLike | None = None,
    unit: UnitLike | None = None,
    groups: ArrayLike | None = None,
    predictor: str = "circular",
    bandwidth: float | None = None,
    **options: Any,
) -> LocalRegression:
    """Estimate how the mean of `y` depends on the angle, or angles, `x`.

    At each point t, weighted least squares fits β_0 + Σ_s Σ_p β_sp sin^p(x_s - t_s) with
    kernel weights around t. The estimate is β_0.

    Parameters
    ----------
    x : Angles or array_like, shape (n,) or (n, d)
        The predictor. A row that lacks x or y is left out, with a warning.
    y : array_like or Angles, shape (n,)
        The response. Pass `Angles` for a circular one: its cosine and sine are then
        smoothed, and the estimate is their direction.
    kappa : float, one float per axis, "cv" or "plugin"
        The kernel's concentration: larger means less smoothing. "cv" minimises the
        leave-one-out error; "plugin" minimises the risk under a parametric pilot fit.
    degree : int
        0 for a local mean (Nadaraya-Watson), 1 for local linear, and so on up to 7.
    kernel : str or Kernel
        Any kernel that is never negative.
    weights : array_like, shape (n,), optional
        Relative weights of the rows.
    unit : str or Unit, optional
        The unit of `x`, if it is plain numbers; radians if not given.
    groups : array_like, shape (n,), optional
        Labels of rows that depend on each other, such as readings from one day.
        Cross-validation leaves a group out whole, and intervals allow for it.
    predictor : {"circular", "linear"}
        With "linear", `x` is a column of ordinary numbers. The polynomial is then in
        x - t, the kernel is Gaussian with standard deviation h, and κ = (sd(x) / h)².
    bandwidth : float, optional
        For a linear predictor, h itself, in place of `kappa`.
    **options
        For the selector: ``resolution=``, the step to which x was rounded (detected by
        default; 0 lifts the limit that it sets on κ); ``bounds=(low, high)`` for the
        search; ``per_axis=True`` for a κ on each axis of the torus; and ``quiet=True`` to
        leave doubts in ``selection.notes`` without a warning.

    Returns
    -------
    LocalRegression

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
    pairs = as_pairs(x, y, unit=unit, weights=weights, groups=groups, predictor=predictor)
    if isinstance(pairs.x, Line) and kernel.name != "vonmises":
        raise ValueError("A linear predictor has a Gaussian kernel. Leave out kernel=.")
    if bandwidth is not None:
        if not (isinstance(pairs.x, Line) and isinstance(kappa, str) and kappa == "cv"):
            raise ValueError("bandwidth= needs predictor='linear', and replaces kappa.")
        width = as_numbers(bandwidth, "bandwidth")
        if width.ndim or width <= 0:
            raise ValueError(f"bandwidth must be one positive number, got {bandwidth}.")
        kappa = (pairs.x.spread / float(width)) ** 2
    if unknown := options.keys() - _OPTIONS:
        raise TypeError(
            f"local_regression() has no argument {min(unknown)!r}. Check the spelling; "
            f"the selector's options are {', '.join(_OPTIONS)}."
        )
    if isinstance(kappa, str):
        selection = select(pairs, kappa, degree, kernel, **options)
        return LocalRegression(pairs, selection.kappa, degree, kernel, selection)
    if options:
        raise TypeError(
            f"local_regression() cannot use {', '.join(options)} when kappa is a number. "
            "Options for a selector need its name, as in kappa='cv'."
        )
    return LocalRegression(pairs, kappa, degree, kernel)
