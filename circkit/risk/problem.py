"""What the risk functions share: their results, and their checked arguments."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..angles import Unit, as_numbers, as_orders, frozen
from ..distributions import Density
from ..kernels import Kernel, KernelLike, as_kernel
from ..plottable import Plottable


@dataclass(frozen=True, eq=False, repr=False)
class _Decomposition:
    """A squared error, split into squared bias and variance."""

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if isinstance(value, np.ndarray | np.floating):
                value = frozen(np.array(value)) if value.ndim else float(value)
                object.__setattr__(self, field.name, value)

    def __reduce__(self) -> tuple[type, tuple]:
        return type(self), tuple(getattr(self, field.name) for field in fields(self))

    def _describe(self, *names: str) -> str:
        def brief(value: Any) -> str:
            if np.ndim(value) == 0:
                return f"{value:.4g}"
            digits: Any = {"float": "{:.4g}".format}
            return np.array2string(
                value, separator=", ", threshold=5, edgeitems=2, formatter=digits
            )

        parts = ", ".join(f"{name}={brief(getattr(self, name))}" for name in names)
        return f"{type(self).__name__}({parts})"


@dataclass(frozen=True, eq=False, repr=False)
class Risk(_Decomposition, Plottable):
    """The mean integrated squared error and its two parts: floats, or whole curves.

    Attributes
    ----------
    bias2, variance, total : float or ndarray
        The integrated squared bias, the integrated variance, and their sum.
    kappa, kernel
        What they were computed for.
    asymptotic : bool
        Whether they come from `amise`.

    Examples
    --------
    >>> import circkit as ck
    >>> ck.mise(ck.VonMises(0, 1), n=50, kappa=3)
    Risk(bias2=0.003421, variance=0.004953, total=0.008374)
    """

    bias2: Any
    variance: Any
    kappa: Any = None
    kernel: Kernel | None = None
    asymptotic: bool = False

    @property
    def total(self) -> Any:
        """The MISE."""
        return self.bias2 + self.variance

    def __repr__(self) -> str:
        return self._describe("bias2", "variance", "total")


@dataclass(frozen=True, eq=False, repr=False)
class PointwiseRisk(_Decomposition):
    """How an estimate at given points varies from sample to sample.

    Attributes
    ----------
    mean, bias, variance : float or ndarray
        The estimate's mean, that mean less the truth, and its variance.
    bias2, total : float or ndarray
        The squared bias, and the mean squared error.

    Examples
    --------
    >>> import circkit as ck
    >>> ck.mse(ck.VonMises(0, 2), 0.7, n=1, kappa=6)
    PointwiseRisk(mean=0.317, bias=-0.005339, variance=0.1141, total=0.1141)
    """

    mean: Any
    bias: Any
    variance: Any

    @property
    def bias2(self) -> Any:
        """The squared bias."""
        return self.bias**2

    @property
    def total(self) -> Any:
        """The MSE."""
        return self.bias2 + self.variance

    def __repr__(self) -> str:
        return self._describe("mean", "bias", "variance", "total")


@dataclass(frozen=True)
class Problem:
    """Estimating a derivative of `truth`, of `order` on each axis, with `kernel`."""

    truth: Density
    kernel: Kernel
    order: tuple[int, ...]

    @classmethod
    def checked(cls, truth: Any, kernel: KernelLike, derivative: Any) -> "Problem":
        """The problem that a user's arguments describe."""
        truth, kernel = as_density(truth, "truth"), as_kernel(kernel)
        order = as_orders(derivative, truth.dimension)
        if max(order) > kernel.smoothness:
            kernel.check(0, max(order))
        return cls(truth, kernel, order)

    @property
    def scale(self) -> float:
        """What turns the derivative's values per radian into values per unit."""
        return per_unit(self.truth.units, self.order)

    @property
    def integrated_scale(self) -> float:
        """The same for the integral of its square."""
        return self.scale**2 / self.truth.scale

    def rows(self, kappa: ArrayLike) -> tuple[np.ndarray, tuple[int, ...]]:
        """Concentrations as a table with a column per axis, and the answer's shape."""
        if isinstance(kappa, str):
            raise TypeError(
                f"Here kappa must be a number, not {kappa!r}: a selector needs a sample. "
                "ck.optimal_kappa gives the best one for a known truth."
            )
        kappas, d = self.kernel.check(kappa), self.truth.dimension
        if d > 1 and (kappas.shape[-1:] == (d,) or kappas.ndim > 1):
            if kappas.shape[-1] not in (1, d):
                raise ValueError(
                    f"kappa has shape {kappas.shape}, but the dimension is {d}. Its last "
                    f"axis must hold {d} values, or 1 for a kappa that the axes share."
                )
        else:
            kappas = kappas[..., np.newaxis]
        shape = kappas.shape[:-1]
        return np.broadcast_to(kappas, (*shape, d)).reshape(-1, d), shape

    def risk(self, parts: Callable[..., Any], n: ArrayLike, kappa: ArrayLike) -> Risk:
        """The risk in the truth's unit, from ∫ bias² and n ∫ variance in radians."""
        rows, shape = self.rows(kappa)
        sizes = as_size(n, shape)
        bias2, spread = (
            part.reshape(shape) * self.integrated_scale for part in parts(self, rows)
        )
        bias2, variance = np.broadcast_arrays(bias2, spread / sizes)
        return Risk(bias2, variance, np.asarray(kappa, dtype=float), self.kernel)

    def roughness(self, rows: np.ndarray) -> np.ndarray:
        """R(K^(r)) of the product kernel, for each row of concentrations."""
        pairs = zip(rows.T, self.order, strict=True)
        return math.prod((self.kernel.inner(k, k, r) for k, r in pairs), start=np.ones(1))


def one_row(rows: np.ndarray) -> np.ndarray:
    """The only row of a table of concentrations."""
    if len(rows) != 1:
        raise ValueError(
            "Pointwise risk takes one kappa, or one per axis. For several, write a loop."
        )
    return rows[0]


def per_unit(units: Sequence[Unit], order: Sequence[int]) -> float:
    """What turns a density's derivative per radian into one per unit."""
    return math.prod(unit.scale ** (r + 1) for unit, r in zip(units, order, strict=True))


def as_density(density: Any, what: str) -> Density:
    """Check a distribution or an estimate."""
    if not isinstance(density, Density):
        hint = " ck.distributions.FromFunction wraps a function." * callable(density)
        raise TypeError(
            f"The {what} must be a distribution or an estimate, such as ck.VonMises(0, 4) "
            f"or ck.kde(data), not a {type(density).__name__}.{hint}"
        )
    return density


def as_size(n: ArrayLike, shape: tuple[int, ...] | None = None) -> np.ndarray:
    """Check a sample size; or, given the `shape` of a curve, sizes that go with it."""
    sizes = as_numbers(n, "the sample size n")
    if sizes.min(initial=1) < 1:
        raise ValueError(f"n is a sample size and must be at least 1, got {sizes.min():g}.")
    if shape is None and sizes.ndim:
        raise ValueError("Here n must be one number. For several sizes, write a loop.")
    try:
        np.broadcast_shapes(sizes.shape, shape or ())
    except ValueError:
        raise ValueError(
            f"n has shape {sizes.shape} and the kappas {shape}. Give one n, or one for "
            "each kappa."
        ) from None
    return sizes
