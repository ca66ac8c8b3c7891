"""A guess at the truth's moments φ_j that is better than the sample's own c_j.

A sample moment is the truth's plus noise of variance τ_j (1 - |φ_j|²) / n, where τ_j is 1
for independent rows. The guess averages many models of the signal, weighted by how well
each explains the sample. The constants were tuned by simulation; docs/selection.md has
the evidence.
"""

from collections.abc import Sequence
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax

from ....fourier import frequencies

_RINGS_PER_E = 20  # frequencies within about 5% of each other are pooled
_HEIGHTS = (1.0, 0.3, 0.1, 0.03, 0.01, 0.003)
_TAILS = (1.0, 2.0)  # as of a Cauchy peak, and of a normal one
_NOISE_MARGIN = 1.2  # smoothing a little too much costs less than too little
_HANDFUL = 20


def trust(
    power: np.ndarray, n: float, scales: Sequence[float], tau: np.ndarray | None = None
) -> np.ndarray:
    """The share w_j of each c_j that is signal, so that φ_j is best guessed by w_j c_j.

    Each model says that |φ_j|² is about s = height · exp(-(|j| / width)^tail), or a sum
    of two such. Then |c_j|² is exponential with mean s + noise, and w_j is s / (s + noise).

    Parameters
    ----------
    power : ndarray
        |c_j|², centred as a `Series` is.
    n : float
        The sample size.
    scales : sequence of float
        On each axis, the frequency that counts as |j| = 1.
    tau : ndarray, optional
        For dependent rows, a rough τ_j in the shape of `power`.
    """
    axes = [
        (frequencies(m // 2) / s) ** 2 for m, s in zip(power.shape, scales, strict=True)
    ]
    radius = np.sqrt(reduce(np.add.outer, axes)).ravel()
    middle = len(radius) // 2  # c_0 = 1 is known, and -j only repeats j
    radius, half = radius[middle + 1 :], power.ravel()[middle + 1 :]
    ring = np.rint(_RINGS_PER_E * np.log(radius / radius.min())).astype(int)
    ring = np.cumsum(np.bincount(ring) > 0)[ring] - 1  # numbered without the empty ones
    counts, totals = np.bincount(ring), np.bincount(ring, half)
    centres = np.bincount(ring, radius) / counts

    factors = np.ones(len(counts))
    if tau is not None:  # each τ_j is noisy, but they change slowly with the frequency
        near = np.exp(-2 * np.subtract.outer(*[np.log(centres)] * 2) ** 2)
        factors = near @ np.bincount(ring, tau.ravel()[middle + 1 :]) / (near @ counts)
        factors = factors.clip(1)

    draws = n / factors[:3].mean()
    signal, log_prior = _models(centres / radius.min(), draws)
    noise = factors * (1 - signal) / n
    log_likelihood = -(totals / (signal + noise) + counts * np.log(signal + noise)).sum(1)

    # Data that fill 1/m of the circle have much the same noise at m frequencies in a row.
    crowding = 1 + 2 * signal[log_likelihood.argmax()] @ counts
    odds = log_likelihood / crowding ** (1 / power.ndim) + log_prior
    if draws < _HANDFUL:
        odds += _for_a_handful(totals[0] / counts[0], signal, counts, draws)
    shares = (softmax(odds) @ (signal / (signal + _NOISE_MARGIN * noise)))[ring]
    return np.r_[shares[::-1], 1.0, shares].reshape(power.shape)


def _for_a_handful(
    first: float, signal: np.ndarray, counts: np.ndarray, n: float
) -> np.ndarray:
    """Extra log odds for each model, where the exponential |c_j|² is a poor description.

    A few scattered rows look like fine detail, so detail is doubted. But they seldom lie
    close together by chance: their spread 1 - |c_1|², from the `first` power, is like a
    variance with n - 1 degrees of freedom, and tells against any broader model.
    """
    detail = np.log(1 + 2 * signal @ counts)
    ratio = np.minimum(max(1 - first, 1e-12) / np.maximum(1 - signal[:, 0], 1e-12), 1)
    closeness = (n - 1) / 2 * (np.log(ratio) - ratio + 1)
    return (closeness - detail) * (1 - n / _HANDFUL)


def _models(j: np.ndarray, n: float) -> tuple[np.ndarray, np.ndarray]:
    """Each model's signal at these frequencies, and the log of its prior weight."""

    def combinations(*options: ArrayLike) -> list[np.ndarray]:
        return [grid.reshape(-1, 1) for grid in np.meshgrid(*options)]

    def decay(width: np.ndarray, tail: ArrayLike = 2) -> np.ndarray:
        return np.exp(-np.minimum((j / width) ** tail, 100))

    def doubt(height: np.ndarray, width: np.ndarray, tail: ArrayLike) -> np.ndarray:
        # Against signals that the noise could mimic, many frequencies, and light tails.
        return 15 / np.sqrt(n * height) + 0.25 * np.log(width) + np.multiply(2, tail)

    widths = 0.4 * 1.25 ** np.arange(np.log(40 * j.max()) / np.log(1.25))
    height, width, tail = combinations(_HEIGHTS, widths, _TAILS)
    simple = height * decay(width, tail)
    simple_prior = 0.4 * np.log(height) - doubt(height, width, tail)

    # A broad shape with faint, fine detail on it, as when 1% of the data form a spike.
    faint = 0.1 / 4 ** np.arange(max(np.log(0.1 * n) / np.log(4), 1))
    broad, height, width = combinations(widths[2::2], faint, widths[8::2])
    broad, height, width = (
        each[(width > 2 * broad)[:, 0]] for each in (broad, height, width)
    )
    double = (1 - height) * decay(broad) + height * decay(width)
    length = np.maximum(
        width / (4 * np.maximum(broad, 2)), 1
    )  # a long run is hard to mimic
    double_prior = -2 - doubt(height * length, width, 2)
    return np.vstack([simple, double]), np.vstack([simple_prior, double_prior]).ravel()
