"""The moments of the sines, in coordinates where their mean is 0 and covariance I."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...fourier.sine_moments import Power, SineMoments
from .guards import Smoothing


def monomials(z: np.ndarray, powers: tuple[Power, ...]) -> np.ndarray:
    """z^α for each α: shape (m, d, q) becomes (m, k, q)."""
    table = np.empty((len(z), len(powers), z.shape[2]))
    table[:, 0] = 1
    for k, power in enumerate(powers[1:], start=1):
        s = int(np.argmax(power))
        lower = (*power[:s], power[s] - 1, *power[s + 1 :])
        np.multiply(table[:, powers.index(lower)], z[:, s], out=table[:, k])
    return table


@dataclass(frozen=True, eq=False)
class Standardised:
    """For each of m points, the coordinates z = L⁻¹(sin u - mean).

    Attributes
    ----------
    powers : tuple
        The exponents α of the k monomials.
    mean : ndarray, shape (m, d)
        The mean sine.
    root : ndarray, shape (m, d, d)
        L, the Cholesky factor of the guarded covariance.
    target : ndarray, shape (m, k)
        E z^α, which the fit must match.
    """

    powers: tuple[Power, ...]
    mean: np.ndarray
    root: np.ndarray
    target: np.ndarray

    @classmethod
    def of(
        cls, seen: SineMoments, smoothing: Smoothing, powers: tuple[Power, ...]
    ) -> "Standardised":
        """Standardise the moments, after blurring those that would give a spike."""
        d, degree = len(powers[0]), sum(powers[-1])
        central = dict(zip(seen.powers, seen.table, strict=True))
        for power in powers[: 1 + d]:
            central[power] = np.full_like(seen.log_mass, sum(power) == 0)
        blur = smoothing.blur(seen)
        if degree >= 4:
            blur = np.maximum(blur, _blur_for_atoms(central, smoothing, powers))
        central = {power: _blurred(central, power, blur) for power in powers}

        unit = np.eye(d, dtype=int)
        covariance = np.array([[central[tuple(a + b)] for b in unit] for a in unit])
        root = np.linalg.cholesky(covariance.T)
        inverse = np.linalg.inv(root)
        target = [
            sum(weight * central[term] for term, weight in _multiplied_out(power, inverse))
            for power in powers
        ]
        return cls(powers, seen.mean.T, root, np.transpose(target))

    def __getitem__(self, rows: np.ndarray) -> "Standardised":
        return Standardised(
            self.powers, self.mean[rows], self.root[rows], self.target[rows]
        )

    @property
    def spreads(self) -> np.ndarray:
        """The standard deviation on each axis, given the axes before it."""
        return np.diagonal(self.root, axis1=1, axis2=2)

    def in_sines(self, coefficients: np.ndarray) -> np.ndarray:
        """Rewrite polynomials in z, of shape (m, k), as polynomials in the sines."""
        d = self.mean.shape[1]
        inverse = np.linalg.inv(self.root)
        # Each z is a combination of the sines and of 1, which has the place d.
        affine = np.concatenate([inverse, -inverse @ self.mean[..., np.newaxis]], axis=2)
        result = np.zeros_like(coefficients)
        for coefficient, power in zip(coefficients.T, self.powers, strict=True):
            for term, weight in _multiplied_out(power, affine):
                result[:, self.powers.index(term[:d])] += coefficient * weight
        return result


def _blurred(
    central: dict[Power, np.ndarray], power: Power, blur: np.ndarray
) -> np.ndarray:
    """A central moment after adding independent normal noise of variance `blur`."""
    total = np.zeros(blur.shape[1])
    for even in itertools.product(*(range(0, p + 1, 2) for p in power)):
        term = central[tuple(p - e for p, e in zip(power, even, strict=True))]
        for p, e, variance in zip(power, even, blur, strict=True):
            if e:
                term = (
                    term
                    * math.comb(p, e)
                    * math.prod(range(1, e, 2))
                    * variance ** (e // 2)
                )
        total += term
    return total


def _blur_for_atoms(
    central: dict[Power, np.ndarray], smoothing: Smoothing, powers: tuple[Power, ...]
) -> np.ndarray:
    """The blur needed where the kernel sees only a few points.

    A polynomial of degree 2k can put a spike on each of k points. Then some polynomial
    of degree k vanishes on the data, so their matrix of moments is nearly singular.
    """
    half = [power for power in powers if 2 * sum(power) <= sum(powers[-1])]
    sigma = np.sqrt(smoothing.kernel_variance[:, 0])
    norms = np.array(
        [np.prod(sigma**p) * math.prod(map(math.factorial, p)) ** 0.5 for p in half]
    )
    matrix = np.array([[central[tuple(np.add(a, b))] for b in half] for a in half])
    least = np.linalg.eigvalsh(matrix.T / np.outer(norms, norms))[:, 0]
    # Data a tenth as wide as the kernel have a least eigenvalue near floor^k.
    narrowness = np.maximum(least, 0.0) ** (1 / sum(half[-1]))
    return np.maximum(smoothing.floor - narrowness, 0.0) * smoothing.kernel_variance


def _multiplied_out(power: Power, matrices: np.ndarray) -> Iterator[tuple[Power, Any]]:
    """The terms of z^α for z = matrix · y: the exponents of y, and their coefficient."""
    rows = [s for s, p in enumerate(power) for _ in range(p)]
    places = range(matrices.shape[2])
    for columns in itertools.product(places, repeat=len(rows)):
        factors = (matrices[:, s, t] for s, t in zip(rows, columns, strict=True))
        yield tuple(map(columns.count, places)), math.prod(factors)
