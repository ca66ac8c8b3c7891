"""The exact local likelihood fit of any degree, by Newton's method.

System (1) of the paper says: tilt the kernel by exp(P(sin u)) until its moments of
sin u are those that the kernel sees in the data. That is a convex problem. It is solved
in the standardised sines z = L⁻¹(sin u - m), where LL' is their covariance, so that it
is as well conditioned at κ = 10⁴ as at κ = 1.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import i0e

from ...fourier.sine_moments import Power, SineMoments, powers
from .closed_forms import Smoothing

#: The error aimed at in a standardised moment equation, and the most that is accepted.
TOLERANCE, ACCEPTED = 1e-8, 1e-5
_MOST_NODES = 1 << 14
_BLOCK = 1 << 16  # nodes at a time, over all points


def solve(
    seen: SineMoments, smoothing: Smoothing, degree: int
) -> tuple[Standardised, np.ndarray, np.ndarray]:
    """Solve system (1) at each point, on finer rules until the next one agrees.

    Each point gets its coordinates z; the log of its local model over M_0, as coefficients
    of the monomials of z; and the largest error in a moment equation on that next rule.
    """
    d, count = seen.mean.shape
    frame = Standardised.of(seen, smoothing, powers(d, degree))
    coefficients = np.zeros((count, len(frame.powers)))
    residual = np.full(count, np.inf)

    # A quadratic fit lies close to m. A higher one may put some mass anywhere.
    growth = 2.0 if d == 1 else 1.5
    reach, nodes = 8.0, {1: 32, 2: 24}.get(d, 16)
    for_all = 1.2 * np.pi / frame.spreads.min(axis=1)  # nodes that cover the whole circle
    needed = for_all * (degree > 2)
    started = np.zeros(count, bool)
    while True:
        last = (nodes * growth) ** d > _MOST_NODES
        waiting = np.flatnonzero((residual > TOLERANCE) & ((needed <= nodes) | last))
        step = max(1, _BLOCK // nodes**d)
        for first in range(0, len(waiting), step):
            rows = waiting[first : first + step]
            reaches = np.where((for_all[rows] <= nodes) | (degree > 2), np.inf, reach)
            features, log_base = _rule(frame[rows], smoothing.kappas, reaches, nodes)
            a, target = coefficients[rows], frame.target[rows]
            # Start afresh from a normal shape, unless the last rule's answer is better.
            objective, errors = _check(a, features, log_base, target)
            settled = started[rows] & (errors <= TOLERANCE)
            residual[rows] = np.where(started[rows], errors, np.inf)
            if not settled.all():
                rest = ~settled if settled.any() else slice(None)
                problem = features[rest], log_base[rest], target[rest]
                fresh = _normal_start(*problem[:2], d, frame.powers)
                lower = objective[rest] < _check(fresh, *problem)[0]
                better = started[rows][rest] & lower
                a[rest] = _newton(np.where(better[:, None], a[rest], fresh), *problem)
                coefficients[rows] = a
            started[rows] = True
        if last or residual.max(initial=0) <= TOLERANCE:
            return frame, coefficients, residual
        reach, nodes = reach * math.sqrt(growth), int(nodes * growth)


def _rule(
    frame: Standardised, kappas: np.ndarray, reach: np.ndarray, nodes: int
) -> tuple[np.ndarray, np.ndarray]:
    """The monomials of z at each point's nodes, and the log of K(u) du there.

    This is the midpoint rule in u, within `reach` standard deviations of the mean on
    each axis given the axes before it. Since sin(π - u) = sin u, the far half of the
    circle is folded onto the near half.
    """
    count = len(frame.mean)
    z, log_base = np.empty((count, 0, 1)), np.zeros((count, 1))
    for s, kappa in enumerate(kappas):
        centre = frame.mean[:, s, None] + (frame.root[:, None, s, :s] @ z)[:, 0]
        spread = frame.spreads[:, s, None]
        inside = np.clip(centre, -1, 1)
        margin = reach[:, None] * spread
        low, high = np.arcsin(np.clip([inside - margin, inside + margin], -1, 1))
        width = np.maximum(high - low, 1e-300)[..., None] / nodes
        sine = np.sin(low[..., None] + width * (np.arange(nodes) + 0.5))
        cosine = np.sqrt(1 - sine * sine)
        log_kernel = -kappa * sine * sine / (1 + cosine)  # κ(cos u - 1)
        log_kernel += np.log(1 + np.exp(np.maximum(-2 * kappa * cosine, -50)))
        log_kernel += np.log(width / (2 * np.pi * i0e(kappa))) + log_base[..., None]
        new = ((sine - centre[..., None]) / spread[..., None]).reshape(count, 1, -1)
        z = np.concatenate([np.repeat(z, nodes, axis=2), new], axis=1)
        log_base = log_kernel.reshape(count, -1)
    return monomials(z, frame.powers), log_base


def _normal_start(
    features: np.ndarray, log_base: np.ndarray, d: int, exponents: tuple[Power, ...]
) -> np.ndarray:
    """The quadratic that, by least squares, tilts the kernel into a standard normal."""
    quadratic = features[:, : len(powers(d, 2))]
    log_normal = -np.sum(features[:, 1 : 1 + d] ** 2, axis=1) / 2
    relative = np.maximum(log_normal - log_normal.max(axis=1, keepdims=True), -100)
    weighted = quadratic * np.exp(relative / 2)[:, None]
    wanted = (weighted @ (log_normal - log_base)[..., None])[..., 0]
    start = np.zeros((len(features), len(exponents)))
    start[:, : wanted.shape[1]] = _solved(weighted @ quadratic.transpose(0, 2, 1), wanted)
    return start


def _tilt(
    a: np.ndarray, features: np.ndarray, log_base: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The tilted kernel's share at each node, and the log of its integral."""
    shares = (a[:, None] @ features)[:, 0] + log_base
    top = shares.max(axis=1, keepdims=True)
    shares -= top
    np.exp(np.maximum(shares, -200.0, out=shares), out=shares)
    total = shares.sum(axis=1, keepdims=True)
    shares /= total
    return shares, (top + np.log(total))[:, 0]


def _check(
    a: np.ndarray, features: np.ndarray, log_base: np.ndarray, target: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Minus the local log-likelihood, and the largest error in system (1)."""
    shares, log_total = _tilt(a, features, log_base)
    errors = np.abs((features @ shares[..., None])[..., 0] - target) / (1 + np.abs(target))
    objective = log_total - np.sum(a * target, axis=1)
    return objective, np.maximum(errors.max(axis=1), np.abs(log_total))


def _newton(
    start: np.ndarray, features: np.ndarray, log_base: np.ndarray, target: np.ndarray
) -> np.ndarray:
    """Damped Newton steps on one rule. The constant makes each model integrate to 1."""
    result, rows = start.copy(), np.arange(len(start))
    a, step = start.copy(), np.zeros_like(start)
    best, length = np.full(len(a), np.inf), np.ones(len(a))
    for _ in range(150):
        trial = a + length[:, None] * step
        shares, log_total = _tilt(trial, features, log_base)
        objective = log_total - np.sum(trial * target, axis=1)
        trial[:, 0] -= log_total
        good = objective <= best + 1e-13 * (1 + np.abs(trial).sum(axis=1))
        length = np.where(good, np.minimum(4 * length, 1.0), length / 4)

        products = (features * shares[:, None]) @ features.transpose(0, 2, 1)
        fitted = products[:, 0, 1:]
        covariance = products[:, 1:, 1:] - fitted[:, :, None] * fitted[:, None]
        errors = target[:, 1:] - fitted
        a[good], best[good] = trial[good], objective[good]
        step[good, 1:] = _solved(covariance[good], errors[good])
        result[rows] = a

        # A step that would raise the likelihood this much has no maximum to reach.
        hopeless = (length < 1e-12) | (np.abs(a).max(axis=1) > 1e9)
        size = np.abs(errors / (1 + np.abs(target[:, 1:]))).max(axis=1)
        going = ~((good & (size < 1e-12)) | hopeless)
        if not going.any():
            break
        if going.mean() < 0.75 or hopeless.any():
            state = rows, a, step, best, length, features, log_base, target
            rows, a, step, best, length, features, log_base, target = (
                each[going] for each in state
            )
    return result


def _solved(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """Solve many small symmetric systems, some of which may be singular."""
    ridge = 1e-13 * np.abs(np.diagonal(matrices, axis1=1, axis2=2)) + 1e-14
    ridged = matrices + ridge[:, None] * np.eye(vectors.shape[1])
    return np.linalg.solve(ridged, vectors[..., None])[..., 0]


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
    ) -> Standardised:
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

    def __getitem__(self, rows: np.ndarray) -> Standardised:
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
                noise = math.prod(range(1, e, 2)) * variance ** (e // 2)  # its e-th moment
                term = term * math.comb(p, e) * noise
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
