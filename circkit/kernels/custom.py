"""Your own kernel, from its values or from its Fourier coefficients."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.fft import irfft

from .base import Kernel
from .numerical import NumericalKernel, cosine_series

Formula = Callable[[np.ndarray, float], ArrayLike]

_PROBES = (0.01, 0.3, 1.0, 2.0, 5.0, 13.0, 60.0)  # the κs at which a formula is examined
_DISTANCES = np.union1d(np.linspace(0, np.pi, 1000), np.geomspace(1e-5, 1, 500))


class _UserKernel(Kernel):
    """What is learnt by trying a user's formula."""

    def __init__(self, function: Formula, name: str, argument: str) -> None:
        if not callable(function):
            raise TypeError(
                f"A kernel needs a function of ({argument}, kappa), since kappa sets its "
                f"width; got a {type(function).__name__}."
            )
        self.function, self.name, self._argument = function, str(name), argument

    def _call(self, x: np.ndarray, kappa: float) -> np.ndarray:
        call = f"The kernel's function({self._argument}, kappa)"
        try:
            with np.errstate(all="ignore"):
                found = np.asarray(self.function(x, float(kappa)))
        except (TypeError, ValueError) as error:
            raise TypeError(
                f"{call} failed: {error}. It gets an array and a number, so write it with "
                "numpy's functions, such as np.exp and np.where."
            ) from error
        if found.shape != x.shape or found.dtype.kind not in "fiub":
            raise ValueError(f"{call} must return a real number for each {self._argument}.")
        if not np.isfinite(found).all():
            raise ValueError(
                f"{call} is not finite at kappa = {kappa:g}. If it overflows, scale it, as "
                "in np.exp(kappa * (np.cos(u) - 1))."
            )
        return found.astype(float)

    def _check_sign(self, heights: np.ndarray, kappa: float) -> None:
        if self.nonnegative and _dips(heights):
            raise ValueError(
                f"The {self.name} kernel is negative at kappa = {kappa:g}. Make it with "
                "nonnegative=False."
            )

    def _measure_bias(self) -> None:
        """How quickly 1 - γ_j falls with κ, for twicing and for asymptotic risk."""
        wide, narrow = 1 - self.table(2, np.array([200.0, 400.0]))[:, 1:]
        rate = math.log2(wide[0] / narrow[0]) if wide[0] > narrow[0] > 1e-13 else 0.0
        nearest = round(2 * rate) / 2
        self._rate = nearest if abs(rate - nearest) < 0.03 else rate
        # Condition (4) of Di Marzio, Panzera and Taylor (2011): 1 - γ_j grows as j².
        if not (self._rate and abs(narrow[1] / narrow[0] - 4) < 0.1):
            self.tail_index = 2.0

    @property
    def rates(self) -> tuple[float, ...]:
        return tuple(k * self._rate for k in range(1, 9) if self._rate)


class FunctionKernel(_UserKernel, NumericalKernel):
    """A kernel from a formula for its shape, which is scaled to an area of 1.

    Parameters
    ----------
    function : callable
        ``function(u, kappa)`` for an array of distances u from 0 to π, in radians, and one
        κ > 0. It must narrow as κ grows. At κ = 0 the kernel is flat.
    name : str
        What summaries call it.
    nonnegative : bool, optional
        Whether it is never negative. By default, this is found by trial.

    Notes
    -----
    A shape with a corner or a jump gives no derivatives. To be pickled, `function` must be
    defined with ``def`` at the top level of a module.

    Examples
    --------
    >>> import circkit as ck
    >>> tent = ck.kernels.FunctionKernel(lambda u, kappa: np.maximum(1 - kappa * u, 0))
    >>> round(ck.kde([0.0], 2, kernel=tent).pdf(0.25), 6), round(tent.roughness(2), 6)
    (1.0, 1.333333)
    """

    def __init__(
        self, function: Formula, name: str = "custom", *, nonnegative: bool | None = None
    ) -> None:
        super().__init__(function, name, "u")
        dips = any(_dips(self._call(_DISTANCES, kappa)) for kappa in _PROBES)
        self.nonnegative = not dips if nonnegative is None else bool(nonnegative)
        if any(cosine_series(self, kappa, 1 << 13) is None for kappa in _PROBES):
            self.smoothness = 0
        self._measure_bias()

    def shape(self, u: np.ndarray, kappa: float) -> np.ndarray:
        if not kappa:
            return np.ones_like(u)
        heights = self._call(np.ravel(u), kappa).reshape(np.shape(u))
        self._check_sign(heights, kappa)
        return np.maximum(heights, 0.0) if self.nonnegative else heights

    def _panels(self, kappa: float, frequency: float = 0) -> np.ndarray:
        # Many short panels, since there may be corners anywhere.
        return super()._panels(kappa, frequency + 1000 / self.reach(kappa))


class CoefficientKernel(_UserKernel):
    """A kernel from a formula for its Fourier coefficients γ_j(κ).

    Parameters
    ----------
    function : callable
        ``function(j, kappa)`` for an array of frequencies j ≥ 1 and one κ > 0. It must
        fall to 0 as j grows, and rise to 1 as κ does. γ_0 is 1, and κ = 0 is flat.
    name, nonnegative
        As for `FunctionKernel`.
    integer : bool
        Whether κ is an order, which must be a whole number.

    Examples
    --------
    >>> import circkit as ck
    >>> flat_top = ck.kernels.CoefficientKernel(lambda j, k: np.exp(-((j / k) ** 4)))
    >>> flat_top, round(ck.kde([0.0], 3, kernel=flat_top).pdf(0), 4)
    (<custom kernel, can be negative>, 0.8656)
    """

    def __init__(
        self,
        function: Formula,
        name: str = "custom",
        *,
        nonnegative: bool | None = None,
        integer: bool = False,
    ) -> None:
        super().__init__(function, name, "j")
        self.integer = bool(integer)
        probes = np.ceil(_PROBES) if integer else _PROBES
        dips = any(_dips(_heights(self._listed(kappa))) for kappa in probes)
        self.nonnegative = not dips if nonnegative is None else bool(nonnegative)
        self._measure_bias()

    def _listed(self, kappa: float) -> np.ndarray:
        """γ_0, γ_1 and so on, until they have died out."""
        for size in 4 ** np.arange(3, 12):
            gamma = self._call(np.arange(1.0, size), kappa) if kappa else np.zeros(1)
            gamma = np.append(1.0, gamma)
            last = np.flatnonzero(np.abs(gamma) > 1e-17).max()
            if last < size / 2:
                return gamma[: last + 1]
        raise ValueError(
            f"At kappa = {kappa:g} the {self.name} kernel's coefficients do not die out "
            "within two million terms. Use a smaller kappa, or give its values to "
            "FunctionKernel instead."
        )

    def coefficients(self, j: ArrayLike, kappa: ArrayLike) -> np.ndarray:
        j, kappas = np.broadcast_arrays(np.abs(j).astype(float), kappa)
        gamma = np.array(j == 0, dtype=float)
        for each in np.unique(kappa):
            if (chosen := (kappas == each) & (j > 0)).any() and each:
                gamma[chosen] = self._call(j[chosen], each)
        return gamma

    def terms(self, kappa: float, derivative: int = 0) -> float:
        return _terms(self, float(kappa))

    def _panels(self, kappa: float, frequency: float = 0) -> np.ndarray:
        return super()._panels(kappa, frequency + 2 * self.terms(kappa))


@lru_cache(maxsize=1024)
def _terms(kernel: CoefficientKernel, kappa: float) -> int:
    gamma = kernel._listed(kappa)
    kernel._check_sign(_heights(gamma), kappa)
    return len(gamma) - 1


def _heights(gamma: np.ndarray) -> np.ndarray:
    """A multiple of the kernel with these coefficients, around the circle."""
    return irfft(gamma, 8 << len(gamma).bit_length())


def _dips(heights: np.ndarray) -> bool:
    return bool(heights.min(initial=0) < -1e-12 * max(heights.max(initial=0), 1e-3))
