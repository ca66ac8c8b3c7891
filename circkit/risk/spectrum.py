"""Sums over a density's Fourier coefficients φ_j, from which all risk follows.

A product of densities is never multiplied out, so its dimension can be high.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from weakref import WeakKeyDictionary

import numpy as np

from ..distributions import Density, Mixture, Product
from ..fourier import MAX_COEFFICIENTS, Series, frequencies, outer
from ..fourier.pairs import Power

#: Moments smaller than this are left out. They enter the risk squared.
TOLERANCE = 1e-12

_SPECTRA: WeakKeyDictionary[Density, dict[tuple, "Spectrum"]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The power P_j = j^2r |φ_j|² / (2π)^d, whose sum is R(f^(r)).

    Attributes
    ----------
    terms : list of list of ndarray
        P is the sum of these terms, each a product of blocks that cover the axes in turn.
        Kernels are even, so a block holds j ≥ 0 only, with -j added to j.
    beyond : float
        The power at frequencies too high to be held.
    """

    terms: list[list[np.ndarray]]
    beyond: float = 0.0

    @cached_property
    def orders(self) -> list[int]:
        """The highest frequency on each axis."""
        shapes = [[size for block in term for size in block.shape] for term in self.terms]
        return (np.max(shapes, axis=0) - 1).tolist()

    @cached_property
    def total(self) -> float:
        """R(f^(r)), in radians."""
        return self.beyond + sum(math.prod(float(b.sum()) for b in t) for t in self.terms)

    def sum(self, factors: Sequence[np.ndarray]) -> np.ndarray:
        """Σ_j P_j Π_s factor_s[j_s], for each row of the factors.

        A factor's last column stands for all the higher frequencies too.
        """
        total = np.zeros(1)
        for term in self.terms:
            axes = iter(factors)
            sums = (_contract(block, [next(axes) for _ in block.shape]) for block in term)
            total = total + math.prod(sums)
        return total

    def diverges(self, weights: Sequence[np.ndarray]) -> bool:
        """Whether Σ P_j weight[j_s] is still growing where a long series was cut off."""
        for s, weight in enumerate(weights):
            if len(weight) > (4000 if len(weights) == 1 else 400):
                factors = [np.ones((2, 1))] * len(weights)
                upper = np.arange(len(weight)) > len(weight) // 2
                factors[s] = np.stack([weight, weight * upper])
                whole, last_octave = self.sum(factors)
                if last_octave > 0.1 * whole:
                    return True
        return False


def _contract(block: np.ndarray, factors: Sequence[np.ndarray]) -> np.ndarray:
    for axis, factor in enumerate(factors):
        if (last := factor.shape[1] - 1) < block.shape[axis] - 1:
            block = np.add.reduceat(block, np.arange(last + 1), axis)
    sums = factors[0][:, : len(block)] @ block.reshape(len(block), -1)
    for factor, size in zip(factors[1:], block.shape[1:], strict=True):
        rows = sums.reshape(len(sums), size, sums.shape[1] // size)
        sums = (factor[:, np.newaxis, :size] @ rows)[:, 0]
    return sums[:, 0]


def spectrum(truth: Density, order: tuple[int, ...]) -> Spectrum:
    """The power of a density's derivative; kept, since risk curves ask again and again."""
    known = _SPECTRA.setdefault(truth, {})
    if order not in known:
        found = Spectrum(_cross_terms(truth, truth, order))
        if any(order) and found.diverges([np.ones(size + 1) for size in found.orders]):
            raise ValueError(
                f"This density has a jump or a corner, so its derivative of order "
                f"{sum(order)} is not square-integrable. Use a lower order."
            )
        if truth.dimension == 1 and found.orders[0] > 4000:
            # A slow series leaves out some power, which the density may know otherwise.
            found = Spectrum(found.terms, max(truth.roughness(order) - found.total, 0.0))
        known[order] = found
    return known[order]


def _cross_terms(f: Density, g: Density, order: Sequence[int]) -> list[list[np.ndarray]]:
    """The terms of a `Spectrum` with φ_j conj(ψ_j) in place of |φ_j|²."""
    if f.dimension > 2:
        for mixture, other in (f, g), (g, f):
            if isinstance(mixture, Mixture):
                parts = zip(mixture.weights, mixture.components, strict=True)
                return [
                    [weight * first, *rest]
                    for weight, part in parts
                    for first, *rest in _cross_terms(part, other, order)
                ]
    left, right = _marginals(f), _marginals(g)
    if len(left) > 1 and [axes for _, axes in left] == [axes for _, axes in right]:
        choices = (
            _cross_terms(a, b, order[axes])
            for (a, axes), (b, _) in zip(left, right, strict=True)
        )
        return [[b for term in chosen for b in term] for chosen in product(*choices)]
    orders = affordable(np.minimum(f.terms(TOLERANCE), g.terms(TOLERANCE)).tolist(), f)
    first = f.moments(orders)
    return [[folded_power(first, first if g is f else g.moments(orders), order)]]


def folded_power(f: Series, g: Series, order: Sequence[int]) -> np.ndarray:
    """j^2r φ_j conj(ψ_j) / (2π)^d as a block of a `Spectrum`."""
    power = Power.fold((f.coefficients * g.coefficients.conj()).real).folded
    axes = zip(f.orders, order, strict=True)
    return power * outer([np.arange(top + 1.0) ** (2 * r) / (2 * np.pi) for top, r in axes])


def affordable(orders: Sequence[int], density: Density) -> list[int]:
    """These orders of a density's series, cut at a looser tolerance if memory needs it."""
    kept = list(orders)
    for tolerance in 1e-8, 1e-5, None:
        if math.prod(2 * order + 1 for order in kept) <= 2 * MAX_COEFFICIENTS:
            return kept
        if tolerance:
            kept = np.minimum(kept, density.terms(tolerance)).tolist()
    raise ValueError(
        f"This density needs a Fourier series of orders {tuple(kept)}, which is too long "
        "to hold. Use fewer axes, or a ck.Product (or a mixture of them), which has no "
        "such limit."
    )


def _marginals(density: Density) -> list[tuple[Density, slice]]:
    """A product's marginals, each with the axes that it fills; otherwise none."""
    return list(density.parts()) if isinstance(density, Product) else []


def filtered_at(
    truth: Density,
    filters: Sequence[tuple[Callable[[np.ndarray], np.ndarray], float]],
    points: np.ndarray,
) -> np.ndarray:
    """The truth convolved with a function on each axis, at these points.

    Each function is given by its Fourier coefficients, and the number that matter.
    """
    if isinstance(truth, Mixture) and truth.dimension > 2:
        parts = [filtered_at(part, filters, points) for part in truth.components]
        return truth.weights @ np.array(parts)
    if len(marginals := _marginals(truth)) > 1:
        parts = [filtered_at(f, filters[axes], points[:, axes]) for f, axes in marginals]
        return np.prod(parts, axis=0)
    # Here the moments are not squared, so even smaller ones count.
    needed = np.minimum(truth.terms(1e-15), [terms for _, terms in filters])
    orders = affordable(needed.astype(int).tolist(), truth)
    factors = [f(frequencies(order)) for (f, _), order in zip(filters, orders, strict=True)]
    return truth.moments(orders).filtered(factors).at(points)
