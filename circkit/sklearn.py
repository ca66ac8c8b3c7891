"""The kernel estimate and local regression as scikit-learn estimators.

This module needs the ``sklearn`` extra. Each column of X is an angle.
"""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

try:
    from sklearn.base import BaseEstimator, DensityMixin, RegressorMixin
    from sklearn.utils import check_random_state
    from sklearn.utils.validation import check_is_fitted, validate_data
except ImportError as error:
    raise ImportError(
        "circkit.sklearn needs scikit-learn 1.6 or later: pip install -U scikit-learn"
    ) from error

from .angles import Angles, UnitLike, as_angles, as_units, warn
from .angles.types import Floats, Groups, KappaLike, Resolution
from .kernels import KernelLike
from .methods.kernel import kde
from .methods.regression import local_regression
from .rows import rows_of

__all__ = ["CircularKDE", "CircularRegressor"]


class CircularKDE(DensityMixin, BaseEstimator):
    """`kde` for scikit-learn: a density on the circle, or on the torus.

    Parameters
    ----------
    kappa, kernel, unit, resolution, quiet
        As for `kde`.
    axial : bool
        Whether the angles are undirected lines.

    Attributes
    ----------
    estimate_ : KernelDensity
        The fit, with its intervals and plots.
    kappa_ : float or ndarray
        The concentration that was used.

    Examples
    --------
    >>> from sklearn.model_selection import GridSearchCV
    >>> from circkit.sklearn import CircularKDE
    >>> X = np.random.default_rng(0).vonmises(0, 4, (200, 1))
    >>> GridSearchCV(CircularKDE(), {"kappa": [1, 30, 1000]}).fit(X).best_params_
    {'kappa': 30}
    """

    def __init__(
        self,
        kappa: KappaLike = "auto",
        *,
        kernel: KernelLike = "vonmises",
        unit: UnitLike = "radians",
        axial: bool = False,
        resolution: Resolution = None,
        quiet: bool = False,
    ) -> None:
        self.kappa, self.kernel, self.unit, self.axial = kappa, kernel, unit, axial
        self.resolution, self.quiet = resolution, quiet

    def fit(
        self,
        X: Any,
        y: None = None,
        sample_weight: ArrayLike | None = None,
        *,
        counts: ArrayLike | None = None,
        groups: Groups = None,
    ) -> Self:
        """Estimate the density of the rows of X; `counts` and `groups` as for `kde`."""
        self.estimate_ = kde(
            _angles(self, X, _checked(self, X)),
            self.kappa,
            kernel=self.kernel,
            weights=_weights(sample_weight),
            counts=counts,
            groups=groups,
            resolution=self.resolution,
            quiet=self.quiet,
        )
        self.kappa_ = self.estimate_.kappa
        return self

    def score_samples(self, X: Any) -> Floats:
        """The log of the density, per unit, at each row."""
        points = _points(self, X)
        return self.estimate_.logpdf(points)

    def score(self, X: Any, y: None = None) -> float:
        """The total log-likelihood of the rows.

        If the training angles were rounded, each row's log density is averaged over its
        step. A comb with a tooth on every rounded value would win otherwise.
        """
        points, rows = _points(self, X), rows_of(self.estimate_.data)
        if rows.kind in ("bursts", "copies") and not self.quiet:
            warn(
                "The training rows come in bursts or copies. If these reach into the "
                "scored rows, too large a kappa scores best: split with GroupKFold, or use "
                "kappa='auto'. Pass quiet=True to silence this."
            )
        steps = rows.steps / [unit.scale for unit in rows.data.units]
        count = 8 if steps.any() else 1
        # Each axis goes through the middles of its step's parts in another order.
        parts = np.outer(np.arange(count), 2 * np.arange(len(steps)) + 1) % count
        shifts = steps * ((parts + 0.5) / count - 0.5)
        return float(np.mean([self.estimate_.logpdf(points + u).sum() for u in shifts]))

    def sample(self, n_samples: int = 1, random_state: Any = None) -> np.ndarray:
        """Draw rows from the estimate."""
        check_is_fitted(self)
        if not isinstance(random_state, np.random.Generator):
            random_state = check_random_state(random_state).randint(2**31)
        return self.estimate_.sample(n_samples, random_state).reshape(
            -1, self.n_features_in_
        )


class CircularRegressor(RegressorMixin, BaseEstimator):
    """`local_regression` for scikit-learn.

    Parameters
    ----------
    kappa, degree, kernel, unit, predictor, resolution, quiet
        As for `local_regression`.
    axial : bool
        Whether the predictors are undirected lines.
    response_unit : str or Unit, optional
        The unit of y, if y is an angle too.

    Attributes
    ----------
    estimate_ : LocalRegression
        The fit, with its intervals and plots.
    kappa_ : float or ndarray
        The concentration that was used.

    Examples
    --------
    >>> from circkit.sklearn import CircularRegressor
    >>> X, y = [[0], [4], [8], [12], [16], [20]], [2, 1, 5, 7, 8, 6]
    >>> CircularRegressor(4, unit="hours").fit(X, y).predict([[23]]).round(2)
    array([3.15])
    """

    def __init__(
        self,
        kappa: KappaLike = "auto",
        *,
        degree: int = 1,
        kernel: KernelLike = "vonmises",
        unit: UnitLike = "radians",
        axial: bool = False,
        predictor: str = "circular",
        response_unit: UnitLike | None = None,
        resolution: Resolution = None,
        quiet: bool = False,
    ) -> None:
        self.kappa, self.degree, self.kernel = kappa, degree, kernel
        self.unit, self.axial = unit, axial
        self.resolution, self.quiet = resolution, quiet
        self.predictor, self.response_unit = predictor, response_unit

    def fit(
        self,
        X: Any,
        y: Any,
        sample_weight: ArrayLike | None = None,
        *,
        counts: ArrayLike | None = None,
        groups: Groups = None,
    ) -> Self:
        """Estimate the mean of y at each angle."""
        table, response = _checked(self, X, y=y, y_numeric=True)
        if self.response_unit is not None or isinstance(y, Angles):
            given = y if isinstance(y, Angles) else response
            response = as_angles(given, self.response_unit)
        self.estimate_ = local_regression(
            table if self.predictor == "linear" else _angles(self, X, table),
            response,
            self.kappa,
            degree=self.degree,
            kernel=self.kernel,
            weights=_weights(sample_weight),
            counts=counts,
            groups=groups,
            resolution=self.resolution,
            predictor=self.predictor,
            quiet=self.quiet,
        )
        self.kappa_ = self.estimate_.kappa
        return self

    def predict(self, X: Any) -> np.ndarray:
        """The estimated mean response at each row."""
        points = _points(self, X)
        return self.estimate_.predict(points)

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """R²; for a circular response, the mean cosine of the errors. The best is 1."""
        check_is_fitted(self)
        if not isinstance(self.estimate_.y, Angles):
            return super().score(X, y, sample_weight)
        errors = (np.ravel(y) - self.predict(X)) * self.estimate_.y.unit.scale
        return float(np.average(np.cos(errors), weights=sample_weight))


def _checked(estimator: Any, X: Any, **options: Any) -> Any:
    least = 2 if isinstance(estimator.kappa, str) else 1  # a selector compares rows
    return validate_data(estimator, X, dtype=float, ensure_min_samples=least, **options)


def _weights(sample_weight: ArrayLike | None) -> ArrayLike | None:
    if sample_weight is not None and not np.asarray(sample_weight).any():
        raise ValueError("sample_weight is zero in every row. Give some row a weight.")
    return sample_weight


def _angles(estimator: Any, X: Any, table: np.ndarray) -> Angles:
    names = getattr(estimator, "feature_names_in_", None)
    units = as_units(estimator.unit, table.shape[1])  # so that one row is never a sample
    angles = Angles(table, units, axial=estimator.axial, names=names)
    if isinstance(X, Angles) and X.units != angles.units:
        raise ValueError(f"X is {X!r}. Give the estimator the same unit= and axial=.")
    return X if isinstance(X, Angles) else angles


def _points(estimator: Any, X: Any) -> np.ndarray:
    check_is_fitted(estimator)
    table = validate_data(estimator, X, dtype=float, reset=False)
    return table[:, 0] if table.shape[1] == 1 else table
