"""The exact local likelihood fit of any degree, by Newton's method.

System (1) of the paper says: tilt the kernel by exp(P(sin u)) until its moments of
sin u are those that the kernel sees in the data. That is a convex problem. It is solved
in the standardised sines z = L⁻¹(sin u - m), where LL' is their covariance, so that it
is as well conditioned at κ = 10⁴ as at κ = 1.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import i0e

from ...fourier.sine_moments import Power, SineMoments, powers
from .guards import Smoothing
from .standardised import Standardised, monomials

#: The error aimed at in a standardised moment equation, and the most that is accepted.
TOLERANCE, ACCEPTED = 1e-8, 1e-5
_MOST_NODES = 1 << 14
_BLOCK = 1 << 16  # nodes at a time, over all points


@dataclass(frozen=True, eq=False)
class Solution:
    """The fitted polynomials at m points.

    Attributes
    ----------
    frame : Standardised
        The coordinates z of each fit.
    coefficients : ndarray, shape (m, k)
        The log of the local model over M_0, in the monomials of z.
    residual : ndarray, shape (m,)
        The largest error in a moment equation, on a finer rule than the one solved on.
    """

    frame: Standardised
    coefficients: np.ndarray
    residual: np.ndarray


def solve(seen: SineMoments, smoothing: Smoothing, degree: int) -> Solution:
    """Solve system (1) at each point, on finer rules until the next one agrees."""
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
                better = started[rows][rest] & (
                    objective[rest] < _check(fresh, *problem)[0]
                )
                a[rest] = _newton(np.where(better[:, None], a[rest], fresh), *problem)
                coefficients[rows] = a
            started[rows] = True
        if last or residual.max(initial=0) <= TOLERANCE:
            return Solution(frame, coefficients, residual)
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
