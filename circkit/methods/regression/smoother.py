"""Kernel-weighted least squares at each point: β = (XᵀWX)⁻¹ XᵀWy, in radians.

The entries of XᵀWX and XᵀWy are convolutions, so they come from Fourier series. Where
data are too sparse for that to be exact, the weights of the fit are written out instead.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Protocol

import numpy as np

from ...fourier import TRUSTED_SHARE, Block, Empirical, Window, relative_blocks
from ...fourier.batches import Sites, sampling_grid, series_is_cheaper, spectra
from ...kernels import VonMisesKernel
from .basis import Basis, orthonormalise

if TYPE_CHECKING:
    from .pairs import Pairs

#: A fit is Σ l_i y_i, with Σ l_i = 1. Once Σ|l_i| passes this limit the fit is a wild
#: extrapolation, and fades into the next lower degree, which it reaches at twice the limit.
AMPLIFICATION_LIMIT = 5.0
#: Below this `effective_size` no datum is within four widths of the kernel, and a slope
#: would be a guess. The fit fades into a local mean, which it reaches at a tenth of it.
EMPTY = 1e-4


@dataclass(frozen=True)
class Weights:
    """The fits at some points, as weighted sums of the responses near them.

    Attributes
    ----------
    rows, columns : ndarray of int
        Which points, and which data.
    values : ndarray, shape (rows, terms, columns)
        (XᵀWX)⁻¹ XᵀW at each point.
    reduced : ndarray of bool
        Where the degree was lowered or the kernel widened.
    """

    rows: np.ndarray
    columns: np.ndarray
    values: np.ndarray
    reduced: np.ndarray


class Summed(Protocol):
    """All rows of a regression, or one group of them, as the engine sees them."""

    @property
    def design(self) -> Empirical: ...

    @property
    def responses(self) -> list[Empirical]: ...


class Smoother:
    """A local polynomial with a fixed kernel, κ and basis, on the rows of `pairs`."""

    def __init__(self, pairs: "Pairs", windows: Sequence[Window], basis: Basis) -> None:
        self.pairs, self.windows, self.basis = pairs, windows, basis
        self.upper = np.nonzero(np.tri(basis.size).T)  # XᵀWX is symmetric

    def coefficients(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """β with shape (columns, terms, m), and where the fit had to be reduced."""
        if not self.by_series(len(points)):
            return self.solve(points, None)
        return self.solve(points, self.sums(Sites(points), self.pairs))

    def at_rows(self) -> np.ndarray:
        """The fit at each row, with shape (columns, n)."""
        pairs = self.pairs
        sums = self.sums(pairs.sites, pairs) if self.by_series(len(pairs)) else None
        return self.solve(pairs.points, sums)[0][:, 0]

    def solve(
        self,
        points: np.ndarray,
        sums: tuple[np.ndarray, np.ndarray] | None,
        without: np.ndarray | None = None,
    ) -> tuple[np.ndarray, np.ndarray]:
        """`coefficients` from `sums` where they serve, and directly elsewhere.

        `without` gives for each point the label of the rows that it must not use.
        """
        beta = np.empty((len(self.pairs.columns), self.basis.size, len(points)))
        reduced, sparse = np.zeros(len(points), bool), np.arange(len(points))
        if sums is not None:
            factor, trusted = self.factor(sums[0])
            projections = np.einsum("tam,cam->ctm", factor, sums[1])
            beta, sparse = np.einsum("tam,ctm->cam", factor, projections), sparse[~trusted]
        for fit in self.weights(
            points[sparse], None if without is None else without[sparse]
        ):
            beta[..., sparse[fit.rows]] = (fit.values @ self.pairs.columns.T[fit.columns]).T
            reduced[sparse[fit.rows]] = fit.reduced
        return beta, reduced

    # By Fourier series

    def by_series(self, count: int, power: int = 1) -> bool:
        """Whether series are the cheaper way to sum K^power at `count` points."""
        sums = len(self.upper[0]) + self.basis.size
        orders = self._orders(power)
        return series_is_cheaper(self.windows, orders, len(self.pairs), count, sums)

    def _orders(self, power: int) -> list[float]:
        return [power * window.terms + 2 * self.basis.degree for window in self.windows]

    def products(self, power: int) -> list[np.ndarray]:
        """On each axis, the spectra of K^power times each product of two terms."""
        found = []
        for s, order in enumerate(map(int, self._orders(power))):
            window, t = self.windows[s], self.basis.powers[:, s]
            u = sampling_grid(order)
            terms = self.basis.on_axis(s, -u)[t]  # a window's argument is x - θ, not θ - x
            values = window.values(u) ** power * terms[self.upper[0]] * terms[self.upper[1]]
            found.append(spectra(values, order))
        return found

    @cached_property
    def _products(self) -> list[np.ndarray]:
        return self.products(1)

    @cached_property
    def term_spectra(self) -> list[np.ndarray]:
        """On each axis, the spectra of K times each term."""
        return [each[: self.basis.size] for each in self._products]

    def gram(self, sites: Sites, design: Empirical) -> np.ndarray:
        """The upper triangle of XᵀWX at each site."""
        return sites.convolve(design, self._products)

    def sums(self, sites: Sites, rows: Summed) -> tuple[np.ndarray, np.ndarray]:
        """`gram`, and XᵀWy for each column, over these rows."""
        single = self.term_spectra
        right = np.array([sites.convolve(column, single) for column in rows.responses])
        return self.gram(sites, rows.design), right

    def factor(
        self, triangle: np.ndarray, margin: float = 1
    ) -> tuple[np.ndarray, np.ndarray]:
        """R with RᵀR = (XᵀWX)⁻¹, and where it is both exact and sure not to be wild."""
        gram = np.empty((self.basis.size, self.basis.size, triangle.shape[1]))
        gram[self.upper] = gram[self.upper[::-1]] = triangle
        diagonal = self.upper[0] == self.upper[1]
        peaks = math.prod(
            np.abs(w[diagonal]).sum(axis=1) / (2 * np.pi) for w in self._products
        )
        factor, complete = orthonormalise(gram, margin * TRUSTED_SHARE * np.asarray(peaks))
        # By Cauchy-Schwarz, this is at least (Σ|l_i|)².
        bound = gram[0, 0] * np.einsum("tm,tm->m", factor[:, 0], factor[:, 0])
        occupied = gram[0, 0] * self._rows_per_weight >= EMPTY
        return factor, complete & occupied & (bound <= AMPLIFICATION_LIMIT**2)

    # Directly

    def weights(
        self, points: np.ndarray, without: np.ndarray | None = None
    ) -> Iterator[Weights]:
        """Block by block, the weight of each response in each coefficient."""
        if not len(points):
            return
        exclude = None if without is None else (without, self.pairs.labels)
        near = self.pairs.design.neighbourhood
        empty = np.zeros(len(points), bool)
        for block, kernel, log_scale in relative_blocks(
            near, self.windows, points, exclude
        ):
            empty[block.rows] = np.isinf(log_scale)
            size = np.exp(log_scale) * kernel.sum(axis=1) * self._rows_per_weight
            emptiness = np.log10(EMPTY / np.clip(size, EMPTY / 10, EMPTY))
            yield self._least_squares(block, kernel, emptiness)
        if empty.any():
            # No datum is within a compact kernel's reach. A von Mises kernel of the same
            # width reaches them all, and these weights replace the zeros given above.
            rows = np.flatnonzero(empty)
            wider = [VonMisesKernel().window(_von_mises_kappa(w)) for w in self.windows]
            exclude = None if without is None else (without[rows], self.pairs.labels)
            for block, kernel, _ in relative_blocks(near, wider, points[rows], exclude):
                fit = self._least_squares(block, kernel, np.zeros(len(kernel)))
                yield Weights(rows[fit.rows], fit.columns, fit.values, fit.reduced | True)

    def _least_squares(
        self, block: Block, kernel: np.ndarray, emptiness: np.ndarray
    ) -> Weights:
        kernel[kernel < 1e-16] = 0  # or the result would depend on how blocks were cut
        terms = self.basis.terms([-u for u in block.offsets]).swapaxes(0, 1)
        weighted = terms * kernel[:, np.newaxis]
        gram = (weighted @ terms.swapaxes(1, 2)).T
        factor, complete = orthonormalise(gram, 1e-10 * gram.diagonal().T + 1e-28)
        factor = np.ascontiguousarray(factor.transpose(2, 0, 1))

        # Going down from the full degree, `unplaced` is the share of the fit that every
        # degree so far was too wild to take.
        shares, unplaced = np.ones(factor.shape[:2]), np.ones(len(factor))
        for end in range(self.basis.size, 1, -self.basis.dimension):
            if unplaced.any():
                first_row = factor[:, np.newaxis, :end, 0] @ factor[:, :end]
                amplification = np.abs(first_row @ weighted).sum(axis=(1, 2))
                unplaced = unplaced * np.clip(amplification / AMPLIFICATION_LIMIT - 1, 0, 1)
                shares[:, end - self.basis.dimension : end] -= unplaced[:, np.newaxis]
        shares[:, 1:] *= 1 - emptiness[:, np.newaxis]
        inverse = factor.swapaxes(1, 2) @ (shares[..., np.newaxis] * factor)
        reduced = ~complete | (shares[:, -1] < 1)
        return Weights(block.rows, block.columns, inverse @ weighted, reduced)

    def effective_size(self, points: np.ndarray) -> np.ndarray:
        """Σ K(x - θ_i) / K(0): about how many rows the fit at each point rests on."""
        design, constant = self.pairs.design, Basis(0, self.basis.forms)
        if self.by_series(len(points)):
            total = Smoother(self.pairs, self.windows, constant).gram(
                Sites(points), design
            )[0]
        else:
            total = design.convolve(self.windows, points, "direct")
        return np.maximum(total, 0) * self._rows_per_weight

    @cached_property
    def peak(self) -> float:
        """K(0)."""
        return math.prod(float(w.values(np.zeros(1))[0]) for w in self.windows)

    @cached_property
    def widths(self) -> np.ndarray:
        """On each axis, the standard deviation of a bell as high and wide as the kernel."""
        grids = [w.reach * np.linspace(-1, 1, 201) for w in self.windows]
        shapes = [w.values(u) for w, u in zip(self.windows, grids, strict=True)]
        areas = [
            k[1:].sum() / k[100] * (u[1] - u[0]) for k, u in zip(shapes, grids, strict=True)
        ]
        return np.array(areas) / math.sqrt(2 * np.pi)

    @property
    def _rows_per_weight(self) -> float:
        return self.pairs.design.size / self.peak


def _von_mises_kappa(window: Window) -> float:
    """The κ of the von Mises kernel that is about as wide as this window."""
    mean_cosine = float(window.coefficients(np.ones(1, int))[0].real)
    return 1 / max(2 * (1 - mean_cosine), 1e-8)
