"""What every selector is given."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ....angles import Angles
from ....fourier import Empirical, Series, Window, frequencies
from ....fourier.pairs import Pairs, Power, peak
from ....fourier.zoom import Zoom
from ....kernels import KERNELS, Kernel
from ....rows import Rows
from ....tuning.result import Selection
from ....tuning.search import search

VON_MISES = KERNELS["vonmises"]
#: A power spectrum, or one for each axis if it is their product.
Spectrum = Power | Sequence[Power]


@dataclass(frozen=True, eq=False)
class Problem:
    """A sample, and the estimate for which κ is wanted.

    Attributes
    ----------
    method : str
        The selector's name.
    rows : Rows
        What the rows are. None has weight 0, and bursts and copies are merged.
    kernel : Kernel
        The estimate's kernel.
    derivative : tuple of int
        The order, on each axis, of the derivative to be estimated.
    per_axis : bool
        Whether each axis gets its own κ.
    progress : bool or None
        Whether a search shows its progress; None for after two seconds.
    """

    method: str
    rows: Rows
    kernel: Kernel
    derivative: tuple[int, ...]
    per_axis: bool = False
    progress: bool | None = None

    @property
    def data(self) -> Angles:
        """The sample."""
        return self.rows.data

    @property
    def groups(self) -> np.ndarray | None:
        """Rows with one label must be left out together. None if all are independent."""
        return self.rows.labels

    @property
    def rounding(self) -> Rows:
        """Whatever knows the ``lattices``, the ``bands`` and the ``ceiling``."""
        return self.rows

    @property
    def sample(self) -> Empirical:
        """The data as the engine sees them."""
        return self.data.empirical

    @property
    def n(self) -> float:
        """How many independent rows the sample is worth."""
        return self.rows.effective_n

    @property
    def d(self) -> int:
        """The number of axes."""
        return self.data.dimension

    @cached_property
    def zoom(self) -> Zoom:
        """The data, ready for narrow kernels."""
        return Zoom(self.sample)

    @cached_property
    def pairs(self) -> Pairs:
        """The pairs of different rows."""
        return Pairs(self.zoom)

    @cached_property
    def independent_pairs(self) -> Pairs:
        """The pairs of rows from different groups."""
        return self.pairs if self.groups is None else Pairs(self.zoom, self.groups)

    @cached_property
    def ceiling(self) -> np.ndarray:
        """On each axis, the largest κ that the rounding allows."""
        return self.rows.ceiling(self.kernel)

    def margin(self, axis: int) -> "Problem":
        """The same problem for one axis alone."""
        return Problem(self.method, self.rows.margin(axis), VON_MISES, (0,))

    def require_density(self) -> None:
        """Refuse a derivative, for a selector that is about the density itself."""
        if any(self.derivative):
            raise ValueError(
                f"{self.method!r} chooses kappa for the density, not for a derivative. "
                "Use 'auto', 'reference', 'dpi', 'ste' or 'lscv'."
            )

    # Sums over pairs. Each estimates (2π)^-d Σ_j w_j |φ_j|² for some w.

    def mean_apart(self, windows: Sequence[Window]) -> float:
        """The mean of w(θ_i - θ_k) over independent pairs: unbiased."""
        return self.independent_pairs.mean(self._below_lattices(windows))

    def mean_of_all(self, windows: Sequence[Window]) -> float:
        """The mean over all pairs, with i = k among them."""
        distinct = self.pairs.mean(self._below_lattices(windows))
        return distinct + (peak(windows) - distinct) / self.sample.size

    def _below_lattices(self, windows: Sequence[Window]) -> list[Window]:
        """Drop the frequencies at which rounded data only mirror lower ones."""
        return list(map(_low_pass, windows, self.rows.bands))

    # Searching.

    def minimise(
        self, score: Callable[[np.ndarray], float], criterion: str, **options: Any
    ) -> Selection:
        """Answer with the minimum of a score, which is given a κ for each axis."""
        # The scan reaches a width of 2° on the circle. In more dimensions a kernel that
        # narrow holds no data, unless the score is still falling, and then it goes on.
        reach = options.pop("scan_to", {1: 1000.0, 2: 30.0}.get(self.d, 4.0))
        return search(
            lambda kappa: score(np.full(self.d, kappa, float)),
            self.method,
            axes=self.d if self.per_axis else 1,
            integer=self.kernel.integer,
            low=options.pop("low", 0 if self.kernel.integer else None),
            scan_to=self.kernel.equivalent(reach),
            ceiling=self.ceiling,
            criterion=criterion,
            progress=self.progress,
            quiet=True,
            **options,
        )

    def minimise_mise(self, power: Spectrum, criterion: str) -> Selection:
        """Answer with the κ of least MISE for a density of this power."""
        return self.minimise_error(power, power, power, self.n, criterion)

    def minimise_error(
        self,
        truth: Spectrum,
        shared: Spectrum,
        observed: Spectrum,
        n: float,
        criterion: str,
    ) -> Selection:
        """Answer with the κ that minimises (2π)^-d Σ_j j^2r |γ_j c_j - φ_j|².

        Multiplied out, that needs three spectra: the `truth`'s |φ_j|², the `shared`
        Re(c_j φ̄_j), and the `observed` (n |c_j|² - 1) / (n - 1). On average over samples
        the three are equal, and the sum is the MISE.
        """
        parts = [truth] if isinstance(truth, Power) else truth
        j = [np.arange(order + 1) for part in parts for order in part.orders]
        slopes = [each ** (2.0 * r) for each, r in zip(j, self.derivative, strict=True)]
        whole = _total(truth, slopes)

        def score(kappas: np.ndarray) -> float:
            gammas = list(map(self.kernel.coefficients, j, kappas))
            once = list(map(np.multiply, slopes, gammas))
            twice = list(map(np.multiply, once, gammas))
            noise = math.prod(map(self.kernel.roughness, kappas, self.derivative))
            estimate = (1 - 1 / n) * _total(observed, twice) + noise / n
            return whole - 2 * _total(shared, once) + estimate

        return self.minimise(score, criterion)


def _total(spectrum: Spectrum, factors: list[np.ndarray]) -> float:
    if isinstance(spectrum, Power):
        return spectrum.total(factors)
    return math.prod(p.total([f]) for p, f in zip(spectrum, factors, strict=True))


def smoothings(
    kernel: Kernel, kappas: np.ndarray, derivative: Sequence[int], most: int
) -> list[list[Window]]:
    """The windows whose coefficients are j^2r γ_j, j^2r γ_j², … up to the power `most`."""
    wanted = list(zip(kappas.tolist(), derivative, strict=True))
    built = {(kappa, r): _powers(kernel, kappa, r, most) for kappa, r in set(wanted)}
    return [[built[each][power] for each in wanted] for power in range(most)]


def _powers(kernel: Kernel, kappa: float, r: int, most: int) -> list[Window]:
    even = kernel.window(kappa, 2 * r)
    gamma = kernel.window(kappa)
    terms = even.terms if math.isfinite(even.terms) else math.ceil(200 / even.reach)
    table = gamma.coefficients(frequencies(int(terms))) if terms < 1 << 16 else np.zeros(0)

    def power(times: int) -> Window:
        def coefficients(j: np.ndarray) -> np.ndarray:
            whole = len(j) == len(table) and j[-1] == terms
            return j ** (2.0 * r) * (table if whole else gamma.coefficients(j)) ** times

        def values(u: np.ndarray) -> np.ndarray:
            return Series(window.spectrum + 0j).at(u.reshape(-1, 1)).reshape(u.shape)

        if times == 1:
            return Window(
                lambda u: (-1) ** r * even.values(u), coefficients, even.terms, even.reach
            )
        if times == 2 and not r and (closed := kernel.autocorrelation(kappa)):
            return closed
        window = Window(values, coefficients, terms, min(times * even.reach, np.pi))
        return window

    return [power(times) for times in range(1, most + 1)]


def _low_pass(window: Window, band: float) -> Window:
    if window.terms <= band:
        return window
    return replace(
        window, coefficients=lambda j: window.coefficients(j) * (abs(j) <= band), terms=band
    )
