"""Densities made of other densities: mixtures and products."""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..angles import UnitLike, as_numbers, as_units, frozen
from ..fourier import Series, outer
from .base import Density
from .family import describe


class Mixture(Density):
    """f = Σ_m w_m f_m: draw a component at random, then an angle from it.

    Parameters
    ----------
    components : sequence of distributions or estimates
        All on the circle, or all on the same torus.
    weights : array_like, optional
        Relative weights, at least 0; equal if not given. They are scaled to sum to 1.
    unit : str or Unit, or one per axis, optional
        The mixture's unit; by default that of the components, which must then agree.

    Examples
    --------
    >>> import circkit as ck
    >>> ck.Mixture([ck.VonMises(0, 4), ck.Uniform()], [3, 1])
    Mixture([VonMises(mu=0, kappa=4), Uniform()], weights=[0.75, 0.25])
    """

    def __init__(
        self,
        components: Iterable[Density],
        weights: ArrayLike | None = None,
        *,
        unit: UnitLike | None = None,
    ) -> None:
        self.components: tuple[Any, ...] = _as_densities(components, "component")
        first = self.components[0]
        for other in self.components:
            if other.dimension != first.dimension:
                raise ValueError(
                    f"The components have {first.dimension} and {other.dimension} axes. "
                    "Mix densities of one dimension; ck.Product joins axes."
                )
            if unit is None and other.units != first.units:
                raise ValueError(
                    f"{first!r} and {other!r} have different units. Give every component "
                    "the same unit=, or give the mixture one."
                )
        self.units = first.units if unit is None else as_units(unit, first.dimension)
        self.weights = _as_shares(weights, len(self.components))

    def __repr__(self) -> str:
        weights = ", ".join(f"{weight:.3g}" for weight in self.weights)
        arguments = f"{list(self.components)}, weights=[{weights}]"
        if all(each.units == self.units for each in self.components):
            return f"{type(self).__name__}({arguments})"
        return describe(self, arguments)

    def _parts(self) -> list[tuple[float, Density]]:
        return [(w, f) for w, f in zip(self.weights, self.components, strict=True) if w > 0]

    def pdf_radians(self, points: np.ndarray) -> np.ndarray:
        return reduce(np.add, (w * f.pdf_radians(points) for w, f in self._parts()))

    def logpdf_radians(self, points: np.ndarray) -> np.ndarray:
        logs = (np.log(w) + f.logpdf_radians(points) for w, f in self._parts())
        return reduce(np.logaddexp, logs)

    def pdf_on_axes(self, axes: Sequence[np.ndarray]) -> np.ndarray:
        return reduce(np.add, (w * f.pdf_on_axes(axes) for w, f in self._parts()))

    def cdf_radians(self, angles: np.ndarray) -> np.ndarray:
        return reduce(np.add, (w * f.cdf_radians(angles) for w, f in self._parts()))

    def sample_radians(self, n: int, rng: np.random.Generator) -> np.ndarray:
        labels = rng.choice(len(self.weights), n, p=self.weights)
        points = np.empty((n, self.dimension))
        for label, component in enumerate(self.components):
            if len(rows := np.flatnonzero(labels == label)):
                points[rows] = component.sample_radians(len(rows), rng)
        return points

    def terms(self, tolerance: float = 1e-13) -> tuple[int, ...]:
        return tuple(np.max([f.terms(tolerance) for _, f in self._parts()], 0).tolist())

    def moments(self, orders: Sequence[int]) -> Series:
        parts = (w * f.moments(orders).coefficients for w, f in self._parts())
        return Series(reduce(np.add, parts))


class Product(Density):
    """f(θ) = Π_s f_s(θ_s): independent angles on the torus.

    Parameters
    ----------
    *marginals : distributions or estimates
        One for each axis. A marginal that is itself on a torus fills several.
    unit : str or Unit, or one per axis, optional
        The product's units; by default each axis keeps its marginal's.

    Examples
    --------
    >>> import circkit as ck
    >>> pair = ck.Product(ck.VonMises(0, 1), ck.VonMises(0, 10))
    >>> pair.sample(5, rng=1).shape
    (5, 2)
    """

    def __init__(self, *marginals: Density, unit: UnitLike | None = None) -> None:
        listed: Any = marginals
        if len(listed) == 1 and isinstance(listed[0], list | tuple):
            listed = listed[0]
        self.marginals = _as_densities(listed, "marginal")
        own = tuple(unit for marginal in self.marginals for unit in marginal.units)
        self.units = own if unit is None else as_units(unit, len(own))

    def __repr__(self) -> str:
        arguments = ", ".join(map(repr, self.marginals))
        if all(f.units == self.units[axes] for f, axes in self.parts()):
            return f"Product({arguments})"
        return describe(self, arguments)

    def parts(self) -> Iterator[tuple[Density, slice]]:
        """Each marginal, with the axes that it fills."""
        first = 0
        for marginal in self.marginals:
            yield marginal, slice(first, first + marginal.dimension)
            first += marginal.dimension

    def pdf_radians(self, points: np.ndarray) -> np.ndarray:
        return reduce(np.multiply, (f.pdf_radians(points[:, s]) for f, s in self.parts()))

    def logpdf_radians(self, points: np.ndarray) -> np.ndarray:
        return reduce(np.add, (f.logpdf_radians(points[:, s]) for f, s in self.parts()))

    def pdf_on_axes(self, axes: Sequence[np.ndarray]) -> np.ndarray:
        return outer([f.pdf_on_axes(axes[s]) for f, s in self.parts()])

    def cdf_radians(self, angles: np.ndarray) -> np.ndarray:
        return self.marginals[0].cdf_radians(angles)

    def sample_radians(self, n: int, rng: np.random.Generator) -> np.ndarray:
        return np.hstack([marginal.sample_radians(n, rng) for marginal in self.marginals])

    def terms(self, tolerance: float = 1e-13) -> tuple[int, ...]:
        return tuple(order for f in self.marginals for order in f.terms(tolerance))

    def moments(self, orders: Sequence[int]) -> Series:
        return Series(outer([f.moments(orders[s]).coefficients for f, s in self.parts()]))


def _as_densities(densities: Any, what: str) -> tuple[Density, ...]:
    if not isinstance(densities, Iterable):
        raise TypeError(f"Give the {what}s as a list, as in [ck.VonMises(0, 4), ...].")
    listed = tuple(densities)
    if not listed:
        raise ValueError(f"There are no {what}s. Give at least one distribution.")
    for each in listed:
        if not isinstance(each, Density):
            raise TypeError(
                f"A {what} must be a distribution or an estimate, such as "
                f"ck.VonMises(0, 4), not a {type(each).__name__}."
            )
    return listed


def _as_shares(weights: ArrayLike | None, count: int) -> np.ndarray:
    values = np.ones(count) if weights is None else as_numbers(weights, "the weights")
    if values.shape != (count,):
        raise ValueError(
            f"There are {count} components, but the weights have shape {values.shape}. "
            "Give one weight for each."
        )
    if values.min() < 0 or values.max() == 0:
        raise ValueError(
            f"Weights cannot be negative or all 0, got {values.tolist()}. "
            "Give each component's share."
        )
    return frozen(values / values.sum())
