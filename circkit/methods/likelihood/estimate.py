"""The local likelihood estimate: equation (2) of the paper."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...angles import (
    Angles,
    UnitLike,
    as_angles,
    as_kappa,
    as_orders,
    choose,
    frozen,
    to_radians,
    warn,
)
from ...angles.types import Data, Groups, KappaLike, Orders, Resolution, Values
from ...distributions import numerical
from ...distributions.base import Estimate, shaped
from ...fourier import Empirical, Series
from ...fourier.sine_moments import powers
from ...rows import rows_of
from ...tuning import Selection
from ...tuning.choice import require_spread
from .area import Grid, Scatter, narrowest, tabulate
from .closed_forms import VARIANCE_FLOOR, Smoothing
from .criteria import CRITERIA, as_floor, select, validate
from .methods import CANDIDATES, METHODS, Method, Surface, as_method, of_degree
from .newton import monomials


class LocalLikelihood(Estimate):
    """A local likelihood density estimate, as made by `local_likelihood`.

    Attributes
    ----------
    data : Angles
        The sample.
    method : str
        The estimator's name; with ``method="auto"``, the one that was chosen.
    degree : int
        The degree of the local polynomial.
    kappa, kappas : float or ndarray, and ndarray
        The concentration as it was given or chosen, and with an entry for each axis.
    normalize : bool
        Whether the estimate has been divided by its `area`.
    floor : float
        The least local variance, as a share of the kernel's.
    selection : Selection or None
        How κ was chosen; None if it was given.
    candidates : tuple of (str, float)
        With ``method="auto"``, each estimator and its lowest LSCV score, best first.

    Examples
    --------
    >>> import circkit as ck
    >>> fit = ck.local_likelihood([340, 350, 0, 15, 30], 4, method="p1", unit="degrees")
    >>> fit.degree, round(fit.area, 3)
    (1, 0.709)
    """

    def __init__(
        self,
        data: Angles,
        kappa: ArrayLike,
        method: Method,
        normalize: bool = True,
        floor: float = VARIANCE_FLOOR,
        selection: Selection | None = None,
        candidates: Mapping[str, float] | None = None,
    ) -> None:
        self.data, self.units = data, data.units
        self.kappas = frozen(as_kappa(kappa, data.dimension))
        self.kappa: Values = float(self.kappas[0]) if np.ndim(kappa) == 0 else self.kappas
        self.method, self.degree = method.name, method.degree
        self.normalize, self.floor, self.selection = normalize, floor, selection
        self.candidates = tuple(sorted((candidates or {}).items(), key=lambda c: c[1]))

    def __repr__(self) -> str:
        kappa = ", ".join(f"{value:.3g}" for value in np.atleast_1d(self.kappa))
        how = f" by {self.selection.method}" if self.selection else ""
        raw = "" if self.normalize else ", not normalised"
        return f"LocalLikelihood({self.data!r}, kappa={kappa}{how}, {self.method}{raw})"

    @cached_property
    def _surface(self) -> Surface:
        smoothing = Smoothing(self.kappas, self.floor)
        return Surface.of(self.data.empirical, as_method(self.method), smoothing)

    @cached_property
    def _table(self) -> Grid | Scatter:
        return tabulate(self._surface)

    @cached_property
    def _printed_factor(self) -> float:
        log_factor = self._surface.method.log_factor(self._surface.smoothing)
        if log_factor and not self.kappas.all():
            warn(
                f"Before it is normalised, {self.method!r} has a factor 1/√κ, which is "
                "infinite at kappa = 0 and was left out. Use normalize=True or method='p2'."
            )
            return 1.0
        return math.exp(log_factor)

    @cached_property
    def _factor(self) -> float:
        return 1 / self._table.integral() if self.normalize else self._printed_factor

    @property
    def area(self) -> float:
        """The integral of the estimate before it is normalised."""
        return self._table.integral() * self._printed_factor

    def pdf_radians(self, points: np.ndarray) -> np.ndarray:
        return self._surface.at(points) * self._factor

    def pdf_on_axes(self, axes: Sequence[np.ndarray]) -> np.ndarray:
        return self._surface.on_axes(axes) * self._factor

    def logpdf_radians(self, points: np.ndarray) -> np.ndarray:
        logs = self._surface.log_values(self._surface.sums.at(points))
        return logs + math.log(self._factor)

    def held_out_logs(self, sample: Empirical, labels: np.ndarray | None) -> np.ndarray:
        surface = Surface.of(sample, self._surface.method, self._surface.smoothing)
        return surface.log_values(surface.sums.left_out(labels)) + math.log(self._factor)

    def detail(self) -> tuple[int, ...]:
        return tuple(math.ceil(1 / width) + 2 for width in narrowest(self._surface))

    @cached_property
    def _numerical_series(self) -> Series:
        if isinstance(self._table, Grid):
            return Series(self._table.series().coefficients * self._factor)
        return numerical.converged_series(self.pdf_on_axes, self.dimension)

    def moments(self, orders: Sequence[int]) -> Series:
        if isinstance(table := self._table, Scatter):
            masses = table.values * table.volumes * self._factor
            return Empirical(table.points, masses).moments(orders)
        return super().moments(orders)

    def roughness(self, derivative: Orders = 0) -> float:
        if any(as_orders(derivative, self.dimension)):
            return super().roughness(derivative)
        return self._table.integral(2) * self._factor**2

    def sample_radians(self, n: int, rng: np.random.Generator) -> np.ndarray:
        if isinstance(self._table, Grid):
            return super().sample_radians(n, rng)
        # Draw from the kernel estimate, and keep each draw in proportion to its correction.
        sample, surface = self.data.empirical, self._surface
        narrows = self.degree >= 2
        highest = min(surface.smoothing.log_ceiling, math.log(1e3)) if narrows else 0.0
        drawn = np.empty((0, self.dimension))
        while len(drawn) < n:
            points = sample.points[rng.choice(len(sample), 1 << 14, p=sample.weights)]
            points = points + rng.vonmises(0.0, self.kappas, points.shape)
            seen = surface.sums.at(points)
            log_share = surface.log_values(seen) - seen.log_mass - highest
            drawn = np.vstack([drawn, points[rng.random(len(points)) < np.exp(log_share)]])
        return drawn[:n]

    def gradient(self, x: ArrayLike) -> Values:
        """The local model's estimate â_1 of the gradient of log f, per unit.

        On the torus the last axis holds the partial derivatives. A constant model has no
        slope, so for "p0" this is the gradient of the log of the estimate itself.

        Examples
        --------
        >>> import circkit as ck
        >>> angles = ck.VonMises(0, 5).sample(100_000, rng=1)
        >>> round(ck.local_likelihood(angles, 20).gradient(0.5), 1)  # -5 sin(0.5)
        -2.4
        """
        points, shape = to_radians(x, self.units)
        surface, d = self._surface, self.dimension
        if self.degree == 0:
            slopes = METHODS["p1_closed"]
            surface = Surface.of(self.data.empirical, slopes, surface.smoothing)
        gradient = surface.shape(points)[:d].T
        return shaped(gradient * self._scales, shape + (d,) * (d > 1))

    def curvature(self, x: ArrayLike) -> Values:
        """The local model's estimate â_2 of the second derivatives of log f, per unit².

        On the torus the last two axes hold the matrix. It is diagonal for "q0" and
        "q0_product", whose models have no cross terms.

        Examples
        --------
        >>> import circkit as ck
        >>> angles = ck.VonMises(0, 5).sample(100_000, rng=1)
        >>> round(ck.local_likelihood(angles, 20, method="p2").curvature(0))  # -5 cos(0)
        -5
        """
        if self.degree < 2:
            raise ValueError(
                f"The local model of {self.method!r} has degree {self.degree}, and so no "
                "curvature. Use a quadratic method, such as 'q0' or 'p2'."
            )
        points, shape = to_radians(x, self.units)
        coefficients, d = self._surface.shape(points), self.dimension
        s, t = np.triu_indices(d)
        upper = np.zeros((len(points), d, d))
        upper[:, s, t] = coefficients[d : d + len(s)].T
        per_unit = np.outer(self._scales, self._scales)
        curvature = (upper + upper.transpose(0, 2, 1)) * per_unit
        return shaped(curvature, shape + (d, d) * (d > 1))

    def local_model(self, centre: ArrayLike) -> Callable[[ArrayLike], Values]:
        """The density exp(polynomial in sin(x - centre)) that is fitted at one point.

        It is scaled like the estimate, which is its value at `centre`.

        Examples
        --------
        >>> import circkit as ck
        >>> fit = ck.local_likelihood([340, 350, 0, 15, 30], 4, unit="degrees")
        >>> round(fit.local_model(20)(20) / fit.pdf(20), 6)
        1.0
        """
        place = to_radians(centre, self.units)[0]
        if len(place) != 1:
            raise ValueError(f"A local model has one centre, but got {len(place)}.")
        coefficients = self._surface.shape(place)[:, 0]
        log_height = self.logpdf_radians(place)[0] + math.log(self.scale)

        def model(x: ArrayLike) -> Values:
            points, shape = to_radians(x, self.units)
            sines = np.sin(points - place).T[np.newaxis]
            terms = monomials(sines, powers(self.dimension, self.degree))[0, 1:]
            # Far from its centre a model can exceed the largest float.
            return shaped(np.exp(np.minimum(log_height + coefficients @ terms, 700)), shape)

        return model

    @property
    def _scales(self) -> np.ndarray:
        return np.array([unit.scale for unit in self.units])


_SELECTORS = {name: name for name in CRITERIA} | {"ucv": "lscv", "auto": "lcv"}


def local_likelihood(
    data: Data,
    kappa: KappaLike = "auto",
    *,
    method: str = "q0",
    degree: int | None = None,
    normalize: bool = True,
    floor: float = VARIANCE_FLOOR,
    per_axis: bool = False,
    unit: UnitLike | None = None,
    weights: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    groups: Groups = None,
    resolution: Resolution = None,
    progress: bool | None = None,
    quiet: bool = False,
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
        to choose it: "auto" or "lcv" is the paper's criterion (4), "lcv_normalized" is
        the likelihood of the normalised estimate, and "lscv" is least squares.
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
    per_axis, unit, weights, counts, groups, resolution, progress, quiet
        As for `select_kappa`.

    See Also
    --------
    circkit.textbook.p1, circkit.textbook.q0 : The same, as plain formulas.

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
    angles = as_angles(
        data, unit, weights, counts=counts, groups=groups, resolution=resolution
    )
    rows, floor = rows_of(angles), as_floor(floor)
    if not isinstance(normalize, bool | np.bool_):
        raise TypeError(f"normalize must be True or False, not {normalize!r}.")
    estimator = _estimator(method, degree)
    criterion = choose(kappa, _SELECTORS, "selector") if isinstance(kappa, str) else None
    axes = angles.dimension if per_axis else 1
    search: dict[str, Any] = {"axes": axes, "progress": progress}

    selection, scores = None, {}
    if estimator is None:
        rivals = [METHODS[name] for name in CANDIDATES]
        if criterion:
            rough = search | {"tolerance": 0.02, "quiet": True}
            lows = [
                select(rows, each, "lscv", floor, **rough).scores.min() for each in rivals
            ]
        else:
            require_spread(rows, "the method")
            checks = validate(rows, rivals, as_kappa(kappa, angles.dimension), floor)
            lows = [check.lscv() for check in checks]
        scores = dict(zip(CANDIDATES, map(float, lows), strict=True))
        estimator = rivals[int(np.argmin(lows))]
    if criterion:
        selection = select(
            rows, estimator, criterion, floor, tolerance=1e-4, quiet=quiet, **search
        )
        kappa = selection.kappa
    return LocalLikelihood(
        angles, kappa, estimator, bool(normalize), floor, selection, scores
    )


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
