"""What every kernel provides."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..angles import MAX_KAPPA, Immutable, as_count, as_kappa, as_numbers
from ..angles.types import Seed
from ..fourier import Series, Window, frequencies, grid_axes, wrap
from ..plottable import door
from . import quadrature

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LONGEST_SERIES = 1 << 21
_LONGEST_SUM = 1 << 17  # where a series that converges too slowly is cut off


class Kernel(Immutable, ABC):
    """A family of symmetric bumps on the circle: flat at κ = 0, narrower as κ grows.

    All angles are in radians. On the torus the kernel is a product, with a κ per axis.
    A subclass defines `coefficients` and `terms`; all the rest follows from them, and is
    overridden where there is a closed form.

    Examples
    --------
    >>> import circkit as ck
    >>> kernel = ck.kernels.as_kernel("wrapped_normal")
    >>> round(kernel.width(100), 6), round(kernel.eta(2, 100), 6), kernel.sin_order(100)
    (0.1, 0.009901, 2)
    """

    name: str
    #: Whether every estimate made with this kernel is a true density.
    nonnegative: bool = True
    #: Whether κ is an order, which must be a whole number.
    integer: bool = False
    #: The highest derivative that the kernel has.
    smoothness: float = math.inf

    # How the kernel behaves as κ grows, for twicing and for asymptotic risk.

    #: The expansions below are in powers of t = κ + offset.
    offset: float = 0.0
    #: The highest sin-moment η_j that enters the leading term of the bias.
    bias_order: int = 2
    #: Sin-moments of this order and above are ruled by the tails, not by the peak.
    tail_index: float = math.inf
    #: Whether `bias_terms` and `limit_inner` are known.
    has_power_laws: bool = False

    def __repr__(self) -> str:
        return f"<{self.name} kernel{'' if self.nonnegative else ', can be negative'}>"

    def __eq__(self, other: object) -> bool:
        same = isinstance(other, Kernel) and type(other) is type(self)
        return same and self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        return hash((type(self), self.name))

    @abstractmethod
    def coefficients(self, j: ArrayLike, kappa: ArrayLike) -> np.ndarray:
        """γ_j(κ) = ∫ K_κ(u) cos(ju) du; `j` and `kappa` broadcast."""

    @abstractmethod
    def terms(self, kappa: float, derivative: int = 0) -> float:
        """The frequency beyond which the series is negligible; inf if there is none."""

    def table(self, order: int, kappas: np.ndarray) -> np.ndarray:
        """γ_0 to γ_order, with a row for each κ."""
        return self.coefficients(np.arange(order + 1), kappas[:, np.newaxis])

    def values(self, u: ArrayLike, kappa: float, derivative: int = 0) -> np.ndarray:
        """K_κ(u), or its derivative of the given order."""
        u = wrap(u)
        found = _series(self, float(kappa), derivative).at(u.reshape(-1, 1))
        clip = self.nonnegative and not derivative  # a series can round to -1e-17
        return (np.maximum(found, 0.0) if clip else found).reshape(u.shape)

    def log_values(self, u: ArrayLike, kappa: float) -> np.ndarray:
        """The log of K_κ(u)."""
        with np.errstate(divide="ignore"):
            return np.log(self.values(u, kappa))

    def integral(self, u: ArrayLike, kappa: float) -> np.ndarray:
        """∫ K_κ from 0 to u, for u in [-π, π]."""
        u = np.asarray(u, dtype=float)
        periodic = Series(self.antiderivative(kappa).spectrum)
        return u / (2 * np.pi) + periodic.at(u.reshape(-1, 1)).reshape(u.shape)

    def antiderivative(self, kappa: float) -> Window:
        """The periodic part of `integral`, of which an estimate's cdf is made."""
        return Window(
            lambda u: self.integral(u, kappa) - u / (2 * np.pi),
            lambda j: 1j * self.coefficients(j, kappa) * np.sign(j) / np.maximum(abs(j), 1),
            min(self.practical_terms(kappa), _LONGEST_SUM),
        )

    def reach(self, kappa: float) -> float:
        """The distance beyond which the kernel is negligible."""
        return np.pi

    def breaks(self, kappa: float) -> list[float]:
        """The distances at which the kernel is not smooth, and its `reach`."""
        return [self.reach(kappa)]

    def nodes(self, kappa: float, frequency: float = 0) -> tuple[np.ndarray, np.ndarray]:
        """Nodes and weights that integrate K_κ or K_κ², times an even wave."""
        return quadrature.gauss(self._panels(kappa, frequency))

    def _panels(self, kappa: float, frequency: float = 0) -> np.ndarray:
        return quadrature.panels(self.breaks(kappa), frequency)

    def check(self, kappa: ArrayLike, derivative: int = 0) -> np.ndarray:
        """Check concentrations, of any shape, and the order of a derivative."""
        kappas = as_numbers(kappa, "kappa")
        as_kappa([kappas.min(initial=0), kappas.max(initial=0)], 2)
        if self.integer and (kappas % 1).any():
            raise ValueError(
                f"For the {self.name} kernel, kappa is the order and must be a whole "
                f"number; got {kappas[kappas % 1 > 0][0]:g}. Round it."
            )
        if as_count(derivative, "The order of a derivative", least=0) > self.smoothness:
            raise ValueError(
                f"The {self.name} kernel has no derivative of order {derivative}. "
                "Use a smooth kernel, such as 'vonmises'."
            )
        return kappas

    def window(self, kappa: float, derivative: int = 0) -> Window:
        """The kernel, or its derivative, at one κ: what the engine sums."""
        if self.integer or derivative > self.smoothness:
            self.check(kappa, derivative)

        def coefficients(j: np.ndarray) -> np.ndarray:
            gamma = self.coefficients(j, kappa)
            return (-1j * j) ** derivative * gamma if derivative else gamma

        has_log = self.nonnegative and derivative == 0
        return Window(
            lambda u: self.values(u, kappa, derivative),
            coefficients,
            self.terms(kappa, derivative),
            self.reach(kappa),
            (lambda u: self.log_values(u, kappa)) if has_log else None,
        )

    def windows(
        self, kappas: Iterable[float], derivative: Sequence[int] | None = None
    ) -> list[Window]:
        """One window per axis."""
        return [
            self.window(float(kappa), derivative[s] if derivative else 0)
            for s, kappa in enumerate(kappas)
        ]

    def convolution(self, u: np.ndarray, a: float, b: float, derivative: int) -> np.ndarray:
        """∫ K_a^(r)(v) K_b^(r)(v + u) dv, for u in [-π, π]."""
        return _convolved(self, a, b, derivative).at(u.reshape(-1, 1)).reshape(u.shape)

    def autocorrelation(self, kappa: float, derivative: int = 0) -> Window:
        """`convolution` with itself. Summed over a sample's pairs, it gives R(f̂^(r))."""
        return Window(
            lambda u: self.convolution(u, float(kappa), float(kappa), derivative),
            lambda j: j ** (2.0 * derivative) * self.coefficients(j, kappa) ** 2,
            self.practical_terms(kappa, derivative),
            min(2 * self.reach(kappa), np.pi),
        )

    def practical_terms(self, kappa: float, derivative: int = 0) -> float:
        """`terms`, cut short where a slow series is costly and has no closed form."""
        terms = self.terms(kappa, derivative)
        return terms if terms < math.inf else min(8000 // self.reach(kappa), _LONGEST_SUM)

    def squared_coefficients(
        self, j: np.ndarray, kappa: float, derivative: int = 0
    ) -> np.ndarray:
        """The Fourier coefficients of (K^(r))², of which a pointwise variance is made."""
        order, terms = int(np.abs(j).max()), self.terms(kappa, derivative)
        if terms > 20 * order + 2000:
            u, weights = self.nodes(kappa, order)
        else:  # the trapezoid rule is exact for a series this short
            (u,) = grid_axes([2 * int(terms) + order + 1])
            weights = np.full(len(u), 2 * np.pi / len(u))
        squares = self.values(u, kappa, derivative) ** 2
        return quadrature.cosine_integrals(u, weights * squares, order)[np.abs(j)]

    def eta(self, j: int, kappa: ArrayLike) -> Any:
        """The sin-moment η_j = ∫ sin(u)^j K_κ(u) du, for one κ or an array of them."""
        j, kappas = as_count(j, "The order of a sin-moment", least=0), self.check(kappa)
        return plain(np.zeros_like(kappas) if j % 2 else self._even_eta(j, kappas))

    def _even_eta(self, j: int, kappas: np.ndarray) -> np.ndarray:
        # Equation (13) of Di Marzio, Panzera and Taylor (2011).
        half = j // 2
        signed = [(-1) ** s * math.comb(j, half + s) / 2**j for s in range(1, half + 1)]
        gammas = self.coefficients(2 * np.arange(1, half + 1), kappas[..., np.newaxis])
        etas = np.array(math.comb(j, half) / 2**j + 2 * gammas @ signed)
        if not self.integer:
            # Where that sum has cancelled most of its digits, integrate instead.
            for index in map(tuple, np.argwhere(abs(etas) < 1e-6)):
                u, weights = self.nodes(kappa := float(kappas[index]))
                etas[index] = weights @ (np.sin(u) ** j * self.values(u, kappa))
        return etas

    def sin_order(self, kappa: float = 4) -> int:
        """The first j > 0 with η_j ≠ 0. It depends on κ only where κ is an order."""
        kappa = float(self.check(kappa))
        kappa = kappa if self.integer else min(kappa, 4)  # where small η_j still show
        j = 2
        while abs(self.coefficients(j, kappa) - 1) < 1e-11:
            j += 2
        return j

    def roughness(self, kappa: ArrayLike, derivative: int = 0) -> Any:
        """R(K^(r)) = ∫ (K^(r))², to which an estimate's variance is proportional."""
        kappas = self.check(kappa, derivative)
        return plain(self.inner(kappas, kappas, derivative))

    def inner(self, first: np.ndarray, second: np.ndarray, derivative: int) -> np.ndarray:
        """∫ K_a^(r) K_b^(r), for two arrays of concentrations of the same shape."""

        def one(a: float, b: float) -> float:
            terms = min(self.terms(a, derivative), self.terms(b, derivative))
            if terms > _LONGEST_SERIES:
                ends = self.breaks(a) + self.breaks(b)
                u, weights = quadrature.gauss(quadrature.panels(ends))
                product = self.values(u, a, derivative) * self.values(u, b, derivative)
                return weights @ product
            j = np.arange(1, int(terms) + 1)  # Parseval's identity
            gamma = self.coefficients(j, a)
            product = gamma * (gamma if a == b else self.coefficients(j, b))
            return ((derivative == 0) / 2 + j ** (2.0 * derivative) @ product) / np.pi

        return each(one, first, second)

    def width(self, kappa: ArrayLike) -> Any:
        """The width in radians: the standard deviation of the normal curve as rough.

        Kernels of equal width give estimates of equal variance. It is 1/√κ for a narrow
        von Mises kernel, and √π for a flat one. Unlike the kernel's own standard
        deviation, it makes sense for heavy tails and for negative lobes.
        """
        return 1 / (2 * math.sqrt(math.pi) * self.roughness(kappa))

    def equivalent(self, kappa: ArrayLike) -> Any:
        """The κ at which this kernel is as wide as the von Mises kernel is at `kappa`."""
        from .vonmises import VonMisesKernel

        targets = np.asarray(VonMisesKernel().roughness(kappa))
        return plain(each(lambda target: _as_rough(self, target), targets))

    def sample(self, n: int, kappa: float, rng: Seed = None) -> np.ndarray:
        """Draw `n` offsets in [-π, π], with the kernel as their density."""
        if not self.nonnegative:
            raise ValueError(
                f"The {self.name} kernel can be negative, so it is not a density to "
                "draw from. To sample an estimate made with it, use fit.corrected()."
            )
        n, kappa = as_count(n, "The sample size", least=0), float(self.check(kappa))
        rng = np.random.default_rng(rng)
        return wrap(self._draw(n, kappa, rng)) if kappa else rng.uniform(-np.pi, np.pi, n)

    def _draw(self, n: int, kappa: float, rng: np.random.Generator) -> np.ndarray:
        edges = self._panels(kappa)
        return quadrature.sample(lambda u: self.values(u, kappa), edges, n, rng)

    @property
    def rates(self) -> tuple[float, ...]:
        """The first few powers h in the expansion 1 - γ_j = Σ_h b_h(j) / t^h."""
        return tuple(range(1, 9))

    def bias_terms(self, j: np.ndarray) -> list[np.ndarray]:
        """The b_h(j) that go with `rates`."""
        raise NotImplementedError

    def limit_inner(self, first: float, second: float, derivative: int) -> float:
        """What `inner` tends to, given two values of t: a power law in their scale."""
        raise NotImplementedError

    def plot(self, kappa: ArrayLike, ax: "Axes | None" = None, **options: Any) -> "Axes":
        """Draw the kernel at one or several κ; see `circkit.plotting.plot_kernel`."""
        return door().draw(self, kappa, ax=ax, **options)


def plain(values: np.ndarray) -> Any:
    """A Python float for a single number, and otherwise the array."""
    return values if np.ndim(values) else float(values)


def each(function: Callable[..., float], *arrays: np.ndarray) -> np.ndarray:
    """Apply a function of floats to arrays of one shape."""
    rows = zip(*(np.ravel(array).tolist() for array in arrays), strict=True)
    return np.reshape([function(*row) for row in rows], np.shape(arrays[0]))


@lru_cache(maxsize=8)
def _series(kernel: Kernel, kappa: float, derivative: int) -> Series:
    window = kernel.window(kappa, derivative)
    if window.terms > _LONGEST_SERIES:
        raise ValueError(
            f"At kappa = {kappa:g} the {kernel.name} kernel's Fourier series is too long "
            "to sum. Use a smaller kappa or a smoother kernel."
        )
    return Series(window.spectrum.astype(complex))


@lru_cache(maxsize=8)
def _convolved(kernel: Kernel, a: float, b: float, derivative: int) -> Series:
    terms = kernel.practical_terms(min(a, b), derivative)
    j = frequencies(int(min(terms, _LONGEST_SERIES)))
    product = kernel.coefficients(j, a) * kernel.coefficients(j, b)
    return Series(j ** (2.0 * derivative) * product + 0j)


@lru_cache(maxsize=1024)
def _as_rough(kernel: Kernel, target: float) -> float:
    """The κ with R(K_κ) = target."""
    from scipy.optimize import brentq

    def excess(kappa: float) -> float:
        if not kernel.integer:
            return kernel.roughness(kappa) / target - 1
        whole, part = divmod(kappa, 1)
        return kernel.roughness([whole, whole + 1]) @ [1 - part, part] / target - 1

    if excess(0.0) > -1e-14:
        return 0.0
    low, high = 0.0, 1.0
    while excess(high) < 0:
        if high == MAX_KAPPA - 1:
            return MAX_KAPPA
        low, high = high, min(4 * high, MAX_KAPPA - 1)
    kappa = brentq(excess, low, high, rtol=1e-10)
    return float(round(kappa) if kernel.integer else kappa)
