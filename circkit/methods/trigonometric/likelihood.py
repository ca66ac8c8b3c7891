"""Maximum likelihood for f(θ) = |p(θ)|² / 2π, where p(θ) = Σ_j c_j exp(ijθ).

The constraint Σ |c_j|² = 1 takes care of itself if one maximises

    L(c) = Σ_i a_i log |p(θ_i)|² - Σ_j |c_j|².

The likelihood is concave in the density's moments, so there is a single highest value.
"""

import numpy as np
from scipy.linalg import lapack

from ...fourier import Empirical, transforms

_CELLS = 4099  # a larger sample is merged into this many cells


class SumLikelihood:
    """The likelihood of one sample, for trigonometric sums of any order.

    Attributes
    ----------
    angles, shares, squares : ndarray
        The cells' mean angles, and their totals of a_i and of a_i².
    """

    def __init__(self, sample: Empirical) -> None:
        angles, shares, single = sample.points[:, 0], sample.weights, sample.single
        self.angles, self.shares, self.squares = angles, shares, shares * single
        if len(angles) > _CELLS:
            # Cells are counted from the mean direction, so that they turn with the data.
            zero = np.angle(sample.first_moments()[0]) + 0.0123456
            offsets = (angles - zero) % (2 * np.pi)
            cells = (offsets * (_CELLS / 2 / np.pi)).astype(np.intp)
            totals = np.array(
                [np.bincount(cells, shares * x) for x in (1, offsets, single)]
            )
            self.shares, sums, self.squares = totals[:, totals[0] > 0]
            self.angles = zero + sums / self.shares
        self._table = np.empty((0, len(self.angles)), complex)
        self._fits = {0: np.ones(1, complex)}

    def amplitudes(self, order: int) -> np.ndarray:
        """The c of the highest likelihood, climbed to from the nearest lower order."""
        if order not in self._fits:
            start = self._fits[max(known for known in self._fits if known < order)]
            self._fits[order] = self._climb(np.pad(start, (0, order + 1 - len(start))))
        return self._fits[order]

    def heights(self, order: int) -> np.ndarray:
        """2π f(θ_i)."""
        return np.abs(self.amplitudes(order) @ self._waves(order + 1)) ** 2

    def influences(self, order: int) -> np.ndarray:
        """How fast log f(θ_i) grows with the weight of θ_i, to first order."""
        c = self.amplitudes(order)
        ratios = self._waves(order + 1) / (c @ self._waves(order + 1))
        bends, directions = np.linalg.eigh(self._derivatives(c)[1])
        along = directions.T @ np.vstack([ratios.real, -ratios.imag])
        return 2 * (1 / np.maximum(bends, 1e-3)) @ along**2 - 1

    def _waves(self, count: int) -> np.ndarray:
        """exp(ijθ_i) for j below `count`, with a row for each j."""
        if len(self._table) < count:
            self._table = transforms.waves(self.angles, 2 * count).T[2 * count :].copy()
        return self._table[:count]

    def _value(self, c: np.ndarray) -> float:
        heights = np.abs(c @ self._waves(len(c))) ** 2
        return float(self.shares @ np.log(heights + 1e-300) - np.vdot(c, c).real)

    def _derivatives(self, c: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Half of L's gradient, and of minus its Hessian, in (Re c, Im c)."""
        size = len(c)
        waves = self._waves(2 * size - 1)
        inverse = 1 / (c @ waves[:size])
        pull = (waves[:size] @ (self.shares * inverse)).conj() - c
        j = np.arange(size)
        hankel = (waves @ (self.shares * inverse**2))[j[:, np.newaxis] + j]
        bend = np.eye(2 * size)
        bend[:size] += np.hstack([hankel.real, -hankel.imag])
        bend[size:] -= np.hstack([hankel.imag, hankel.real])
        # Multiplying c by a phase changes nothing, so that direction is made stiff.
        phase = np.concatenate([-c.imag, c.real])
        return np.concatenate([pull.real, pull.imag]), bend + np.outer(phase, phase)

    def _climb(self, c: np.ndarray) -> np.ndarray:
        """Newton's method, with steps halved until they go uphill."""
        value, size = self._value(c), len(c)
        for _ in range(500):
            slope, bend = self._derivatives(c)
            step, promise = _newton_step(slope, bend)
            step = step[:size] + 1j * step[size:]
            if promise < 1e-14:
                return c + step * (np.abs(step).max() < 1e-5)
            for _ in range(30):
                moved = (c + step) / np.linalg.norm(c + step)
                if (reached := self._value(moved)) > value:
                    break
                step /= 2
            else:
                break  # no step is higher, to rounding error
            c, value = moved, reached
        return c


def _newton_step(slope: np.ndarray, bend: np.ndarray) -> tuple[np.ndarray, float]:
    """A step uphill, and about how much it gains."""
    _, step, failed = lapack.dposv(bend, slope)
    if not failed:
        return step, float(slope @ step)
    # Where L curves upwards, Newton's step would lead to a saddle.
    bends, directions = np.linalg.eigh(bend)
    step = directions @ (slope @ directions / (np.abs(bends) + 1e-4))
    if slope @ step < 1e-8 and bends[0] < -1e-6:
        return 0.1 * directions[:, 0], -0.01 * bends[0]
    return step, float(slope @ step)
