"""CircSiZer: at every angle and every κ, is the smoothed curve surely rising or falling?

The question is about the curve as smoothed with that κ, so bias does not come into it.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..angles import (
    MAX_KAPPA,
    Angles,
    Immutable,
    UnitLike,
    as_count,
    as_level,
    frozen,
    warn,
)
from ..angles.types import Data, Groups, Resolution, Seed
from ..kernels import VonMisesKernel
from ..methods.kernel import KernelDensity, select_kappa
from ..methods.regression import LocalRegression, local_regression
from ..plottable import Pictured
from ..progress import batches
from ..rows import as_resamples, rows_of
from .pairing import Sample, as_sample
from .slopes import BootstrapT, DensitySlopes, RegressionSlopes, student_limits

#: With fewer rows than this under the kernel, no verdict is given.
LEAST_SIZE = 5
ROWS = 25


class SizerMap(Immutable, Pictured):
    """Where a curve surely rises and surely falls, as made by `sizer`.

    Attributes
    ----------
    x : ndarray, shape (m,)
        The angles, in the data's unit.
    kappas : ndarray, shape (k,)
        The concentrations, in rising order. The arrays below have shape (k, m).
    slope, low, high : ndarray
        The slope per unit, and its interval.
    size : ndarray
        Σ K(x - θ_i) / K(0): about how many rows each cell rests on.
    sparse : ndarray of bool
        Where that is below 5.
    sign : ndarray of int
        1 where the curve surely rises, -1 where it surely falls, and otherwise 0.
    kappa : float or None
        The κ of the fit, or the one chosen from the data.

    Examples
    --------
    >>> import circkit as ck
    >>> sample = ck.distributions.benchmark("M7").sample(300, rng=1)
    >>> ck.sizer(sample, kappas=[10], simultaneous=True).peak_counts.tolist()
    [2]
    """

    def __init__(
        self,
        data: Angles,
        kappas: np.ndarray,
        cells: np.ndarray,
        level: float,
        simultaneous: bool,
        kappa: float | None,
    ) -> None:
        self.data, self.unit, self.kappas = data, data.unit, frozen(kappas)
        self.level, self.simultaneous, self.kappa = level, simultaneous, kappa
        self.x = frozen(_angles(data, cells.shape[-1]))
        self.slope, self.low, self.high, self.size = frozen(cells)
        self.sparse = frozen(self.size < LEAST_SIZE)
        self.sign = frozen(np.where(self.sparse, 0, 1 * (self.low > 0) - (self.high < 0)))

    def __repr__(self) -> str:
        kind = "simultaneous" if self.simultaneous else "pointwise"
        return (
            f"SizerMap({self.data!r}, kappa {self.kappas[0]:.3g} to {self.kappas[-1]:.3g}, "
            f"{100 * self.level:g}% {kind}, at most {self.peak_counts.max()} peaks)"
        )

    @property
    def peak_counts(self) -> np.ndarray:
        """For each κ, how often a sure rise is followed by a sure fall."""
        signs = [row[row != 0] for row in self.sign]
        return np.array([np.count_nonzero(row > np.roll(row, -1)) for row in signs])


def sizer(
    data: Sample | LocalRegression,
    y: Data | None = None,
    *,
    kappas: ArrayLike | None = None,
    simultaneous: bool = False,
    points: int | None = None,
    unit: UnitLike | None = None,
    weights: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    groups: Groups = None,
    resolution: Resolution = None,
    level: float = 0.95,
    resamples: int | None = None,
    rng: Seed = None,
    progress: bool | None = None,
    quiet: bool = False,
) -> SizerMap:
    """Map which peaks of a density, or of a regression, are more than noise.

    Parameters
    ----------
    data : Angles, array_like, or a result of `kde` or `local_regression`
        Angles on the circle. The map always uses the von Mises kernel.
    y : array_like or Angles, optional
        A response. The map is then of its local linear regression on the angles.
    kappas : array_like, optional
        The concentrations. By default 25, from 1 to well beyond the best one, but not so
        far that rounding would show.
    simultaneous : bool
        Whether `level` holds for all angles at once, at each κ. CircSiZer as published
        is pointwise, and so colours about one cell in twenty of pure noise.
    points : int, optional
        The number of angles; by default 250, or more for a narrow kernel.
    unit, weights, counts, groups, resolution, quiet
        As for `kde`, or with `y` as for `local_regression`.
    level : float
        The confidence level of each interval for the slope.
    resamples : int, optional
        Take the intervals from this many bootstrap-t resamples (the paper has 500), and
        not from Student's t. `rng` seeds them.
    progress : bool, optional
        Whether to show a progress bar. By default one appears after two seconds.

    Returns
    -------
    SizerMap

    References
    ----------
    Oliveira, Crujeiras and Rodríguez-Casal (2014), CircSiZer: an exploratory tool for
    circular data.

    Examples
    --------
    >>> import circkit as ck
    >>> turtles = ck.sizer(ck.datasets.angles("turtles"))
    >>> turtles.sign.shape
    (25, 250)
    """
    level = as_level(level)
    stated = {
        "weights": weights,
        "counts": counts,
        "groups": groups,
        "resolution": resolution,
    }
    slopes, chosen = _prepare(data, y, unit, stated, kappas is None)
    angles, is_density = slopes.rows.data, isinstance(slopes, DensitySlopes)
    # A density's slope shows a lattice sooner than its height does.
    ceiling = slopes.rows.ceiling()[0] * (0.75 if is_density else 1)
    rows = _default_kappas(chosen, ceiling) if kappas is None else _checked(kappas)
    # A fit whose κ was chosen has given the note already.
    notes = [] if getattr(data, "selection", None) else [*slopes.rows.notes()]
    if is_density and rows[-1] > ceiling * (1 + 1e-9):
        notes.append(
            f"The angles are rounded or heaped, so above kappa = {ceiling:.3g} the map may "
            "show the rounding as peaks. Use smaller kappas."
        )
    if notes and not quiet:
        warn(" ".join(notes))
    if points is None:  # two to a standard deviation of the narrowest kernel
        points = int(np.clip(4 * np.pi * math.sqrt(rows[-1]), 250, 4000))
    x = _angles(angles, as_count(points, "points", least=4))[:, None] * angles.unit.scale
    bootstrap = None
    if resamples is not None:
        count = as_resamples(resamples, level)
        bootstrap = BootstrapT(slopes, count, np.random.default_rng(rng))

    cells = np.empty((4, len(rows), len(x)))
    for row, _ in enumerate(batches(len(rows), 1, "SiZer", progress)):
        kappa = float(rows[row])
        slope = slopes.at(x, kappa)
        limits = np.empty((2, len(x)))
        limits[0], limits[1] = student_limits(
            slope, slopes.kernel, kappa, level, simultaneous
        )
        if bootstrap is not None and (dense := slope.size >= LEAST_SIZE).any():
            limits[:, dense] = bootstrap.limits(x[dense], kappa, level, simultaneous)
        high, low = slope.value - limits * slope.standard_error
        cells[:3, row] = np.array([slope.value, low, high]) * slopes.per_unit
        cells[3, row] = slope.size
    return SizerMap(angles, rows, cells, level, simultaneous, chosen)


def _prepare(
    data: Any, y: Any, unit: Any, stated: dict[str, Any], must_choose: bool
) -> tuple[DensitySlopes | RegressionSlopes, float | None]:
    """The source of slopes, and the κ to mark on the map.

    That κ affects no verdict, so it is chosen without warnings.
    """
    kernel, chosen = VonMisesKernel(), None
    if isinstance(data, KernelDensity | LocalRegression) and data.kernel == kernel:
        chosen = float(data.kappas[0])
    must_choose = must_choose and chosen is None

    if y is None and not isinstance(data, LocalRegression):
        angles = _on_circle(as_sample(data, unit, **stated))
        if must_choose:
            chosen = float(select_kappa(angles, quiet=True))
        return DensitySlopes(rows_of(angles), kernel), chosen

    if not isinstance(data, LocalRegression):
        data = local_regression(data, y, 1.0, unit=unit, quiet=True, **stated)
    elif not all(each is None for each in (y, unit, *stated.values())):
        raise ValueError("A fit has its own y, unit and rows. Leave them out.")
    _on_circle(data.x)
    if must_choose:
        chosen = float(local_regression(data.pairs.angles, data.y, quiet=True).kappas[0])
    return RegressionSlopes(LocalRegression(data.pairs, 1.0, 1, kernel, quiet=True)), chosen


def _on_circle(angles: Any) -> Angles:
    if not isinstance(angles, Angles) or angles.dimension > 1:
        raise ValueError("A SiZer map is for one angle. Give a single column of angles.")
    return angles


def _angles(data: Angles, count: int) -> np.ndarray:
    return data.unit.start + data.unit.period * np.arange(count) / count


def _default_kappas(chosen: float | None, ceiling: float) -> np.ndarray:
    top = min(max(100.0, 8 * (chosen or 0)), ceiling, MAX_KAPPA)
    return np.geomspace(max(min(1.0, top / 10), top / 1e4), top, ROWS)


def _checked(kappas: ArrayLike) -> np.ndarray:
    rows = np.unique(VonMisesKernel().check(kappas))
    if not len(rows) or rows[0] < 0.01:
        raise ValueError(
            "Give one or more kappas of at least 0.01; a flatter curve has no slope."
        )
    return rows
